'use strict'

// npm's rules, with npm's own tree as the oracle.

const { checkProject } = require('../..')
const { OWN_PROJECTS } = require('../support/corpus')
const { readJson, writeFiles } = require('../support/files')
const { briefs, corpusKey, distinct, flatProject, npmProject, optionalPeers, peers } = require('./helpers')
const { byArborist } = require('./oracles')

async function expectAgreement(dir, context) {
  for (const source of ['installed', 'lockfile']) {
    const problems = distinct(checkProject(dir, { source }).problems.map(corpusKey))
    expect({ context, source, problems }).toEqual({ context, source, problems: await byArborist(dir, source) })
  }
}

const uses = (...names) => ({ dependencies: Object.fromEntries(names.map((name) => [name, '*'])) })
const PLUG = peers({ host: '^1' })

test.each([
  [
    'a nested copy is nearer',
    [],
    {
      '': uses('wrap', 'host'),
      'node_modules/host': '2.0.0',
      'node_modules/wrap': uses('plug'),
      'node_modules/wrap/node_modules/plug': PLUG,
      'node_modules/wrap/node_modules/host': '1.0.0',
    },
  ],
  [
    'a copy that nobody declares provides',
    [],
    { '': uses('plug'), 'node_modules/plug': PLUG, 'node_modules/host': '1.0.0' },
  ],
  [
    'a sibling’s copy does not',
    ['plug>host@-'],
    {
      '': uses('plug', 'other'),
      'node_modules/plug': PLUG,
      'node_modules/other': uses('host'),
      'node_modules/other/node_modules/host': '1.0.0',
    },
  ],
  [
    'a peer inside its dependent',
    ['plug>host@1.0.0'],
    { '': uses('plug'), 'node_modules/plug': PLUG, 'node_modules/plug/node_modules/host': '1.0.0' },
  ],
  [
    'an alias provides by its folder',
    [],
    { '': uses('plug'), 'node_modules/plug': PLUG, 'node_modules/host': { name: 'fork' } },
  ],
  [
    'scopes',
    ['@s/plug>@s/host@2.0.0'],
    { '': uses('@s/plug'), 'node_modules/@s/plug': peers({ '@s/host': '^1' }), 'node_modules/@s/host': '2.0.0' },
  ],
  ['the root’s own peers', ['app>host@2.0.0'], { '': PLUG, 'node_modules/host': '2.0.0' }],
  [
    'a link is judged from its target',
    ['lib>host@2.0.0'],
    {
      '': uses('lib'),
      'node_modules/lib': { link: 'vendor/lib' },
      'vendor/lib': PLUG,
      'vendor/lib/node_modules/host': '2.0.0',
    },
  ],
  [
    'a cycle that only an optional peer leads to',
    ['b>host@-'],
    {
      '': uses('soft'),
      'node_modules/soft': optionalPeers({ a: '*' }),
      'node_modules/a': uses('b'),
      'node_modules/b': { ...uses('a'), ...PLUG },
    },
  ],
  [
    'a cycle',
    ['b>host@-'],
    { '': uses('a'), 'node_modules/a': uses('b'), 'node_modules/b': { ...uses('a'), ...PLUG } },
  ],
])('%s', async (_, expected, folders) => {
  const dir = npmProject(folders)
  expect(briefs(checkProject(dir).problems)).toEqual(expected)
  await expectAgreement(dir)
})

test.each([
  [{}, 'deep plug'],
  [{ host: '^2' }, ''],
  [{ host: '$host' }, ''],
  [{ host: { '.': '^2' } }, ''],
  [{ host: '*' }, 'deep plug'],
  [{ host: '' }, 'deep plug'],
  [{ plug: { host: '$host' } }, 'deep'],
  [{ wrap: { host: '2.0.0' } }, 'plug'],
  [{ wrap: { deep: { host: '2.0.0' } } }, 'plug'],
  [{ deep: { wrap: { host: '2.0.0' } } }, 'deep plug'],
  [{ 'plug@1': { host: '2.0.0' } }, 'deep'],
  [{ 'plug@2': { host: '2.0.0' } }, 'deep plug'],
  [{ 'host@1.5': '2.0.0' }, ''],
  [{ 'host@3': '2.0.0' }, 'deep plug'],
  [{ host: '^2', plug: { host: '^3' } }, 'plug'],
])('the overrides %j leave %j', async (overrides, left) => {
  const dir = npmProject({
    '': { dependencies: { host: '^2', plug: '1', wrap: '^1' }, overrides },
    'node_modules/host': '2.0.0',
    'node_modules/plug': PLUG,
    'node_modules/wrap': uses('deep'),
    'node_modules/deep': PLUG,
  })
  expect(
    checkProject(dir)
      .problems.map(({ dependent }) => dependent.name)
      .join(' '),
  ).toBe(left)
  await expectAgreement(dir)
})

test('a bundled provider is judged by the range before overrides', async () => {
  const dir = npmProject({
    '': { ...uses('kit'), overrides: { host: '^2' } },
    'node_modules/kit': { ...uses('plug', 'host'), bundleDependencies: ['plug', 'host'] },
    'node_modules/kit/node_modules/plug': { ...PLUG, inBundle: true },
    'node_modules/kit/node_modules/host': { inBundle: true },
  })
  expect(checkProject(dir).problems).toEqual([])
  await expectAgreement(dir)
})

test('npm 12’s packageExtensions replace a range, and an older npm has none', () => {
  const packageExtensions = { 'plug@1': peers({ host: '^2' }) }
  const check = (packageManager) =>
    checkProject(flatProject({ plug: PLUG, host: '2.0.0' }, { packageExtensions, packageManager }))
  expect([check('npm@12.2.3').ok, check('npm@11.0.0').ok]).toEqual([true, false])
})

function randomTree(seed) {
  let state = seed * 2654435761
  const below = (bound) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * bound)
  const pick = (items) => items[below(items.length)]
  const names = ['a', 'b', 'c', 'd', '@s/e', '@s/f']
  const some = (odds) => names.filter(() => below(odds) === 0)
  const specs = (odds) =>
    Object.fromEntries(
      some(odds).map((name) => [name, pick(['^1', '^2', '>=1.1', '*', 'x', '1.0.0 || 2', 'npm:z@^1'])]),
    )
  const manifest = () => ({
    version: pick(['1.0.0', '1.2.0', '2.0.0', '2.1.0-rc.1']),
    dependencies: specs(4),
    optionalDependencies: specs(12),
    acceptDependencies: specs(12),
    peerDependenciesMeta: optionalPeers(specs(3)).peerDependenciesMeta,
    peerDependencies: specs(3),
  })
  const overrides = { [pick(['g', 'a@1', 'b', 'c@>=2'])]: pick(['^1', '2.0.0', '*']) }
  const folders = {
    '': { workspaces: ['packages/*'], devDependencies: { d: '*', '@s/e': '*' }, overrides },
    'packages/w': { ...manifest(), devDependencies: specs(4) },
    'node_modules/w': { link: 'packages/w' },
  }
  const fill = (folder, depth) => {
    for (const name of depth === 0 ? names.filter(() => below(6) > 0) : some(depth * 5)) {
      folders[`${folder}node_modules/${name}`] = manifest()
      if (depth < 2) fill(`${folder}node_modules/${name}/`, depth + 1)
    }
  }
  fill('', 0)
  fill('packages/w/', 1)
  return folders
}

test.each(OWN_PROJECTS)('the real lockfile of %s, as it is and with its peer ranges out of reach', async (dir) => {
  const [manifest, lockfile] = ['package.json', 'package-lock.json'].map((file) => readJson(dir, file))
  const problemsIn = async () => {
    const copy = writeFiles({ 'package.json': manifest, 'package-lock.json': lockfile })
    const problems = distinct(checkProject(copy).problems.map(corpusKey))
    expect(problems).toEqual(await byArborist(copy, 'lockfile'))
    return problems.length
  }
  const asItIs = await problemsIn()
  for (const { peerDependencies = {} } of Object.values(lockfile.packages)) {
    for (const name of Object.keys(peerDependencies)) peerDependencies[name] = '^999.0.0'
  }
  expect(await problemsIn()).toBeGreaterThan(asItIs)
})

test('seeded random trees', async () => {
  let found = 0
  for (let seed = 1; seed <= 120; seed++) {
    const dir = npmProject(randomTree(seed))
    await expectAgreement(dir, seed)
    found += checkProject(dir).problems.length
  }
  expect(found).toBeGreaterThan(300)
})
