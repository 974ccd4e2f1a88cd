'use strict'

// Releases the binary that is already built to a registry on loopback, then installs and runs it as users would.
// With --git it installs the last commit by a git URL instead, which takes your own registry and a full build.

const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { pathToFileURL } = require('node:url')
const { parseArgs } = require('node:util')
const { SETUPS, VERSION, install, startReleasedRegistry, succeed } = require('../../__test__/package/release')
const { ROOT } = require('../../__test__/support/consumer')
const { tempDir, writeFiles } = require('../../__test__/support/files')
const installTools = require('../../__test__/support/install-tools')
const { MANAGERS, runManager, tool } = require('../../__test__/support/managers')

const RUNTIMES = [process.execPath, tool('node22/bin/node'), tool('node24/bin/node'), ...MANAGERS.bun]

/** Installs `spec` into a new project, and runs the command and the API there. */
async function installAndRun(label, setup, spec, { env, url } = {}) {
  const cwd = writeFiles({
    'package.json': {
      name: 'app',
      private: true,
      // Only then does Plug'n'Play serve `import`.
      type: 'module',
      scripts: { peers: 'peer-resolve', smoke: `node smoke.cjs ${url ?? ''}` },
      devDependencies: { 'peer-resolve': spec },
    },
    'smoke.cjs': fs.readFileSync(path.join(ROOT, '__test__/package/smoke.js')),
  })
  const { status, stdout, stderr } = await install(setup, cwd, env)
  assert.equal(status, 0, `${label} could not install it:\n${stdout}${stderr}`)
  assert.match((await runManager(setup.manager, ['run', 'peers'], { cwd, env })).stdout, /✓ No peer problems/)
  assert.match((await runManager(setup.manager, ['run', 'smoke'], { cwd, env })).stdout, /works on/)
  console.log(`✓ ${label}`)
  return cwd
}

/** Has the installed command plan an upgrade of another project, from the registry in `env`. */
async function runUpgrade(installedIn, [name, from, to], env) {
  const project = writeFiles({ 'package.json': { dependencies: { [name]: from } } })
  const upgrade = ['exec', '--no', '--', 'peer-resolve', 'upgrade', `${name}@${to}`, '--json', '-C', project]
  const { edits } = JSON.parse((await runManager('npm', upgrade, { cwd: installedIn, env })).stdout)
  assert.equal(edits[0].version, to)
}

function platformPackagesIn(project) {
  const scope = path.join(project, 'node_modules/@peer-resolve')
  return fs.existsSync(scope) ? fs.readdirSync(scope) : []
}

async function rehearseRelease(registry) {
  const projects = {}
  for (const [label, setup] of Object.entries(SETUPS)) {
    projects[label] = await installAndRun(label, setup, VERSION, registry)
  }
  assert.equal(platformPackagesIn(projects.npm).length, 1)
  for (const runtime of RUNTIMES) {
    const { stdout } = await succeed([runtime, 'smoke.cjs', registry.url], { cwd: projects.npm, env: registry.env })
    console.log(`✓ ${stdout.trim()}, with worker threads`)
  }
}

async function rehearseTarball(registry) {
  const dir = tempDir()
  await runManager('npm', ['pack', '--ignore-scripts', '--pack-destination', dir], { cwd: ROOT, env: registry.env })
  const tarball = path.join(dir, `peer-resolve-${VERSION}.tgz`)
  const project = await installAndRun('npm pack', SETUPS.npm, `file:${tarball}`, registry)
  assert.deepEqual(platformPackagesIn(project), [])
  await runUpgrade(project, ['host', '1.0.0', '2.0.0'], registry.env)
}

async function main({ git }) {
  if (git) {
    const project = await installAndRun('git URL', SETUPS.npm, `git+${pathToFileURL(ROOT)}`)
    return runUpgrade(project, ['react', '18.3.1', '19.0.0'])
  }
  installTools()
  const registry = await startReleasedRegistry()
  try {
    await rehearseRelease(registry)
    await rehearseTarball(registry)
  } finally {
    await registry.stop()
  }
}

main(parseArgs({ options: { git: { type: 'boolean' } } }).values)
