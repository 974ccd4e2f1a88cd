'use strict'

const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')

const made = []
const removeAll = () => made.splice(0).forEach((dir) => fs.rmSync(dir, { recursive: true, force: true }))
if (typeof afterAll === 'function') afterAll(removeAll)
else process.on('exit', removeAll)

/** A fresh folder, removed when the test file or script ends. */
function tempDir() {
  made.push(fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'peer-resolve-'))))
  return made.at(-1)
}

/** Writes `{ 'a/b.json': content }`: text and buffers as they are, `{ link }` as a symlink, the rest as JSON. */
function writeFiles(files, dir = tempDir()) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(dir, name)
    fs.mkdirSync(path.dirname(file), { recursive: true })
    if (typeof content === 'string' || Buffer.isBuffer(content)) fs.writeFileSync(file, content)
    else if (typeof content.link === 'string') fs.symlinkSync(path.join(dir, content.link), file, 'junction')
    else fs.writeFileSync(file, `${JSON.stringify(content, null, 2)}\n`)
  }
  return dir
}

const readJson = (...segments) => JSON.parse(fs.readFileSync(path.join(...segments), 'utf8'))

module.exports = { tempDir, writeFiles, readJson }
