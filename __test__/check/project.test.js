'use strict'

// Finding a project, its manager and its packages.

const fs = require('node:fs')
const path = require('node:path')
const { pathToFileURL } = require('node:url')
const { PeerError, assertPeers, checkProject, checkProjectAsync, why } = require('../..')
const { tempDir, writeFiles } = require('../support/files')
const { briefs, coded, failure, fixture, flatProject, npmProject, peers, warningsOf } = require('./helpers')

const BROKEN = { host: '2.0.0', plug: peers({ host: '^1' }) }

describe('a monorepo', () => {
  const root = npmProject(
    {
      '': { workspaces: ['packages/*', '!packages/skipped'], dependencies: { far: '1' } },
      'packages/near': { dependencies: { wrap: '1' } },
      'packages/skipped': { dependencies: { wrap: '1' } },
      'node_modules/far': { dependencies: { wrap: '1' } },
      'node_modules/wrap': { dependencies: { plug: '1' } },
      'node_modules/plug': peers({ host: '^1' }),
    },
    { 'packages/near/src/package.json': { type: 'module' }, 'docs/a/b.md': '' },
  )

  test('a problem has its workspaces and the shortest path', () => {
    expect(checkProject(root).problems).toStrictEqual([
      {
        kind: 'missing',
        found: null,
        dependent: { name: 'plug', version: '1.0.0' },
        peer: 'host',
        range: '^1',
        optional: false,
        workspaces: ['.', 'packages/near'],
        path: ['wrap@1.0.0', 'plug@1.0.0'],
        via: [
          { workspace: '.', name: 'far' },
          { workspace: 'packages/near', name: 'wrap' },
        ],
      },
    ])
  })

  test.each(['docs/a', 'packages/near', 'packages/near/src', 'node_modules/plug'])('is found from %s', (folder) => {
    expect(checkProject(path.join(root, folder))).toEqual(checkProject(root))
  })

  test('is found through a link and a URL', () => {
    const link = path.join(tempDir(), 'link')
    fs.symlinkSync(root, link, 'junction')
    expect(checkProject(pathToFileURL(link)).root).toBe(root)
  })

  test('gives the same off the main thread', async () => {
    const reports = await Promise.all(Array.from({ length: 8 }, () => checkProjectAsync(root)))
    expect(reports).toEqual(Array(8).fill(checkProject(root)))
  })
})

test('assertPeers throws a PeerError with the report', () => {
  const dir = flatProject(BROKEN)
  const error = failure(() => assertPeers(dir))
  expect(error).toBeInstanceOf(PeerError)
  expect(error).toMatchObject(coded('ERR_PEERS', /host 2\.0\.0 is outside the range of 1 package/))
  expect(error.report).toEqual(checkProject(dir))
  expect(assertPeers(dir, { ignore: ['host'] })).toBeUndefined()
})

test('what lies above the project does not provide', () => {
  const dir = flatProject({ plug: BROKEN.plug }, {}, { '../node_modules/host/package.json': { version: '1.0.0' } })
  expect(briefs(checkProject(dir).problems)).toEqual(['plug>host@-'])
})

test('a node_modules of caches alone is no install', () => {
  const dir = writeFiles({ 'node_modules/.cache/x': '' }, fixture('npm').dir)
  expect(checkProject(dir).source).toBe('lockfile')
  expect(failure(() => checkProject(dir, { source: 'installed' }))).toMatchObject(
    coded('ERR_NO_PEER_DATA', /nothing is installed/),
  )
})

test('a project without dependencies needs no lockfile', () => {
  expect(checkProject(writeFiles({ 'package.json': { name: 'bare' } }))).toMatchObject({ ok: true, packages: 0 })
})

test('odd manifests of dependencies do not stop the check', () => {
  const odd = {
    list: '{"version": "1.0.0", "dependencies": [], "peerDependencies": []}',
    nulls:
      '{"name": null, "version": null, "dependencies": null, "peerDependencies": {"host": null}, "peerDependenciesMeta": {"host": null}}',
    marked: '\ufeff{"peerDependencies": {"host": "^1"}, "peerDependenciesMeta": true}',
    twice:
      '{"version": 1, "version": "1.0.0", "dependencies": {"../escape": "1", "": "1"}, "bundleDependencies": true}',
  }
  const files = Object.entries(odd).map(([name, text]) => [`node_modules/${name}/package.json`, text])
  const dir = flatProject({ ...BROKEN, list: {}, nulls: {}, marked: {}, twice: {} }, {}, Object.fromEntries(files))
  expect(briefs(checkProject(dir).problems)).toEqual(['marked>host@2.0.0', 'plug>host@2.0.0'])
})

describe('the manager', () => {
  const both = () => writeFiles({ 'package-lock.json': fixture('npm').text }, fixture('yarn').dir)

  test.each([
    ['npm', 'npm'],
    ['pnpm6', 'pnpm'],
    ['yarn', 'yarn'],
    ['bun', 'bun'],
  ])('of the %s lockfile is %s', (format, manager) => {
    expect(checkProject(fixture(format).dir)).toMatchObject({ manager, warnings: [] })
  })

  test('is named when two lockfiles leave it open', () => {
    const message = expect.stringMatching(/as a yarn project, by yarn\.lock, but found package-lock\.json/)
    expect(checkProject(both())).toMatchObject({ manager: 'yarn', warnings: [{ kind: 'ambiguous-manager', message }] })
  })

  test('is settled by packageManager or by the option', () => {
    const manifest = { ...JSON.parse(fixture('npm').manifest), packageManager: 'npm@11.0.0+sha512.abc' }
    expect(checkProject(writeFiles({ 'package.json': manifest }, both()))).toMatchObject({
      manager: 'npm',
      warnings: [],
    })
    expect(checkProject(both(), { manager: 'npm' })).toMatchObject({ manager: 'npm', warnings: [] })
  })

  test.each([
    [[{ name: 'npm', version: '11' }], 'npm', []],
    [[{ name: 'npm', version: '10' }, { name: 'npm' }], 'npm', []],
    [[{ name: 'npm' }, { name: 'yarn' }], 'yarn', ['ambiguous-manager']],
    [[], 'yarn', ['ambiguous-manager']],
  ])('with the alternatives %j in devEngines is %s', (packageManager, manager, warnings) => {
    const manifest = { ...JSON.parse(fixture('npm').manifest), devEngines: { packageManager } }
    const report = checkProject(writeFiles({ 'package.json': manifest }, both()))
    expect([report.manager, warningsOf(report)]).toEqual([manager, warnings])
  })

  test('reads npm-shrinkwrap.json before package-lock.json', () => {
    const { dir, text } = fixture('npm')
    writeFiles({ 'npm-shrinkwrap.json': text, 'package-lock.json': 'broken' }, dir)
    expect(checkProject(dir).problems).toHaveLength(7)
  })

  test('reads pnpm’s lockfile of the current branch', () => {
    const { dir, text } = fixture('pnpm9')
    const files = {
      'pnpm-workspace.yaml': 'gitBranchLockfile: true\n',
      'pnpm-lock.feat!x.yaml': text,
      'pnpm-lock.yaml': '',
    }
    expect(checkProject(writeFiles({ ...files, '.git/HEAD': 'ref: refs/heads/Feat/X\n' }, dir)).problems).toHaveLength(
      6,
    )
    expect(failure(() => checkProject(writeFiles({ '.git/HEAD': 'ref: refs/heads/main\n' }, dir))).message).toMatch(
      /pnpm-lock\.yaml/,
    )
  })

  test.each([
    ['pnpm@9.0.0', ['@scope/old', 'old', 'plug']],
    ['pnpm@10.30.0', ['helper']],
    ['pnpm@12.30.1', ['helper']],
  ])('%s takes its rules from its own place', (packageManager, ignored) => {
    const { dir, manifest } = fixture('pnpm9')
    const pnpm = { peerDependencyRules: { allowAny: ['host'] } }
    const workspace = { peerDependencyRules: { allowAny: ['l*', '!lost'] } }
    writeFiles(
      { 'package.json': { ...JSON.parse(manifest), packageManager, pnpm }, 'pnpm-workspace.yaml': workspace },
      dir,
    )
    expect(checkProject(dir).ignored.map(({ dependent }) => dependent.name)).toEqual(ignored)
  })

  test('does not run an npm extension, and says so', () => {
    expect(warningsOf(checkProject(flatProject({ host: '1.0.0' }, {}, { '.npm-extension.cjs': 'throw 1' })))).toEqual([
      'unrun-hook',
    ])
  })
})

describe('bad input', () => {
  const broken = (files) => () => checkProject(flatProject(BROKEN, {}, files))
  const looped = () => {
    const dir = flatProject({ plug: BROKEN.plug })
    fs.symlinkSync(path.join(dir, 'node_modules/host'), path.join(dir, 'node_modules/host'), 'junction')
    return checkProject(dir)
  }

  test.each([
    [() => checkProject(tempDir()), 'ERR_NO_PROJECT', /no package\.json/],
    [() => checkProject(path.join(tempDir(), 'absent')), 'ERR_NO_PROJECT', /absent: no such folder/],
    [() => checkProject(__filename), 'ERR_NO_PROJECT', /not a folder/],
    [() => checkProject(writeFiles({ 'package.json/inner': '' })), 'ERR_IO', /package\.json: it is not a file/],
    [broken({ 'package.json': '{\n  "name": "app",\n}' }), 'ERR_PARSE', /package\.json, line 3/],
    [broken({ 'package.json': '[]' }), 'ERR_PARSE', /expected an object/],
    [broken({ 'package.json': { dependencies: 'host' } }), 'ERR_PARSE', /"dependencies" must be an object/],
    [broken({ 'package.json': { packageManager: 'other@1' } }), 'ERR_UNSUPPORTED', /"other" is not supported/],
    [broken({ 'node_modules/plug/package.json': '{"name": ' }), 'ERR_PARSE', /plug.package\.json, line 1/],
    [looped, 'ERR_IO', /host: its symbolic links form a loop/],
    [() => checkProject(7), 'ERR_INVALID_ARG', /dir must be a path/],
    [() => checkProject('a\0b'), 'ERR_INVALID_ARG', /dir must be a path/],
    [() => checkProject('.', []), 'ERR_INVALID_ARG', /options must be an object/],
    [() => checkProject('.', { source: 'disk' }), 'ERR_INVALID_ARG', /"source": unknown variant `disk`/],
    [() => why(''), 'ERR_INVALID_ARG', /peer must be a package name/],
  ])('case %# is a coded error', (job, code, message) => {
    const error = failure(job)
    if (error?.syscall === 'symlink') throw error
    expect(error).toBeInstanceOf(Error)
    expect(error).toMatchObject(coded(code, message))
  })

  test('the asynchronous check rejects and never throws', async () => {
    await expect(checkProjectAsync(7)).rejects.toMatchObject({ code: 'ERR_INVALID_ARG' })
    await expect(checkProjectAsync(tempDir())).rejects.toMatchObject({ code: 'ERR_NO_PROJECT' })
  })
})
