'use strict'

const { checkProject } = require('../..')
const { writeFiles } = require('../support/files')
const { FIXTURES, fixture, flatProject, npmProject, optionalPeers, peers, warningsOf } = require('./helpers')

describe('a second copy of a peer', () => {
  const project = (tester, version) =>
    npmProject({
      '': { workspaces: ['web'] },
      web: { dependencies: { host: version, tester: '1' } },
      'web/node_modules/host': version,
      'node_modules/host': '1.0.0',
      'node_modules/tester': tester,
    })

  test.each([
    ['in another version', peers({ host: '^1' }), '1.1.0'],
    ['in the same version', peers({ host: '^1' }), '1.0.0'],
    ['for an optional peer', optionalPeers({ host: '^1' }), '1.1.0'],
  ])('%s', (_, tester, version) => {
    const dir = project(tester, version)
    const warning = { kind: 'duplicate', peer: 'host', found: '1.0.0', declared: version, workspaces: ['web'] }
    expect(checkProject(dir)).toMatchObject({ ok: true, warnings: [warning] })
    expect(checkProject(dir, { ignore: ['tester>host'] }).warnings).toEqual([])
  })

  test('is what a package with that dependency asked for', () => {
    const dir = npmProject({
      '': { dependencies: { host: '2', tool: '1' } },
      'node_modules/host': '2.0.0',
      'node_modules/tool': { dependencies: { host: '1', plug: '1' } },
      'node_modules/tool/node_modules/host': '1.0.0',
      'node_modules/tool/node_modules/plug': peers({ host: '^1' }),
    })
    expect(checkProject(dir)).toMatchObject({ ok: true, warnings: [] })
  })
})

test('a library developed outside its own peer range', () => {
  const dir = npmProject({
    '': { ...peers({ host: '^1' }), devDependencies: { host: '2' } },
    'node_modules/host': '2.0.0',
  })
  const message = 'app 1.0.0 is developed with host 2.0.0, outside its own peer range ^1'
  expect(checkProject(dir)).toMatchObject({ ok: true, warnings: [{ kind: 'dev-outside-peer', message }] })
})

test.each(['^^', 'whichever', 'catalog:', 'workspace:*'])('the peer range %j cannot be read', (range) => {
  const report = checkProject(flatProject({ host: '1.0.0', plug: peers({ host: range }) }))
  expect(report).toMatchObject({ ok: true, warnings: [{ kind: 'unreadable-range', peer: 'host', range }] })
})

test('a provider whose version the lockfile lacks', () => {
  const { dir, text } = fixture('bun')
  const report = checkProject(
    writeFiles({ 'bun.lock': text.replace('"lang@2.0.0"', '"lang@github:owner/lang#abc"') }, dir),
  )
  expect(warningsOf(report)).toContain('unknown-version:helper>lang@?')
})

function staleness(format, change, files) {
  const { dir, manifest } = fixture(format)
  const pkg = JSON.parse(manifest)
  writeFiles({ 'package.json': { ...pkg, dependencies: { ...pkg.dependencies, ...change } }, ...files }, dir)
  return checkProject(dir).warnings.map(({ kind, message }) => `${kind} ${message.match(/: (.*)\. Run/)[1]}`)
}

describe.each(Object.keys(FIXTURES))('a %s lockfile out of step', (format) => {
  test.each([
    [{ added: '1' }, 'added is not in it'],
    [{ host: '^3' }, 'host is 2.0.0, not ^3'],
    [{ wide: undefined }, 'wide is no longer declared'],
  ])('after %j', (change, cause) => {
    expect(staleness(format, change)).toEqual([`stale-lockfile ${cause}`])
  })

  test('after a range changed that the version still fits, if a frozen install minds', () => {
    const minds = /pnpm|yarn/.test(format)
    expect(staleness(format, { host: '^2' })).toEqual(minds ? ['stale-lockfile host was locked as 2.0.0, not ^2'] : [])
  })
})

test('an override that pnpm has not locked yet', () => {
  const files = { 'pnpm-workspace.yaml': { overrides: { 'old>host': '^2' } } }
  expect(staleness('pnpm9', {}, files)).toEqual(['stale-lockfile the override for host is not in it'])
})

test('a Yarn entry that is lost while another version is left', () => {
  const files = { 'yarn.lock': fixture('yarn').text.replace(/"css@npm:8\.4\.0":[^]*?\n\n/, '') }
  expect(staleness('yarn', {}, files)).toEqual(['stale-lockfile it has no entry for css npm:8.4.0'])
})

test.each([
  [[], []],
  [['a'], []],
  [['a', 'b'], ['stale-install']],
  [['a', 'b', 'c'], []],
])('with %j of three dev dependencies installed, the warnings are %j', (present, warnings) => {
  const folders = Object.fromEntries(['host', ...present].map((name) => [`node_modules/${name}`, '1.0.0']))
  const root = { dependencies: { host: '1' }, devDependencies: { a: '1', b: '1', c: '1' } }
  expect(warningsOf(checkProject(npmProject({ '': root, ...folders })))).toEqual(warnings)
})
