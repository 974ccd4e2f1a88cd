'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { solve } = require('../..')
const { tempDir, writeFiles } = require('../support/files')
const { startVerdaccio } = require('../support/verdaccio')
const { isolatedSource } = require('./server')

const requirements = { '@acme/plug': 'latest' }
const versions = { '@acme/plug': '1.0.0', host: '1.1.0' }
let verdaccio

beforeAll(async () => {
  verdaccio = await startVerdaccio({ auth: true })
  await verdaccio.publish({
    host: { '1.0.0': {}, '1.1.0': {}, '2.0.0': {} },
    '@acme/plug': { '2.0.0': {}, '1.0.0': { peerDependencies: { host: '^1' } } },
  })
})
afterAll(() => verdaccio.stop())

function sourceWith(credentials, options) {
  const lines = credentials.map((line) => `${verdaccio.url.slice('http:'.length)}:${line}`)
  return isolatedSource({
    cwd: writeFiles({ '.npmrc': [`registry=${verdaccio.url}`, ...lines].join('\n') }),
    ...options,
  })
}
const loggedIn = (options) => sourceWith([`_authToken=${verdaccio.token}`], options)

test('solves with a token, then from the cache, by revalidation and offline', async () => {
  const cacheDir = tempDir()
  const first = await solve(requirements, loggedIn({ cacheDir }))
  expect(first).toMatchObject({ versions, stats: { fetched: 2, cacheHits: 0 } })
  for (const options of [{}, { maxAge: 0 }, { offline: true }]) {
    const again = await solve(requirements, loggedIn({ cacheDir, ...options }))
    expect(again).toMatchObject({ versions, stats: { fetched: 0, cacheHits: 2 } })
  }
  const kept = fs.readdirSync(cacheDir).map((file) => fs.readFileSync(path.join(cacheDir, file), 'utf8'))
  expect(kept).toHaveLength(2)
  expect(kept.join()).not.toContain(verdaccio.token)
})

test.each([[[`_auth=${btoa('tester:loopback-only')}`]], [['username=tester', `_password="${btoa('loopback-only')}"`]]])(
  'logs in with %j',
  async (credentials) => {
    expect(await solve(requirements, sourceWith(credentials))).toMatchObject({ versions })
  },
)

test.each([
  [[], 'no credential is configured'],
  [['_authToken=wrong-token'], 'the credential was refused'],
])('with %j it is an error, not a failure to solve', async (credentials, advice) => {
  const error = await solve(requirements, sourceWith(credentials)).catch((thrown) => thrown)
  expect(error).toMatchObject({ code: 'ERR_REGISTRY', message: expect.stringContaining(advice) })
  expect(error.message).not.toContain('wrong-token')
})

test('a package that was never published is a hint', async () => {
  expect(await solve({ nothing: '1' }, loggedIn())).toMatchObject({ hints: [{ kind: 'not-found', name: 'nothing' }] })
})

test('before reads real publish times', async () => {
  const source = loggedIn()
  const { time } = await source.packument('host', { needTimes: true })
  expect(await solve({ host: '*' }, source, { before: time['1.0.0'] })).toMatchObject({ versions: { host: '1.0.0' } })
})
