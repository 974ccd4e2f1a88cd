'use strict'

// Large projects in each lockfile format, for tests of depth and benchmarks of scale.

const { writeFiles } = require('../support/files')

const INTEGRITY = `sha512-${'A'.repeat(86)}==`
const each = (names, value) => Object.fromEntries(names.map((name) => [name, value]))
const lines = (names, line) => names.map((name) => `${line(name)}\n`).join('')
const section = (heading, names, line) => (names.length > 0 ? `${heading}:\n${lines(names, line)}` : '')
const manifestOf = ({ uses, peer }) => ({ dependencies: each(uses, '1.0.0'), peerDependencies: peer && { host: peer } })
const keyed = (items, entry) => Object.fromEntries(items.map(entry))

/** Each takes workspaces, the root first, and packages. All are `{ name, uses, peer? }`, at version 1.0.0. */
const FORMATS = {
  npm: (workspaces, packages) => ({
    'package-lock.json': {
      lockfileVersion: 3,
      packages: {
        ...keyed(workspaces, (it) => [it.folder, manifestOf(it)]),
        ...keyed(packages, (it) => [
          `node_modules/${it.name}`,
          { version: '1.0.0', integrity: INTEGRITY, ...manifestOf(it) },
        ]),
      },
    },
  }),

  bun: (workspaces, packages) => ({
    'bun.lock': {
      lockfileVersion: 1,
      configVersion: 1,
      workspaces: keyed(workspaces, (it) => [it.folder, manifestOf(it)]),
      packages: keyed(packages, (it) => [it.name, [`${it.name}@1.0.0`, '', manifestOf(it), INTEGRITY]]),
    },
  }),

  pnpm(workspaces, packages) {
    const declared = (name) => `      ${name}:\n        specifier: 1.0.0\n        version: 1.0.0`
    const importer = ({ folder, uses }) => `  ${folder || '.'}:\n${section('    dependencies', uses, declared)}`
    const entry = ({ name, peer }) =>
      `  ${name}@1.0.0:\n    resolution: {integrity: ${INTEGRITY}}\n${peer ? `    peerDependencies:\n      host: ${peer}\n` : ''}`
    const snapshot = ({ name, uses, peer }) => {
      const dependencies = section(
        '\n    dependencies',
        peer ? [...uses, 'host'] : uses,
        (used) => `      ${used}: 1.0.0`,
      )
      return `  ${name}@1.0.0:${dependencies || ' {}\n'}`
    }
    const body = [
      section('importers', workspaces, importer),
      section('packages', packages, entry),
      section('snapshots', packages, snapshot),
    ]
    return {
      'pnpm-workspace.yaml': 'packages:\n  - packages/*\n',
      'pnpm-lock.yaml': `lockfileVersion: '9.0'\n${body.join('')}`,
    }
  },

  yarn(workspaces, packages) {
    const entry = ({ name, folder, uses, peer }) => {
      const id = folder === undefined ? `${name}@npm:1.0.0` : `${name}@workspace:${folder || '.'}`
      const dependencies = section('  dependencies', uses, (used) => `    ${used}: "npm:1.0.0"`)
      const peers = peer ? `  peerDependencies:\n    host: ${peer}\n` : ''
      return `"${id}":\n  version: 1.0.0\n  resolution: "${id}"\n${dependencies}${peers}  checksum: ${INTEGRITY}\n  linkType: hard\n`
    }
    return { 'yarn.lock': `__metadata:\n  version: 8\n\n${lines([...workspaces, ...packages], entry)}` }
  },
}

function write(format, members, packages) {
  const workspaces = members.map((uses, at) => ({
    name: `w${at}`,
    folder: at === 0 ? '' : `packages/w${at}`,
    uses: [...uses, 'host'],
  }))
  const manifests = keyed(workspaces, (it) => [
    `./${it.folder}/package.json`,
    { name: it.name, workspaces: it.folder ? undefined : ['packages/*'], ...manifestOf(it) },
  ])
  return writeFiles({ ...manifests, ...FORMATS[format](workspaces, [{ name: 'host', uses: [] }, ...packages]) })
}

/** One chain of packages that pass a peer down, of which only the last rejects it. */
function deepProject(format, depth) {
  const chain = Array.from({ length: depth }, (_, at) =>
    at + 1 < depth ? { name: `p${at}`, uses: [`p${at + 1}`], peer: '^1' } : { name: `p${at}`, uses: [], peer: '^2' },
  )
  return write(format, [['p0']], chain)
}

/** A monorepo with a workspace for every 30 packages, which also draw on a common base. A few reject their peer. */
function wideProject(format, size) {
  const BASE = 300
  const packages = Array.from({ length: size }, (_, at) => {
    const near = [1, 2, 3].map((step) => at + step).filter((next) => next < size && next % 30 > at % 30)
    const shared = at < BASE ? [] : [at % BASE, (at * 7 + 1) % BASE]
    const uses = [...new Set([...near, ...shared])].map((used) => `package-${used}`)
    return { name: `package-${at}`, uses, peer: at < BASE ? undefined : at % 150 === 15 ? '^2' : '^1' }
  })
  const heads = Array.from({ length: Math.ceil(size / 30) }, (_, at) => [`package-${at * 30}`])
  return write(format, heads, packages)
}

module.exports = { FORMAT_NAMES: Object.keys(FORMATS), deepProject, wideProject }
