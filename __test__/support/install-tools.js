'use strict'

const fs = require('node:fs')
const path = require('node:path')
const spawn = require('cross-spawn')

const TOOLS = path.join(__dirname, '../tools')

/** Installs the reference tools once. They have their own manifest so that building the addon does not need them. */
module.exports = function installTools() {
  const wanted = fs.readFileSync(path.join(TOOLS, 'package-lock.json'), 'utf8')
  const stamp = path.join(TOOLS, 'node_modules/.installed-from')
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === wanted) return
  const { status } = spawn.sync('npm', ['ci'], { cwd: TOOLS, stdio: 'inherit' })
  if (status !== 0) throw new Error(`npm ci failed in ${TOOLS}`)
  fs.writeFileSync(stamp, wanted)
}
