'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { writeFiles } = require('../support/files')

/** A problem as `dependent>peer@found`, then its workspaces unless that is the root alone. */
function brief({ dependent, peer, found = '?', workspaces }) {
  const places = workspaces.map((folder) => path.posix.basename(folder)).join()
  return `${dependent.name}>${peer}@${found ?? '-'}${places === '.' ? '' : `[${places}]`}`
}

const briefs = (problems) => problems.map(brief).sort()
const warningsOf = ({ warnings }) => warnings.map((it) => (it.peer ? `${it.kind}:${brief(it)}` : it.kind)).sort()

/** A problem as the corpus lists it. */
const corpusKey = ({ dependent, peer, found }) => `${dependent.name}@${dependent.version} ${peer} ${found ?? '-'}`
const distinct = (items) => [...new Set(items)].sort()

const peers = (peerDependencies) => ({ peerDependencies })
const optionalPeers = (peerDependencies) => ({
  peerDependencies,
  peerDependenciesMeta: Object.fromEntries(Object.keys(peerDependencies).map((name) => [name, { optional: true }])),
})

/** The name of the package in a folder. */
const nameOf = (folder) => folder.match(/(@[^/]+\/)?[^/]*$/)[0]

/**
 * Writes an npm project, both installed and locked, from `{ folder: manifest | { link: folder } }`.
 * The root's folder is `''`, a manifest may be a bare version, and versions default to 1.0.0.
 */
function npmProject(folders, otherFiles = {}) {
  const [files, packages] = [{}, {}]
  for (const [folder, entry] of Object.entries(folders)) {
    const fields = typeof entry === 'string' ? { version: entry } : entry
    const manifest = { name: nameOf(folder) || 'app', version: '1.0.0', ...fields }
    files[path.join('app', folder, fields.link ? '' : 'package.json')] = fields.link
      ? { link: `app/${fields.link}` }
      : manifest
    packages[folder] = fields.link ? { link: true, resolved: fields.link } : manifest
  }
  const dir = path.join(writeFiles({ ...files, 'app/package-lock.json': { lockfileVersion: 3, packages } }), 'app')
  return writeFiles(otherFiles, dir)
}

/** As `npmProject`, for a root that depends on the packages named, each at the top of node_modules. */
function flatProject(packages, root = {}, otherFiles = {}) {
  const dependencies = Object.fromEntries(Object.keys(packages).map((name) => [name, '*']))
  const folders = Object.entries(packages).map(([name, entry]) => [`node_modules/${name}`, entry])
  return npmProject({ '': { dependencies, ...root }, ...Object.fromEntries(folders) }, otherFiles)
}

/** One small project, as each real manager locked it. `pnpm5` is `pnpm6` spelt as pnpm 7 would. */
const FIXTURES = {
  npm: 'package-lock.json',
  pnpm9: 'pnpm-lock.yaml',
  pnpm6: 'pnpm-lock.yaml',
  pnpm5: 'pnpm-lock.yaml',
  yarn: 'yarn.lock',
  bun: 'bun.lock',
}

/** The same project in the formats that hold no peers. */
const PEERLESS_FIXTURES = { npm1: 'package-lock.json', 'yarn-classic': 'yarn.lock' }

/** A copy of a fixture, with its lockfile's name and text. */
function fixture(format) {
  const read = (file) => fs.readFileSync(path.join(__dirname, 'fixtures', format, file), 'utf8').replaceAll('\r', '')
  const lockfile = FIXTURES[format] ?? PEERLESS_FIXTURES[format]
  const [text, manifest] = [read(lockfile), read('package.json')]
  return { dir: writeFiles({ 'package.json': manifest, [lockfile]: text }), lockfile, text, manifest }
}

/** The error that a job throws, or `undefined`. */
function failure(job) {
  try {
    job()
  } catch (error) {
    return error
  }
}

const coded = (code, message) => ({ code, message: expect.stringMatching(message) })

module.exports = {
  briefs,
  warningsOf,
  corpusKey,
  distinct,
  peers,
  optionalPeers,
  npmProject,
  flatProject,
  FIXTURES,
  PEERLESS_FIXTURES,
  fixture,
  failure,
  coded,
}
