'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { CORPUS } = require('../support/corpus')

const SECTIONS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies']

const corpusFiles = () => fs.readdirSync(CORPUS, { recursive: true }).map((file) => path.join(CORPUS, file))
const specsOf = (manifest) => SECTIONS.flatMap((section) => Object.entries(manifest[section] ?? {}))

/** Each dependency range in the corpus's npm lockfiles, with the version that it resolves to. */
function corpusPairs() {
  const lockfiles = corpusFiles().filter((file) => path.basename(file) === 'package-lock.json')
  return lockfiles.flatMap((file) => {
    const { packages = {} } = JSON.parse(fs.readFileSync(file, 'utf8'))
    function resolve(folder, name) {
      const found = packages[path.posix.join(folder, 'node_modules', name)]
      return found ?? (folder === '.' ? undefined : resolve(path.posix.dirname(folder), name))
    }
    return Object.entries(packages).flatMap(([folder, manifest]) =>
      specsOf(manifest)
        .map(([name, range]) => [resolve(folder || '.', name)?.version, range])
        .filter(([version]) => version),
    )
  })
}

/** Every distinct version and spec in the corpus, whatever the format of its file, among other short values. */
function corpusTexts() {
  const texts = new Set()
  for (const file of corpusFiles().filter((name) => /\.(json|lock|yaml)$/.test(name) && fs.statSync(name).isFile())) {
    const content = fs.readFileSync(file, 'utf8')
    const values = content.matchAll(/(?:"|: |@|npm:|^ +\S+ )(?=([\dvxX*^~<>=][^"'\n,:(]*))/gm)
    for (const [, value] of values) if (!/^[vxX][a-z-]/.test(value)) texts.add(value)
  }
  return [...texts]
}

module.exports = { corpusPairs, corpusTexts }
