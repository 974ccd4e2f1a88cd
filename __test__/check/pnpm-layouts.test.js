'use strict'

// pnpm's older lockfiles, its YAML manifests, and a lockfile for each workspace.

const fs = require('node:fs')
const path = require('node:path')
const { checkProject, planUpgrade } = require('../..')
const { writeFiles } = require('../support/files')
const { startVerdaccio } = require('../support/verdaccio')
const { briefs, coded, failure, fixture, warningsOf } = require('./helpers')
const { LAYOUTS, install } = require('./layouts')
const { PACKAGES } = require('./world')

test('version 5.4 gives the report that version 6 gives', () => {
  const [old, newer] = ['pnpm5', 'pnpm6'].map((format) => checkProject(fixture(format).dir))
  expect(old.problems).toHaveLength(6)
  expect(old).toEqual({ ...newer, root: old.root })
})

const WORKSPACES_5_3 = `lockfileVersion: 5.3

importers:

  .:
    specifiers:
      '@s/host': ^2.0.0
    dependencies:
      '@s/host': 2.0.0

  app:
    specifiers:
      '@s/host': ^1.0.0
      forked: github:me/forked
      lib: workspace:*
      snake_case: ^1.0.0
    dependencies:
      '@s/host': 1.0.0-rc.1
      forked: github.com/me/forked/abc_@s+host@1.0.0-rc.1
      lib: link:../lib
      snake_case: 1.0.0_@s+host@1.0.0-rc.1

  lib:
    specifiers: {}

packages:

  /@s/host/1.0.0-rc.1:
    dev: false

  /@s/host/2.0.0:
    dev: false

  /snake_case/1.0.0_@s+host@1.0.0-rc.1:
    peerDependencies:
      '@s/host': ^2.0.0
      absent: '*'
    dependencies:
      '@s/host': 1.0.0-rc.1

  github.com/me/forked/abc_@s+host@1.0.0-rc.1:
    name: forked
    version: 3.0.0
    peerDependencies:
      '@s/host': ^1.0.0
    dependencies:
      '@s/host': 1.0.0-rc.1
`

test("version 5.3, with workspaces, under that pnpm's rule for prereleases", () => {
  const dependencies = { '@s/host': '^1.0.0', forked: 'github:me/forked', lib: 'workspace:*', snake_case: '^1.0.0' }
  const dir = writeFiles({
    'package.json': { dependencies: { '@s/host': '^2.0.0' } },
    'pnpm-workspace.yaml': 'packages: [app, lib]\n',
    'app/package.json': { dependencies },
    'lib/package.json': { name: 'lib', peerDependencies: { '@s/host': '^2' } },
    'pnpm-lock.yaml': WORKSPACES_5_3,
  })
  const report = checkProject(dir)
  expect([briefs(report.problems), report.warnings]).toEqual([
    ['lib>@s/host@1.0.0-rc.1[app]', 'snake_case>@s/host@1.0.0-rc.1[app]', 'snake_case>absent@-[app]'],
    [],
  ])
  expect(report.problems.at(-1).dependent).toEqual({ name: 'snake_case', version: '1.0.0' })
})

test.each([
  ['- a list\n', /package\.yaml, line 1: expected a map/],
  ['dependencies: host\n', /package\.yaml: "dependencies" must be an object/],
])('a package.yaml of %j is refused', (text, message) => {
  const dir = writeFiles({ 'pnpm-workspace.yaml': 'packages: [w]\n', 'w/package.yaml': text })
  expect(failure(() => checkProject(dir))).toMatchObject(coded('ERR_PARSE', message))
})

test.each([
  ['{\n  name: w\n}', 'ERR_PARSE', /package\.json5, line 2: invalid JSON5: /],
  ['[]', 'ERR_PARSE', /package\.json5, line 1: .*expected opening brace/],
  [`{ a: ${"[']',".repeat(50_000)}`, 'ERR_LIMIT', /package\.json5, line 1: more than the limit/],
  [`{ a: ${'['.repeat(500)}`, 'ERR_PARSE', /package\.json5, line 1: invalid JSON5: /],
])('a damaged package.json5 is refused: %#', (text, code, message) => {
  const dir = writeFiles({ 'pnpm-workspace.yaml': 'packages: [w]\n', 'w/package.json5': text })
  expect(failure(() => checkProject(dir))).toMatchObject(coded(code, message))
})

test("another tool's package.yaml starts no project", () => {
  const { dir } = fixture('npm')
  writeFiles({ 'haskell/package.yaml': 'dependencies:\n  - base\n' }, dir)
  expect(checkProject(path.join(dir, 'haskell')).root).toBe(dir)
})

describe('as pnpm writes them', () => {
  let registry
  beforeAll(async () => {
    registry = await startVerdaccio()
    await registry.publish({ host: PACKAGES.host, plug: PACKAGES.plug, wrap: PACKAGES.wrap })
  })
  afterAll(() => registry.stop())

  async function installed(name, files) {
    const cwd = writeFiles(files)
    await install(LAYOUTS[name], { cwd, env: registry.env })
    return cwd
  }

  test.each([
    [
      'package.yaml',
      'name: root\ndependencies:\n  host: 2.0.0\n  plug: 1.0.0\n',
      '# A comment.\nname: w\ndependencies:\n  host: 2.1.0\n  wrap: "1.0"\n',
    ],
    [
      'package.json5',
      "{ name: 'root', dependencies: { host: '2.0.0', plug: '1.0.0' } }",
      "// A comment.\n{ name: 'w', dependencies: { host: '2.1.0', wrap: '1.0', }, }",
    ],
  ])('%s, for the root and for a workspace', async (file, root, workspace) => {
    const dir = await installed('pnpm10', {
      [file]: root,
      'pnpm-workspace.yaml': "packages: ['packages/*']\n",
      [`packages/w/${file}`]: workspace,
    })
    for (const source of ['installed', 'lockfile']) {
      const report = checkProject(path.join(dir, 'packages/w'), { source })
      expect([briefs(report.problems), report.warnings]).toEqual([['plug>host@2.0.0', 'plug>host@2.1.0[w]'], []])
    }
  })

  test.each([
    ['pnpm', { 'pnpm-workspace.yaml': 'packages: [w, v, lib]\nsharedWorkspaceLockfile: false\n' }],
    ['pnpm8', { 'pnpm-workspace.yaml': 'packages: [w, v, lib]\n', '.npmrc': 'shared-workspace-lockfile=false\n' }],
  ])('a lockfile for each workspace, by %s', async (name, settings) => {
    const dir = await installed(name, {
      ...settings,
      'package.json': { private: true },
      'w/package.json': { name: 'w', dependencies: { host: '2.0.0', plug: '^1', lib: 'workspace:*' } },
      'v/package.json': { name: 'v', dependencies: { host: '1.0.0', plug: '^1' } },
      'lib/package.json': { name: 'lib', version: '1.0.0', dependencies: { host: '2.1.0', wrap: '1' } },
    })
    const expected = ['plug>host@2.0.0[w]', 'plug>host@2.1.0[lib]']
    for (const source of ['installed', 'lockfile']) {
      const report = checkProject(dir, { source })
      expect([briefs(report.problems), report.warnings]).toEqual([expected, []])
    }

    fs.rmSync(path.join(dir, 'pnpm-lock.yaml'), { force: true })
    expect(briefs(checkProject(path.join(dir, 'v'), { source: 'lockfile' }).problems)).toEqual(expected)
    const plan = await planUpgrade(dir, { source: PACKAGES, upgrade: ['host@1.0.2'], workspaces: ['v'] })
    expect(plan.edits).toMatchObject([{ name: 'host', version: '1.0.2' }])

    fs.rmSync(path.join(dir, 'v/pnpm-lock.yaml'))
    expect(warningsOf(checkProject(dir, { source: 'lockfile' }))).toEqual(['stale-lockfile'])
  })
})
