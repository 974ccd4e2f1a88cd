'use strict'

const YAML = require('yaml')
const { outdated } = require('../..')
const { renderOutdated } = require('../../lib/render/outdated')
const { dependabotConfig, renovateConfig } = require('../../lib/render/outdated/bots')
const { renderMarkdown } = require('../../lib/render/outdated/markdown')
const { renderPlan } = require('../../lib/render/plan')
const { PLAIN } = require('../../lib/render/text')
const { writeFiles } = require('../support/files')
const { npmLockfile, peer, plain, plan, summary } = require('./project')

const HOME = { repository: 'acme/orm' }
const follower = (host) => ({ '1.0.0': peer({ [host]: '^1' }), '2.0.0': peer({ [host]: '^2' }) })
const registry = {
  free: plain('1.0.0', '1.2.0'),
  leap: plain('1.0.0', '3.0.0'),
  done: plain('1.0.0'),
  orm: { '1.0.0': HOME, '2.0.0': HOME },
  'orm-client': { '1.0.0': HOME, '2.0.0': HOME },
  host: plain('1.0.0', '1.4.0', '1.5.0', '2.0.0'),
  plug: follower('host'),
  stuck: {
    versions: { '1.0.0': peer({ host: '<1.5' }, { deprecated: 'use another' }) },
    time: { '1.0.0': '2019-03-04T00:00:00Z' },
  },
  wrap: { '1.0.0': { dependencies: { inner: '1.0.0' } } },
  inner: { '1.0.0': peer({ host: '^1' }) },
}
const declared = Object.keys(registry).filter((name) => name !== 'inner')
const dependencies = Object.fromEntries(declared.map((name) => [name, '^1.0.0']))
const locked = Object.fromEntries(Object.keys(registry).map((name) => [name, '1.0.0']))
const ask = (goal, options) => plan(registry, { dependencies }, { goal, locked, ...options })
const VIEW = { colors: PLAIN, width: 80, verbose: false }

describe('outdated', () => {
  test('says how far each package goes, with what, and who holds it', async () => {
    const { packages, groups, holders } = await ask('outdated')
    const heldBy = [
      { name: 'stuck', version: '1.0.0', peer: 'host', range: '<1.5' },
      { name: 'wrap', version: '1.0.0', peer: 'host', range: '^1', through: { name: 'inner', version: '1.0.0' } },
    ]
    expect(packages).toMatchObject([
      { name: 'free', workspaces: ['.'], current: '1.0.0', reachable: '1.2.0', latest: '1.2.0', with: [], heldBy: [] },
      { name: 'host', reachable: '1.4.0', latest: '2.0.0', with: [], heldBy },
      { name: 'leap', reachable: '3.0.0' },
      { name: 'orm', reachable: '2.0.0', with: ['orm-client'] },
      { name: 'orm-client', with: ['orm'] },
      { name: 'plug', reachable: '1.0.0', latest: '2.0.0', heldBy },
    ])
    expect(groups).toEqual([['orm', 'orm-client']])
    expect(holders).toMatchObject([
      { name: 'stuck', holds: ['host', 'plug'], isDeprecated: true, isDormant: true },
      { name: 'wrap', isDeprecated: false, isDormant: false, lastRelease: null },
    ])
  })

  test('counts two years back from the date that is asked for', async () => {
    expect((await ask('outdated', { before: '2020-01-01' })).holders[0]).toMatchObject({
      name: 'stuck',
      isDormant: false,
    })
  })

  test('narrows to names, and refuses one that the project lacks', async () => {
    expect((await ask('outdated', { names: ['orm*'] })).packages.map(({ name }) => name)).toEqual(['orm', 'orm-client'])
    await expect(ask('outdated', { names: ['nope'] })).rejects.toMatchObject({ code: 'ERR_INVALID_ARG' })
  })

  test('names a package itself when its latest needs a version that does not exist', async () => {
    const source = { host: plain('1.0.0'), plug: follower('host') }
    const { packages, holders } = await plan(
      source,
      { dependencies: { host: '1.0.0', plug: '1.0.0' } },
      { goal: 'outdated' },
    )
    expect([packages[0].heldBy, holders]).toEqual([[{ name: 'plug', version: '2.0.0', peer: 'host', range: '^2' }], []])
  })

  test('shows a catalog entry once, and only the workspaces that are behind', async () => {
    const member = (name, specs) => ({ name, dependencies: specs })
    const dir = writeFiles({
      'package.json': {},
      'pnpm-workspace.yaml': 'packages: [a, b, c]\ncatalog:\n  leap: 1.0.0\n',
      'a/package.json': member('a', { leap: 'catalog:', free: '1.0.0' }),
      'b/package.json': member('b', { leap: 'catalog:', free: '1.2.0', a: 'workspace:*' }),
    })
    expect((await outdated(dir, { source: registry })).packages).toMatchObject([
      { name: 'free', workspaces: ['a'], catalogs: [] },
      { name: 'leap', workspaces: ['a', 'b'], catalogs: ['default'] },
    ])
  })

  test('is arranged as decisions', async () => {
    const report = await ask('outdated')
    expect(renderOutdated(report, 'peer-resolve upgrade --all', VIEW)).toMatchSnapshot('text')
    expect(renderMarkdown(report)).toMatchSnapshot('markdown')
  })

  test('gives the bots its groups', async () => {
    const report = await ask('outdated')
    expect(JSON.stringify(renovateConfig(report))).toMatchSnapshot('renovate')
    expect(YAML.stringify(dependabotConfig(report))).toMatchSnapshot('dependabot')
  })
})

test('a project that is large enough for several threads gets each answer once, in order', async () => {
  const hosts = Array.from({ length: 40 }, (_, at) => `host${100 + at}`)
  const pairs = hosts.flatMap((host) => [
    [host, plain('1.0.0', '2.0.0')],
    [`on-${host}`, follower(host)],
  ])
  const manifest = { dependencies: Object.fromEntries(pairs.map(([name]) => [name, '1.0.0'])) }
  const { packages } = await plan(Object.fromEntries(pairs), manifest, { goal: 'outdated' })
  expect(packages.map((each) => [each.name, each.reachable, ...each.with])).toEqual([
    ...hosts.map((host) => [host, '2.0.0', `on-${host}`]),
    ...hosts.map((host) => [`on-${host}`, '2.0.0', host]),
  ])
})

test('a group is called after the host, and not after the plugin that takes it along', async () => {
  const source = {
    host: plain('1.0.0', '2.0.0'),
    'host-extra': { '1.0.0': peer({ host: '*' }), '2.0.0': peer({ host: '^2' }) },
  }
  const manifest = { dependencies: { host: '1.0.0', 'host-extra': '1.0.0' } }
  const lockfile = npmLockfile(manifest, manifest.dependencies, source)
  const report = await outdated(writeFiles({ 'package.json': manifest, 'package-lock.json': lockfile }), { source })
  expect(JSON.stringify(renovateConfig(report))).toContain('"host and its peers"')
})

describe('upgrading all', () => {
  const all = (options) => ask('upgrade', { all: true, ...options })

  test('takes everything as far as it goes, and keeps a family in one step', async () => {
    const found = await all()
    expect(summary(found)).toEqual(['free =1.2.0', 'host =1.4.0', 'leap ^3.0.0', 'orm ^2.0.0', 'orm-client ^2.0.0'])
    expect(found.steps.map(({ names }) => names.join())).toEqual(['free', 'host', 'leap', 'orm,orm-client'])
  })

  test.each([
    [{ safe: true }, ['free =1.2.0', 'host =1.4.0']],
    [{ upgrade: ['orm', 'host'] }, ['host =1.4.0', 'orm ^2.0.0', 'orm-client ^2.0.0']],
    [{ keep: ['orm*', 'free', 'host'] }, ['leap ^3.0.0']],
    [{ only: ['orm'] }, ['orm ^2.0.0', 'orm-client ^2.0.0']],
  ])('with %j', async (options, expected) => expect(summary(await all(options))).toEqual(expected))

  test('settles two packages that each go alone and not together', async () => {
    const source = { a: plain('1.0.0', '2.0.0'), b: { '1.0.0': {}, '1.1.0': {}, '2.0.0': peer({ a: '^1' }) } }
    const found = await plan(source, { dependencies: { a: '1.0.0', b: '1.0.0' } }, { goal: 'upgrade', all: true })
    expect(summary(found)).toEqual(['a 2.0.0', 'b 1.1.0'])
  })

  test('leaves a patch, and stops short of a deprecated release', async () => {
    const source = { free: registry.free, old: { ...plain('1.0.0', '1.1.0'), '2.0.0': { deprecated: 'stub' } } }
    const manifest = { dependencies: { free: '1.0.0', old: '1.0.0' }, scripts: { postinstall: 'patch-package' } }
    const found = await plan(source, manifest, {
      goal: 'upgrade',
      all: true,
      files: { 'patches/free+1.0.0.patch': '' },
    })
    expect([summary(found), found.hints.map(({ message }) => message.split(';')[0])]).toEqual([
      ['old 1.1.0'],
      ['free 1.2.0 would lose its patch', 'old 2.0.0 is deprecated'],
    ])
  })

  test('shows the packages that go alone in two tables', async () => {
    const source = { ...registry, more: registry.free }
    const manifest = { dependencies: { ...dependencies, more: '1.0.0' } }
    const files = { 'package-lock.json': npmLockfile(manifest, { ...locked, more: '1.0.0' }, source) }
    const found = await plan(source, manifest, { goal: 'upgrade', all: true, files })
    expect(renderPlan(found, { command: 'peer-resolve upgrade --all', isWaivable: true }, VIEW)).toMatchSnapshot()
  })

  test('takes no range', () => expect(all({ upgrade: ['host@2'] })).rejects.toThrow('leave out the range'))
})
