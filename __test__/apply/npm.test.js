'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { readJson, tempDir, writeFiles } = require('../support/files')
const { startVerdaccio } = require('../support/verdaccio')
const { NEW, OLD, loaded, needs, optionalPeers, projectsOf } = require('./projects')
const { blocker, edit, snapshotOf, update } = require('./support')

const BOTH = { name: 'app', dependencies: { host: '^1.0.0', plug: '^1.0.0', leaf: '^1.0.0' } }
const EDITS = ['host', 'plug'].map((name) => edit(name, '^2.0.0', '2.0.0'))
const HOISTED = {
  util: { '1.0.0': {}, '2.0.0': {} },
  'a-user': { '1.0.0': needs({ util: '^1.0.0' }) },
  middle: { '1.0.0': {}, '2.0.0': needs({ picky: '^1.0.0' }) },
  picky: { '1.0.0': optionalPeers({ util: '^2.0.0' }) },
}

let registry, npm, roots

beforeAll(async () => {
  registry = await startVerdaccio()
  npm = projectsOf('npm', registry)
  await registry.publish({ ...OLD, ...HOISTED })
  roots = {
    installed: await npm.lock({ 'package.json': BOTH }, '--no-package-lock-only'),
    1: await npm.lock({ 'package.json': BOTH }, '--lockfile-version=1'),
    2: await npm.lock({ 'package.json': BOTH }, '--lockfile-version=2'),
    legacy: await npm.lock({ 'package.json': needs({ plug: '^1.0.0', '@any/plug': '^1.0.0' }) }, '--legacy-peer-deps'),
    overridden: await npm.lock({
      'package.json': {
        ...needs({ host: '^1.0.0', leaf: '^1.0.0', stuck: '1.0.0' }),
        overrides: { host: '^1.0.0', leaf: '^1.0.0', stuck: '1.0.0' },
      },
    }),
  }
  await registry.publish(NEW)
})

afterAll(() => registry.stop())

const versions = (root, ...chains) => chains.map((chain) => loaded(root, ...chain.split(' ')))

test.each(['with', 'without'])('an old node_modules has no say, %s a lockfile, and is not touched', async (kind) => {
  const root = tempDir()
  fs.cpSync(roots.installed, root, { recursive: true })
  if (kind === 'without') fs.rmSync(path.join(root, 'package-lock.json'))
  const installed = snapshotOf(path.join(root, 'node_modules'))
  await npm.apply(root, { edits: EDITS })
  expect(snapshotOf(path.join(root, 'node_modules'))).toEqual(installed)
  await npm.run(root, ['install', '--strict-peer-deps'])
  expect(versions(root, 'host', 'plug', 'host inner')).toEqual(['2.0.0', '2.0.0', '1.1.0'])
})

test.each([1, 2])('a lockfile of version %d keeps what does not move', async (version) => {
  await npm.apply(roots[version], { edits: EDITS })
  await npm.install(roots[version])
  expect(versions(roots[version], 'host', 'host inner', 'leaf')).toEqual(['2.0.0', '1.1.0', '1.0.0'])
})

test('a lockfile written with legacy-peer-deps gains the peers', async () => {
  const plan = { edits: [EDITS[1]], updates: [update('host', '2.0.0', { from: null, section: undefined })] }
  await npm.apply(roots.legacy, plan)
  await npm.install(roots.legacy)
  expect(versions(roots.legacy, 'plug host', '@any/plug')).toEqual(['2.0.0', '1.0.0'])
})

test('overrides that repeat a dependency never clash with its pin', async () => {
  const blockers = [blocker('stuck', 'host', { overrides: { stuck: { host: '$host' } } })]
  const plan = { edits: [EDITS[0]], updates: [update('leaf', '1.1.0')], blockers }
  expect(await npm.apply(roots.overridden, plan, { overrideBlockers: true })).toMatchObject({ ok: true })
  const overrides = { host: '^2.0.0', leaf: '^1.0.0', stuck: { '.': '1.0.0', host: '$host' } }
  expect(readJson(roots.overridden, 'package.json').overrides).toEqual(overrides)
  await npm.install(roots.overridden)
  expect(versions(roots.overridden, 'stuck host', 'leaf')).toEqual(['2.0.0', '1.1.0'])
})

test('a manifest in UTF-16, and settings that would stop the lockfile or clash with the date', async () => {
  const encode = (range) => Buffer.from(`\ufeff${JSON.stringify(needs({ host: range }))}`, 'utf16le')
  const root = npm.create({ 'package.json': encode('^1.0.0'), '.npmrc': 'save=false\nmin-release-age=0\n' })
  await npm.apply(root, { edits: [EDITS[0]], before: new Date().toISOString() })
  expect(fs.readFileSync(path.join(root, 'package.json'))).toEqual(encode('^2.0.0'))
  expect(readJson(root, 'package-lock.json').packages['node_modules/host'].version).toBe('2.0.0')
})

test('an optional peer does not stay beside a hoisted copy that was not meant for it', async () => {
  const root = await npm.lock({ 'package.json': needs({ 'a-user': '^1.0.0', middle: '^1.0.0' }) })
  expect(await npm.apply(root, { edits: [edit('middle', '^2.0.0', '2.0.0')] })).toMatchObject({ ok: true })
  await npm.install(root)
  expect(versions(root, 'middle picky util', 'a-user util')).toEqual([undefined, '1.0.0'])
})

test('a package that npm hoists away from its own copy of a peer is nested again', async () => {
  await registry.publish({
    tool: { '1.0.0': {}, '2.0.0': {} },
    kit: { '1.0.0': {}, '2.0.0': needs({ tool: '^1.0.0', carrier: '^1.0.0' }) },
    carrier: { '1.0.0': { ...needs({ fussy: '^1.0.0' }), peerDependencies: { tool: '*' } } },
    fussy: { '1.0.0': { peerDependencies: { tool: '^1.0.0' } } },
  })
  const root = await npm.lock({ 'package.json': needs({ kit: '^1.0.0', tool: '^2.0.0' }) })
  expect(await npm.apply(root, { edits: [edit('kit', '^2.0.0', '2.0.0')] })).toMatchObject({ ok: true })
  await npm.install(root)
  expect(versions(root, 'tool', 'kit carrier fussy tool')).toEqual(['2.0.0', '1.0.0'])
})

test('an empty plan locks a project that has nothing to check yet', async () => {
  const root = writeFiles({ 'package.json': BOTH })
  expect(await npm.apply(root, { lockfile: null })).toMatchObject({ ok: true, source: 'lockfile' })
})

test('an optional dependency that npm could not get is named, and one that was absent before is not', async () => {
  const optional = (...names) => ({ optionalDependencies: Object.fromEntries(names.map((name) => [name, '1.0.0'])) })
  await registry.publish({ native: { '1.0.0': optional('never-was'), '2.0.0': optional('never-was', 'native-arm') } })
  const root = await npm.lock({ 'package.json': needs({ native: '^1.0.0' }) })
  const onNotice = jest.fn()
  await npm.apply(root, { edits: [edit('native', '^2.0.0', '2.0.0')] }, { onNotice })
  expect(onNotice.mock.calls).toEqual([[expect.stringContaining('the optional native-arm@1.0.0 from the registry')]])
})
