'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { setTimeout: sleep } = require('node:timers/promises')
const { fingerprintOf } = require('../../lib/apply/fingerprint')
const { describe: describeProject } = require('../../lib/apply/project')
const { run } = require('../support/managers')

const move = (name, version, fields) => ({
  workspace: '.',
  name,
  version,
  major: false,
  reason: 'asked for',
  cause: 'asked',
  because: [],
  ...fields,
})

/** A change of a range to `to`, which lands on `version`. */
const edit = (name, to, version, fields) =>
  move(name, version, { section: 'dependencies', from: '^1.0.0', to, locked: null, ...fields })

const update = (name, version, fields) => move(name, version, { section: 'dependencies', from: '1.0.0', ...fields })

const blocker = (name, peer, override) => ({
  workspace: '.',
  name,
  version: '1.0.0',
  peers: [peer],
  explanation: `${name} 1.0.0 needs ${peer} ^1.0.0`,
  conflicts: [{ dependent: { name, version: '1.0.0' }, peer, range: '^1.0.0', found: '2.0.0' }],
  newestTried: '1.0.0',
  override,
})

/** A plan written out by hand, so that a test decides exactly what moves. */
function planOf(root, fields) {
  const project = describeProject(root, fields.manager ?? 'npm')
  const outline = {
    formatVersion: 1,
    ok: !fields.blockers?.length,
    minimal: true,
    edits: [],
    updates: [],
    blockers: [],
    hints: [],
    root,
    workspaces: ['.'],
    manager: 'npm',
    lockfile: project.lockedIn['.'],
    before: null,
    stats: { solverRuns: 0, documentsFetched: 0, cacheHits: 0 },
    ...fields,
  }
  return { ...outline, fingerprint: fingerprintOf(project) }
}

/** Every file under a folder, byte for byte. */
function snapshotOf(root) {
  const entries = fs.readdirSync(root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
  const files = entries.map((entry) => path.join(entry.parentPath, entry.name))
  return Object.fromEntries(files.map((file) => [path.relative(root, file), fs.readFileSync(file, 'latin1')]))
}

const readText = (...segments) => fs.readFileSync(path.join(...segments), 'utf8')

const cli = (cwd, args, env) => run([process.execPath, require.resolve('../../lib/cli/bin'), ...args], { cwd, env })

async function until(condition) {
  for (const deadline = Date.now() + 60_000; !condition(); await sleep(20)) {
    if (Date.now() > deadline) throw new Error(`timed out: ${condition}`)
  }
}

module.exports = { until, cli, edit, update, blocker, planOf, snapshotOf, readText }
