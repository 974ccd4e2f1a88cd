'use strict'

// Shapes that other checkers get wrong. Those that need pnpm's or Yarn's own doing are in managers.test.js too.

const { checkProject } = require('../..')
const { writeFiles } = require('../support/files')
const { briefs, fixture, flatProject, npmProject, optionalPeers, peers, warningsOf } = require('./helpers')
const { PRERELEASES } = require('./world')

const outcome = (report) => [...briefs(report.problems), ...warningsOf(report)]
const old = peers({ host: '^1' })

describe.each(['installed', 'lockfile'])('npm, %s', (source) => {
  const check = (dir, options) => checkProject(dir, { source, ...options })

  test('a package in a store is looked up from its real path', () => {
    const dir = npmProject({
      '': { dependencies: { aa: '1' } },
      'node_modules/aa': { link: 'node_modules/.store/aa@1/node_modules/aa' },
      'node_modules/.store/aa@1/node_modules/aa': { dependencies: { bb: '1' }, ...old },
      'node_modules/.store/aa@1/node_modules/bb': { link: 'node_modules/.store/bb@1/node_modules/bb' },
      'node_modules/.store/aa@1/node_modules/host': '1.0.0',
      'node_modules/.store/bb@1/node_modules/bb': '1.0.0',
    })
    expect(check(dir)).toMatchObject({ ok: true, warnings: [], packages: 3 })
  })

  test('an optional dependency that is not installed stops nothing', () => {
    const tool = { dependencies: { 'mac-only': '1' }, optionalDependencies: { 'mac-only': '1' } }
    expect(outcome(check(flatProject({ tool, zz: old })))).toEqual(['zz>host@-'])
  })

  test('a wrong optional peer is a mismatch that a switch tolerates', () => {
    const dir = flatProject({ lang: '6.0.0', helper: optionalPeers({ lang: '^5' }) })
    expect(check(dir).problems).toMatchObject([{ kind: 'mismatch', optional: true, found: '6.0.0' }])
    expect(check(dir, { tolerateOptional: true })).toMatchObject({
      ok: true,
      ignored: [{ ignoredBy: 'tolerateOptional' }],
    })
  })

  test('a linked folder is held against its consumer, and its own copy is pointed out', () => {
    const dir = npmProject({
      '': { dependencies: { addon: 'file:../addon', host: '1' } },
      'node_modules/addon': { link: '../addon' },
      'node_modules/host': '1.0.0',
      '../addon': { ...peers({ host: '^2' }), devDependencies: { host: '2' } },
      '../addon/node_modules/host': '2.0.0',
    })
    expect(outcome(check(dir))).toEqual(['addon>host@1.0.0', 'duplicate:addon>host@2.0.0'])
  })

  const monorepo = (members, others) =>
    npmProject({
      '': { workspaces: Object.keys(members) },
      ...members,
      ...Object.fromEntries(Object.keys(members).map((name) => [`node_modules/${name}`, { link: name }])),
      ...others,
    })

  test('a hoisted package that loads another workspace’s copy is a warning', () => {
    const dir = monorepo(
      { a: { dependencies: { host: '1.0.2', tester: '1' } }, b: { dependencies: { host: '1.0.1', tester: '1' } } },
      { 'node_modules/host': '1.0.2', 'node_modules/tester': old, 'b/node_modules/host': '1.0.1' },
    )
    expect(outcome(check(dir))).toEqual(['duplicate:tester>host@1.0.2[b]'])
    expect([check(dir).ok, check(dir, { strict: true }).ok]).toEqual([true, false])
  })

  test.each(['workspace:^', 'workspace:~'])('the peer spec %s is met by the workspace', (spec) => {
    expect(outcome(check(monorepo({ a: peers({ b: spec }), b: { version: '2.0.0' } })))).toEqual([])
  })

  test('a workspace’s peer is met by its hoisted dev copy', () => {
    expect(
      outcome(check(monorepo({ lib: { ...old, devDependencies: { host: '1' } } }, { 'node_modules/host': '1.0.0' }))),
    ).toEqual([])
  })

  test('only the package whose range fails is blamed', () => {
    const dir = flatProject({ host: '6.0.0', aa: peers({ host: '^5 || ^6' }), zz: peers({ host: '^5' }) })
    expect(outcome(check(dir))).toEqual(['zz>host@6.0.0'])
  })

  test('a name that is both dependency and peer is no problem', () => {
    const dir = npmProject({
      '': { dependencies: { css: '8.5.0', styler: '1' } },
      'node_modules/css': '8.5.0',
      'node_modules/styler': { dependencies: { css: '8.4.0' }, ...peers({ css: '^8' }) },
      'node_modules/styler/node_modules/css': '8.4.0',
    })
    for (const manager of source === 'installed' ? ['npm', 'pnpm', 'yarn', 'yarn-classic', 'bun'] : ['npm']) {
      expect(check(dir, { manager }).problems).toEqual([])
    }
  })

  test('legacy-peer-deps hides nothing', () => {
    const dir = flatProject(
      { host: '2.0.0', p: peers({ host: '^1', gone: '*' }) },
      {},
      { '.npmrc': 'legacy-peer-deps=true\n' },
    )
    expect(outcome(check(dir))).toEqual(['p>gone@-', 'p>host@2.0.0'])
  })
})

/** A pnpm monorepo from `{ folder: manifest }`, whose dependencies are workspaces or exact versions of host. */
function pnpmMonorepo(manifests, settings) {
  const [files, importers, packages] = [{}, {}, {}]
  for (const [folder, manifest] of Object.entries(manifests)) {
    files[`${folder}/package.json`] = { name: folder === '.' ? 'root' : folder, version: '2.0.0', ...manifest }
    importers[folder] = { dependencies: {} }
    for (const [name, specifier] of Object.entries(manifest.dependencies ?? {})) {
      importers[folder].dependencies[name] = { specifier, version: name === 'host' ? specifier : `link:../${name}` }
      const store = `node_modules/.pnpm/host@${specifier}/node_modules/host`
      files[`${folder}/node_modules/${name}`] = { link: name === 'host' ? store : name }
      if (name !== 'host') continue
      packages[`host@${specifier}`] = {}
      files[`${store}/package.json`] = { name, version: specifier }
    }
  }
  return writeFiles({
    'package.json': {},
    ...files,
    'node_modules/.modules.yaml': 'nodeLinker: isolated\n',
    'pnpm-workspace.yaml': { packages: ['*'], ...settings },
    'pnpm-lock.yaml': { lockfileVersion: '9.0', importers, packages, snapshots: packages },
  })
}

describe.each(['installed', 'lockfile'])('pnpm, %s', (source) => {
  const check = (...project) => outcome(checkProject(pnpmMonorepo(...project), { source }))
  const using = (name, more) => ({ dependencies: { [name]: 'workspace:*', ...more } })

  test('the root provides while resolvePeersFromWorkspaceRoot is on', () => {
    const manifests = { '.': { dependencies: { host: '1.0.0' } }, app: using('cfg'), cfg: old }
    expect(check(manifests)).toEqual([])
    expect(check(manifests, { resolvePeersFromWorkspaceRoot: false })).toEqual(['cfg>host@-[app]'])
  })

  test('a peer that nobody has is one problem for all consumers', () => {
    expect(check({ w1: using('ui'), w2: using('ui'), ui: peers({ host: '>=1' }) })).toEqual(['ui>host@-[w1,w2]'])
  })

  test('a workspace’s peer is held against its consumer', () => {
    expect(check({ app: using('lib', { host: '1.0.0' }), lib: peers({ host: '^2' }) })).toEqual(['lib>host@1.0.0[app]'])
  })

  test.each(['workspace:^', 'workspace:~', 'workspace:^2'])('the peer spec %s is met by the workspace', (spec) => {
    expect(check({ app: using('a', { b: 'workspace:*' }), a: peers({ b: spec }), b: {} })).toEqual([])
  })

  test.each([
    ['catalog:', { catalog: { host: '^2' } }],
    ['catalog:next', { catalogs: { next: { host: '^2' } } }],
    ['catalog:', { catalog: { entries: { host: '^2' } } }],
  ])('the peer spec %s is read from %j', (spec, settings) => {
    const manifests = {
      good: using('lib', { host: '2.1.0' }),
      bad: using('lib', { host: '1.0.0' }),
      lib: peers({ host: spec }),
    }
    expect(check(manifests, settings)).toEqual(['lib>host@1.0.0[bad]'])
  })
})

test('of two YAML documents the project is the second', () => {
  const { dir, text } = fixture('pnpm9')
  const { problems } = checkProject(dir)
  const tooling =
    "---\nlockfileVersion: '9.0'\nimporters:\n  .:\n    configDependencies: {}\npackages: {}\nsnapshots: {}\n"
  expect(checkProject(writeFiles({ 'pnpm-lock.yaml': `${tooling}---\n${text}` }, dir)).problems).toEqual(problems)
  expect(problems).toHaveLength(6)
})

describe('pnpm’s store', () => {
  const store = (id) => `node_modules/.pnpm/${id}@1.0.0/node_modules/${id}`
  const installed = (manifest, locked) =>
    writeFiles({
      'package.json': { dependencies: { aa: '1' } },
      'node_modules/aa': { link: store('aa') },
      [`${store('aa')}/package.json`]: { name: 'aa', version: '1.0.0', ...manifest },
      [`${store('host')}/package.json`]: { name: 'host', version: '1.0.0' },
      'node_modules/.pnpm/node_modules/host': { link: store('host') },
      'node_modules/.pnpm/lock.yaml': { lockfileVersion: '9.0', packages: { 'aa@1.0.0': locked } },
    })

  test('a peer that only pnpm’s record has is checked', () => {
    expect(outcome(checkProject(installed({}, peers({ react: '*' }))))).toEqual(['aa>react@-'])
  })

  test('an optional peer left unbound is not held against a stray copy', () => {
    const manifest = optionalPeers({ host: '^2' })
    expect(outcome(checkProject(installed(manifest, manifest)))).toEqual([])
  })
})

// One letter for each row of PRERELEASES. Real installs confirm npm, pnpm 10 and 12, and Yarn berry.
test.each([
  ['npm@11.0.0', 'ynnnnnnny'],
  ['pnpm@10.0.0', 'yyyyyyyny'],
  ['pnpm@11.0.0', 'yyynyynny'],
  ['pnpm@12.30.1', 'yyynnynny'],
  ['yarn@4.0.0', 'yyyyyyyny'],
  ['yarn@1.22.22', 'yyynnnnny'],
])('the prerelease rule of %s', (packageManager, answers) => {
  const verdicts = PRERELEASES.map(([version, range]) =>
    checkProject(flatProject({ host: version, plug: peers({ host: range }) }, { packageManager })),
  )
  expect(verdicts.map(({ ok }) => (ok ? 'y' : 'n')).join('')).toBe(answers)
})
