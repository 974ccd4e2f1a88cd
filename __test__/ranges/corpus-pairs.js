'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { CORPUS, OWN_PROJECTS } = require('../support/corpus')

const SECTIONS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies']

const filesIn = (folder) => fs.readdirSync(folder, { recursive: true }).map((file) => path.join(folder, file))
const corpusFiles = () => filesIn(CORPUS)
const ownFiles = () => [
  ...OWN_PROJECTS.map((dir) => path.join(dir, 'package-lock.json')),
  ...filesIn(path.join(__dirname, '../check/fixtures')),
]
const specsOf = (manifest) => SECTIONS.flatMap((section) => Object.entries(manifest[section] ?? {}))

/** Each dependency range in the npm lockfiles among these files, with the version that it resolves to. */
function corpusPairs(files = corpusFiles()) {
  const lockfiles = files.filter((file) => path.basename(file) === 'package-lock.json')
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

/** Every distinct version and spec in these files, whatever their format, among other short values. */
function corpusTexts(files) {
  const texts = new Set()
  for (const file of files.filter((name) => /\.(json|lock|yaml)$/.test(name) && fs.statSync(name).isFile())) {
    const content = fs.readFileSync(file, 'utf8')
    const values = content.matchAll(/(?:"|: |@|npm:|^ +\S+ )(?=([\dvxX*^~<>=][^"'\n,:(]*))/gm)
    for (const [, value] of values) if (!/^[vxX][a-z-]/.test(value)) texts.add(value)
  }
  return [...texts]
}

module.exports = { corpusFiles, corpusPairs, corpusTexts, ownFiles }
