'use strict'

// A release on a loopback registry, and projects that install from it.

const fs = require('node:fs')
const path = require('node:path')
const { platformPackages } = require('../../scripts/release/stage')
const { ROOT } = require('../support/consumer')
const { readJson, tempDir, writeFiles } = require('../support/files')
const { MANAGERS, run, runManager } = require('../support/managers')
const { startVerdaccio } = require('../support/verdaccio')

const { version: VERSION } = readJson(ROOT, 'package.json')

/** Every manager, in each layout that it is commonly used with. */
const SETUPS = {
  npm: { manager: 'npm', flags: ['--legacy-peer-deps'] },
  pnpm: { manager: 'pnpm' },
  'pnpm 10': { manager: 'pnpm10' },
  'Yarn classic': { manager: 'yarn-classic' },
  "Yarn Plug'n'Play": { manager: 'yarn' },
  'Yarn node-modules': {
    manager: 'yarn',
    files: { '.yarnrc.yml': 'nodeLinker: node-modules\n' },
  },
  'Bun hoisted': { manager: 'bun', flags: ['--linker', 'hoisted'] },
  'Bun isolated': { manager: 'bun', flags: ['--linker', 'isolated'] },
}

/** Plugin 1 fits host 1 alone. */
const SAMPLE_PACKAGES = {
  host: { '1.0.0': {}, '2.0.0': {} },
  plugin: { '1.0.0': { peerDependencies: { host: '^1.0.0' } }, '2.0.0': { peerDependencies: { host: '^2.0.0' } } },
}

/** Runs a program and throws with its output unless it succeeds. */
async function succeed(commandLine, options) {
  const result = await run(commandLine, options)
  if (result.status !== 0) throw new Error(`${commandLine.join(' ')} failed:\n${result.stdout}${result.stderr}`)
  return result
}

/** The binary built here. The other platforms get a stand-in that cannot load, since Yarn resolves them all. */
function gatherBinaries() {
  const names = platformPackages().map(({ main }) => main)
  const built = names.filter((name) => fs.existsSync(path.join(ROOT, name)))
  if (built.length === 0) throw new Error('there is no binary to release: run `npm run build`')
  const contentOf = (name) => (built.includes(name) ? fs.readFileSync(path.join(ROOT, name)) : 'a stand-in')
  return writeFiles(Object.fromEntries(names.map((name) => [name, contentOf(name)])))
}

/** Publishes the runtime dependencies as they lie in node_modules, since the registry has no uplink. */
async function publishDependencies(env) {
  const locked = Object.entries(readJson(ROOT, 'package-lock.json').packages)
  let pending = locked.filter(([folder, entry]) => folder && !entry.dev && !entry.optional).map(([folder]) => folder)
  while (pending.length > 0) {
    // One npm command publishes many packages as workspaces, but takes only one of each name.
    const round = [...new Map(pending.map((folder) => [folder.split('node_modules/').pop(), folder])).values()]
    const cwd = writeFiles({ 'package.json': { private: true, workspaces: ['*'] } })
    round.forEach((folder, index) => {
      const copy = path.join(cwd, String(index))
      fs.cpSync(path.join(ROOT, folder), copy, { recursive: true, dereference: true })
      // Either could take the publishing elsewhere.
      writeFiles({ 'package.json': { ...readJson(copy, 'package.json'), scripts: {}, publishConfig: {} } }, copy)
    })
    await runManager('npm', ['publish', '--workspaces', '--tag', 'latest'], { cwd, env })
    pending = pending.filter((folder) => !round.includes(folder))
  }
}

/** Starts Verdaccio and publishes to it with the script that a real release uses. */
async function startReleasedRegistry() {
  const registry = await startVerdaccio()
  // On a CI service Yarn and pnpm would refuse to write a lockfile.
  const env = Object.fromEntries(Object.entries(registry.env).filter(([name]) => !name.startsWith('GITHUB_')))
  try {
    const script = path.join(ROOT, 'scripts/release/publish.js')
    await succeed([process.execPath, script, gatherBinaries()], { cwd: tempDir(), env })
    await publishDependencies(env)
    await registry.publish(SAMPLE_PACKAGES)
  } catch (error) {
    await registry.stop()
    throw error
  }
  return { ...registry, env }
}

/** Runs the setup's install in a project, and returns the result whether or not it succeeds. */
function install({ manager, flags = [], files = {} }, cwd, env) {
  return run([...MANAGERS[manager], 'install', ...flags], { cwd: writeFiles(files, cwd), env })
}

module.exports = { SETUPS, VERSION, gatherBinaries, install, startReleasedRegistry, succeed }
