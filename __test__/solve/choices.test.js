'use strict'

const { solve, solveSync } = require('../..')
const { each, needs, optionalPeers, peers } = require('./manifests')

const one = each('1.0.0')
const three = each('1.0.0 1.1.0 2.0.0')
const chain = { a: each('1.0.0 1.1.0', needs({ b: '>=1' })), b: three }

// [what it shows, requirements, packages, options, versions]
const SCENARIOS = [
  ['nothing asked', {}, {}, {}, {}],
  [
    'overlapping ranges share the highest version',
    { a: '1', b: '1' },
    {
      a: each('1.0.0', needs({ shared: '>=2 <4' })),
      b: each('1.0.0', needs({ shared: '>=3 <5' })),
      shared: each('2.0.0 3.0.0 3.6.9 4.0.0 5.0.0'),
    },
    {},
    { a: '1.0.0', b: '1.0.0', shared: '3.6.9' },
  ],
  [
    'a peer of a peer is held back, which npm cannot do',
    { kit: '^1' },
    {
      kit: each('1.0.0', peers({ core: '^1', cdk: '^1' })),
      cdk: each('1.0.0', peers({ common: '^1 || ^2', core: '^1 || ^2' })),
      common: each('1.0.0 2.0.0', (core) => peers({ core })),
      core: each('1.0.0 2.0.0'),
    },
    {},
    { kit: '1.0.0', cdk: '1.0.0', common: '1.0.0', core: '1.0.0' },
  ],
  [
    'one plugin holds back the host and another plugin',
    { host: '^1 || ^2', a: '^1', b: '^1 || ^2' },
    {
      host: each('1.0.0 2.0.0'),
      a: each('1.0.0', peers({ host: '^1' })),
      b: each('1.0.0 2.0.0', (version) => peers({ host: `^${version}` })),
    },
    {},
    { host: '1.0.0', a: '1.0.0', b: '1.0.0' },
  ],
  [
    'an optional peer stays out, and so does its conflict',
    { x: '1', y: '^1' },
    { x: each('1.0.0', optionalPeers({ z: '*' })), y: three, z: each('1.0.0', peers({ y: '^2' })) },
    {},
    { x: '1.0.0', y: '1.1.0' },
  ],
  [
    'an optional peer constrains what another package brings in',
    { a: '1.0.0', x: '1' },
    { ...chain, x: each('1.0.0', optionalPeers({ b: '^1', unpublished: '^1' })) },
    {},
    { a: '1.0.0', b: '1.1.0', x: '1.0.0' },
  ],
  [
    'packages that pin each other move together',
    { run: '^1.3.0', ui: '1.4.0' },
    { run: each('1.3.0 1.4.0', (ui) => peers({ ui })), ui: each('1.3.0 1.4.0', (run) => peers({ run })) },
    { preferred: { run: '1.3.0', ui: '1.3.0' } },
    { run: '1.4.0', ui: '1.4.0' },
  ],
  [
    'a stale lock does not hold a ring of optional peers',
    { run: '2', drv: '2', cov: '2' },
    {
      run: each('1.0.0 2.0.0', (drv) => optionalPeers({ drv })),
      drv: each('1.0.0 2.0.0', (v) => ({ ...needs({ br: v }), ...peers({ run: v }) })),
      br: each('1.0.0 2.0.0', (run) => peers({ run })),
      cov: each('1.0.0 2.0.0', (v) => ({ ...optionalPeers({ br: v }), ...peers({ run: v, br: v }) })),
    },
    { preferred: { run: '1.0.0', drv: '1.0.0', br: '1.0.0', cov: '1.0.0' } },
    { run: '2.0.0', drv: '2.0.0', br: '2.0.0', cov: '2.0.0' },
  ],
  [
    'a caret on 0.x stays on its minor',
    { wrap: '^1.0.0', build: '^0.19.0' },
    { wrap: each('1.0.0', peers({ build: '~0.19.0' })), build: each('0.19.0 0.19.5 0.20.0') },
    {},
    { wrap: '1.0.0', build: '0.19.5' },
  ],
  ['lowest', { a: '1' }, chain, { strategy: 'lowest' }, { a: '1.0.0', b: '1.0.0' }],
  ['lowest-direct', { a: '1' }, chain, { strategy: 'lowest-direct' }, { a: '1.0.0', b: '2.0.0' }],
  ['preferred', { a: '1' }, chain, { preferred: { a: '9.0.0', b: '1.1.0' } }, { a: '1.1.0', b: '1.1.0' }],
  [
    'a preferred version holds back a package without one',
    { a: '*', b: '*' },
    { a: each('1.0.0 2.0.0', (b) => needs({ b })), b: three },
    { preferred: { b: '1.0.0' } },
    { a: '1.0.0', b: '1.0.0' },
  ],
  ['constraints', { a: '1' }, chain, { constraints: { b: '<2', unused: '1' } }, { a: '1.1.0', b: '1.1.0' }],
  ['overrides', { a: '9' }, chain, { overrides: { a: '1.0.0', b: '1.0.0' } }, { a: '1.0.0', b: '1.0.0' }],
  [
    'peers only',
    { a: '1' },
    { a: each('1.0.0', { ...needs({ unpublished: '1' }), ...peers({ b: '1' }) }), b: one },
    { peersOnly: true },
    { a: '1.0.0', b: '1.0.0' },
  ],
  ['a prerelease is passed over', { a: '^1' }, { a: each('1.0.0 1.1.0-rc.1') }, {}, { a: '1.0.0' }],
  ['even by *', { a: '*' }, { a: each('1.0.0 1.1.0-rc.1') }, {}, { a: '1.0.0' }],
  ['unless there is nothing else', { a: '*' }, { a: each('1.1.0-rc.1') }, {}, { a: '1.1.0-rc.1' }],
  ['or it is named', { a: '1 || 2.0.0-rc.1' }, { a: each('1.0.0 2.0.0-rc.1') }, {}, { a: '2.0.0-rc.1' }],
  ['or let in', { a: '^1' }, { a: each('1.0.0 1.1.0-rc.1') }, { includePrerelease: true }, { a: '1.1.0-rc.1' }],
  [
    'before',
    { a: '*' },
    { a: each('1.0.0 2.0.0 3.0.0', (version) => ({ time: `202${version[0]}-01-01T00:00:00Z` })) },
    { before: new Date('2022-01-01') },
    { a: '2.0.0' },
  ],
  [
    'engines',
    { a: '*' },
    { a: { '1.0.0': { engines: { node: '>=16' } }, '2.0.0': { engines: { node: '>=22' } } } },
    { nodeVersion: 'v20.11.0' },
    { a: '1.0.0' },
  ],
  ['deprecated comes last', { a: '*' }, { a: { ...one, '2.0.0': { deprecated: 'no' } } }, {}, { a: '1.0.0' }],
  ['but does come', { a: '2' }, { a: { ...one, '2.0.0': { deprecated: 'no' } } }, {}, { a: '2.0.0' }],
  ['latest, without tags', { a: 'latest' }, { a: each('1.0.0 2.0.0 3.0.0-0') }, {}, { a: '2.0.0' }],
  [
    'dist-tags, and a tag past the date',
    { a: 'next', b: 'latest' },
    {
      a: { 'dist-tags': { next: '2.0.0-0' }, versions: each('1.0.0 2.0.0-0 3.0.0') },
      b: { 'dist-tags': { latest: '1.1.0' }, versions: three, time: { '1.1.0': '2030-01-01T00:00:00Z' } },
    },
    { before: '2025-01-01' },
    { a: '2.0.0-0', b: '1.0.0' },
  ],
  [
    'optional and bundled dependencies are not followed',
    { a: '1' },
    { a: each('1.0.0', { ...needs({ b: '1', c: '1' }), optionalDependencies: { b: '1' }, bundleDependencies: ['c'] }) },
    {},
    { a: '1.0.0' },
  ],
  [
    'versions that cannot work are passed over',
    { a: '*' },
    {
      a: {
        '1.0.0': needs({ a: '1' }),
        '2.0.0': needs({ a: '1' }),
        '3.0.0': needs({ unpublished: '1' }),
        '4.0.0': needs({ b: 'github:some/where' }),
      },
    },
    {},
    { a: '1.0.0' },
  ],
  ['sloppy versions', { a: '>=1.0.2alpha' }, { a: each('1.0.2beta junk') }, {}, { a: '1.0.2beta' }],
  [
    'names that objects inherit',
    { a: '*', constructor: '1' },
    { a: { ...one, '2.0.0': needs({ toString: '*' }) }, constructor: one },
    {},
    { a: '1.0.0', constructor: '1.0.0' },
  ],
]

test.each(SCENARIOS)('%s', async (_, requirements, packages, options, versions) => {
  const solution = solveSync(requirements, packages, options)
  expect(solution.explanation).toBeUndefined()
  expect(solution.versions).toEqual(versions)
  expect(await solve(requirements, packages, options)).toEqual(solution)
})

test('an alias installs a second version under another name', () => {
  const packages = { a: each('1.0.0', needs({ old: 'npm:@s/b@^1', '@s/b': '^2' })), '@s/b': three }
  expect(solveSync({ a: '1' }, packages)).toMatchObject({
    versions: { a: '1.0.0', old: '1.1.0', '@s/b': '2.0.0' },
    aliases: { old: '@s/b' },
  })
})

test('an aliased requirement is what peers of that name get', () => {
  const packages = { plug: each('1.0.0', peers({ host: '^1' })), fork: three }
  expect(solveSync({ plug: '1', host: 'npm:fork' }, packages).versions).toEqual({ plug: '1.0.0', host: '1.1.0' })
})

test('a chain of 3,000 packages fails without overflowing a stack', () => {
  const links = Array.from({ length: 3000 }, (_, at) => [`p${at}`, each('1.0.0', needs({ [`p${at + 1}`]: '1' }))])
  const { explanation } = solveSync({ p0: '1' }, Object.fromEntries(links))
  expect(explanation.split('\n')).toHaveLength(12)
  expect(explanation).toMatch(/p3000 does not exist$/)
})
