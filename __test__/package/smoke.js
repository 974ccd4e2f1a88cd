'use strict'

// Uses each part of the package once, in whatever runtime starts it. It needs nothing else installed.
// usage: node smoke.js [REGISTRY]   where the registry has the sample packages of release.js

const assert = require('node:assert/strict')
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')
const { Worker, isMainThread, parentPort } = require('node:worker_threads')
const api = require('peer-resolve')

const PLUGIN = { name: 'plugin', version: '1.0.0', peerDependencies: { host: '^1.0.0' } }
const PROJECT = {
  'package.json': { dependencies: { host: '2.0.0', plugin: '1.0.0' } },
  'node_modules/host/package.json': { name: 'host', version: '2.0.0' },
  'node_modules/plugin/package.json': PLUGIN,
}

async function withProject(use) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'peer-resolve-smoke-'))
  try {
    for (const [file, content] of Object.entries(PROJECT)) {
      fs.mkdirSync(path.dirname(path.join(dir, file)), { recursive: true })
      fs.writeFileSync(path.join(dir, file), JSON.stringify(content))
    }
    await use(dir)
  } finally {
    fs.rmSync(dir, { recursive: true })
  }
}

async function useAddon(dir) {
  assert.equal(api.satisfies('1.2.3', '^1.0.0'), true)
  assert.throws(() => new api.Range('^1.2.y'), { code: 'ERR_INVALID_RANGE' })
  const report = api.checkProject(dir)
  assert.equal(report.problems.map(({ peer, found }) => `${peer}@${found}`).join(), 'host@2.0.0')
  assert.deepEqual(await api.checkProjectAsync(dir), report)
  const packages = { plugin: { '1.0.0': PLUGIN }, host: { '1.0.0': {}, '2.0.0': {} } }
  const { versions } = await api.solve({ plugin: '1' }, packages)
  assert.deepEqual(versions, { host: '1.0.0', plugin: '1.0.0' })
  const source = { ...packages, plugin: { ...packages.plugin, '2.0.0': { peerDependencies: { host: '^2.0.0' } } } }
  const { edits } = await api.planUpgrade(dir, { upgrade: ['plugin@2'], source })
  assert.equal(edits.map(({ name, to }) => `${name}@${to}`).join(), 'plugin@2.0.0')
}

/** This is what loads the runtime dependencies. */
async function useRegistry(dir, registry) {
  const source = api.registrySource({ registry, cacheDir: path.join(dir, 'cache') })
  assert.deepEqual((await api.solve({ plugin: '2' }, source)).versions, { host: '2.0.0', plugin: '2.0.0' })
  const { edits } = await api.planFix(dir, { source })
  assert.equal(edits.map(({ name, version }) => `${name}@${version}`).join(), 'plugin@2.0.0')
}

function runWorker() {
  return new Promise((resolve, reject) => {
    let answer
    const worker = new Worker(__filename).on('message', (message) => (answer = message))
    worker.on('error', reject).on('exit', () => resolve(answer))
  })
}

async function main(registry) {
  await withProject(useAddon)
  if (registry) await withProject((dir) => useRegistry(dir, registry))
  assert.equal((await import('peer-resolve')).satisfies, api.satisfies)
  assert.equal(require('peer-resolve/jest').toSatisfyRange('1.2.3', '^2').pass, false)
  assert.deepEqual(await Promise.all([runWorker(), runWorker()]), ['done', 'done'])
  await withProject(useAddon)
  console.log(`works on ${process.versions.bun ? `Bun ${process.versions.bun}` : `Node ${process.versions.node}`}`)
}

if (isMainThread) main(process.argv[2])
else withProject(useAddon).then(() => parentPort.postMessage('done'))
