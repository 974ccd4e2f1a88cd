'use strict'

// A login in an address of a manifest stays out of every answer.

const { checkProject, outdated, planFix, planUpgrade, registrySource, solve, why } = require('../..')
const { writeFiles } = require('../support/files')
const { npmLockfile, peer, plain } = require('./project')

const ADDRESS = 'https://me:s3cret@a.test/host.tgz?key=s3cret'
const source = {
  host: plain('1.0.0', '2.0.0'),
  plug: { '1.0.0': peer({ host: '^1' }) },
  own: { '1.0.0': peer({ host: ADDRESS }) },
  other: plain('1.0.0', '2.0.0'),
}

test.each([
  ['a peer range', { own: '^1.0.0' }, undefined],
  ['an override', { plug: '^1.0.0' }, { host: ADDRESS }],
  ['an override for one package', { plug: '^1.0.0' }, { plug: { host: ADDRESS } }],
])('in %s', async (_, dependencies, overrides) => {
  const manifest = { dependencies: { ...dependencies, other: '^1.0.0' }, overrides }
  const locked = Object.fromEntries(Object.keys(manifest.dependencies).map((name) => [name, '1.0.0']))
  const dir = writeFiles({ 'package.json': manifest, 'package-lock.json': npmLockfile(manifest, locked, source) })
  expect(checkProject(dir).problems).toMatchObject([{ range: 'https://***@a.test/host.tgz?***' }])
  const plans = [planFix(dir, { source }), planUpgrade(dir, { source, all: true }), outdated(dir, { source })]
  expect(JSON.stringify([why('host', dir), await Promise.all(plans)])).not.toContain('s3cret')
})

test('in a dependency that the lockfile has under another address', async () => {
  const dir = writeFiles({
    'package.json': { dependencies: { host: ADDRESS } },
    'pnpm-lock.yaml': `lockfileVersion: '9.0'
importers: { .: { dependencies: { host: { specifier: '${ADDRESS}0', version: 1.0.0 } } } }
packages: { host@1.0.0: {} }
snapshots: { host@1.0.0: {} }`,
  })
  const report = checkProject(dir)
  expect(report.warnings).toMatchObject([{ message: expect.stringContaining('locked as https://***@a.test') }])
  const asked = planUpgrade(dir, { source, upgrade: ['host@2'] }).catch((error) => error.message)
  const plans = [planFix(dir, { source }), asked, outdated(dir, { source })]
  expect(JSON.stringify([report, await Promise.all(plans)])).not.toContain('s3cret')
})

test.each(['registry', 'https-proxy'])('in the setting %s', (key) => {
  const { setting } = registrySource({ config: { [key]: 'http://me:s3cret@127.0.0.1:9/' } })
  expect(setting(key)).toBe('http://***@127.0.0.1:9/')
})

test("in the error of a source, which stays the failure's cause", async () => {
  const cause = new Error(`cannot get ${ADDRESS}\nat all`)
  const failure = await solve({ host: '*' }, { packument: () => Promise.reject(cause) }).catch((error) => error)
  expect([failure.code, failure.cause]).toEqual(['ERR_SOURCE', cause])
  expect(failure.message).toContain('cannot get https://***@a.test/host.tgz?***')
})
