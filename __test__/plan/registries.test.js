'use strict'

// Where the command finds versions when it is given no source.
const path = require('node:path')
const { tempDir, writeFiles } = require('../support/files')
const { run } = require('../support/managers')
const { freePort, startVerdaccio } = require('../support/verdaccio')
const { plain, summary } = require('./project')

const BIN = path.join(__dirname, '../../lib/cli/bin.js')

let registry
beforeAll(async () => {
  registry = await startVerdaccio({ auth: true })
  await registry.publish({ '@own/host': plain('1.0.0', '2.0.0') })
})
afterAll(() => registry.stop())

/** Runs with a default registry that nothing listens on. */
async function fix(manager, files, { cache = tempDir(), flags = [] } = {}) {
  const cwd = writeFiles({ 'package.json': { dependencies: { '@own/host': '^1.0.0' } }, ...files })
  const env = {
    PATH: process.env.PATH,
    HOME: tempDir(),
    XDG_CACHE_HOME: cache,
    TOKEN: registry.token,
    npm_config_registry: `http://127.0.0.1:${await freePort()}/`,
    npm_config_fetch_retries: '0',
  }
  const { stdout } = await run(
    [process.execPath, BIN, 'fix', '@own/host@2', '--json', '--manager', manager, ...flags],
    { cwd, env },
  )
  const plan = JSON.parse(stdout)
  return plan.error?.code ?? summary(plan)
}

const npmrc = () => ({
  '.npmrc': `@own:registry=${registry.url}\n${registry.url.slice('http:'.length)}:_authToken=\${TOKEN}\n`,
})
const MOVED = ['@own/host ^2.0.0']

test("the project's .npmrc names the registry, and an unreachable one is an error", async () => {
  expect(await fix('npm', npmrc())).toEqual(MOVED)
  expect(await fix('npm', {})).toBe('ERR_REGISTRY')
})

test('under Yarn, .yarnrc.yml does', async () => {
  const server = `npmRegistryServer: "${registry.url}"`
  const token = 'npmAuthToken: "${TOKEN}"'
  expect(await fix('yarn', { '.yarnrc.yml': `${server}\n${token}\n` })).toEqual(MOVED)
  expect(await fix('yarn', { '.yarnrc.yml': `npmScopes:\n  own:\n    ${server}\n    ${token}\n` })).toEqual(MOVED)
  expect(await fix('yarn', { '.yarnrc.yml': `${server}\n` })).toBe('ERR_REGISTRY')
})

test('--offline plans from the cache, once it is filled', async () => {
  const cache = tempDir()
  expect(await fix('npm', npmrc(), { cache, flags: ['--offline'] })).toBe('ERR_REGISTRY')
  await fix('npm', npmrc(), { cache })
  expect(await fix('npm', npmrc(), { cache, flags: ['--offline'] })).toEqual(MOVED)
})
