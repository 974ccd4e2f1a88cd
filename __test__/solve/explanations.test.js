'use strict'

const { solveSync } = require('../..')
const { each, needs, optionalPeers, peers } = require('./manifests')

const host = each('1.0.0 1.9.0 2.0.0')
const plug = each('1.0.0', peers({ host: '^1' }))

/** The versions and ranges that matter when @ngrx/store 15 meets Angular 18. */
const angular = {
  '@angular/core': {
    ...each('15.0.0 15.2.10', { ...needs({ tslib: '^2.3.0' }), ...peers({ rxjs: '^6.5.3 || ^7.4.0' }) }),
    ...each('18.0.0-rc.0 18.0.0 18.1.0-next.0 18.1.0 18.2.14', {
      ...needs({ tslib: '^2.3.0' }),
      ...peers({ rxjs: '^6.5.3 || ^7.4.0', 'zone.js': '~0.14.0' }),
    }),
  },
  '@ngrx/store': {
    ...each('15.0.0-rc.0 15.0.0 15.1.0 15.2.0 15.2.1 15.3.0 15.4.0', {
      ...needs({ tslib: '^2.0.0' }),
      ...peers({ '@angular/core': '^15.0.0', rxjs: '^6.5.3 || ^7.5.0' }),
    }),
    ...each('18.1.1', peers({ '@angular/core': '^18.0.0' })),
  },
  rxjs: each('6.6.7 7.8.2', needs({ tslib: '^2.1.0' })),
  tslib: each('2.8.1'),
  'zone.js': each('0.14.10'),
}

const FAILURES = {
  'a peer against a requirement': [
    { recharts: '2.10.3', react: '19' },
    { recharts: each('2.10.3', peers({ react: '^16 || ^17 || ^18' })), react: each('18.3.1 19.0.0') },
  ],
  'ngrx 15 on Angular 18': [{ '@angular/core': '18', '@ngrx/store': '15' }, angular],
  'a version that was not asked for goes unmentioned': [
    { host: '2.0.0', plug: '^1' },
    { host, plug },
  ],
  'no version matches': [{ host: '^1.5.0' }, { host: each('1.0.0') }],
  'a package that does not exist': [{ plug: '1' }, { plug }],
  'two dependents disagree': [
    { plug: '1', wrap: '1' },
    { host, plug, wrap: each('1.0.0', needs({ inner: '' })), inner: each('1.0.0', optionalPeers({ host: '>=2' })) },
  ],
  'every version fails in its own way': [
    { a: '*', host: '2' },
    { host, a: { '1.0.0': peers({ host: '^1' }), '1.1.0': peers({ host: '1.x' }), '2.0.0': peers({ host: '^3' }) } },
  ],
  'versions in lockstep': [
    { common: '^1', core: '2' },
    {
      common: each('1.0.0 1.0.1 1.1.0-rc.0 1.1.0 1.2.0 1.3.0', (core) => peers({ core })),
      core: each('1.0.0 1.0.1 1.1.0 1.2.0 1.3.0 2.0.0'),
    },
  ],
  'only a prerelease matches': [{ host: '>=3' }, { host: each('2.0.0 3.1.0-rc.1') }],
  'a prerelease ends the conflict': [
    { plug: '^1', host: '2' },
    { host, plug: { ...plug, '1.1.0-rc.1': peers({ host: '^2' }) } },
  ],
  'the date hides every match': [
    { host: '^1.5.0' },
    { host: { '1.0.0': {}, '1.5.0': { time: '2024-06-01T10:00:00Z' } } },
    { before: '2024-01-01' },
  ],
  'engines hides the way out': [
    { plug: '*', host: '2' },
    { host, plug: { ...plug, '2.0.0': { engines: { node: '>=22' } } } },
    { nodeVersion: '20.0.0' },
  ],
  'a constraint': [{ plug: '1' }, { host, plug }, { constraints: { host: '>=2' } }],
  'an override': [{ plug: '1' }, { host, plug }, { overrides: { host: '^3' } }],
  'a repository': [{ a: '1' }, { a: each('1.0.0', needs({ b: 'github:some/where' })) }],
  'a package that needs another version of itself': [{ a: '2' }, { a: each('1.0.0 2.0.0', needs({ a: '1' })) }],
  'an alias for a name that is taken': [
    { a: '1', host: '1' },
    { host, fork: host, a: each('1.0.0', needs({ host: 'npm:fork@1' })) },
  ],
  'text that a terminal would obey': [{ a: '1' }, { a: each('1.0.0', needs({ 'b\u001b[2J\n': '1' })) }],
}

test.each(Object.entries(FAILURES))('%s', (_, request) => {
  const { ok, explanation, fullExplanation, hints } = solveSync(...request)
  expect(ok).toBe(false)
  const hinted = hints.map(({ kind, message }) => `${kind}: ${message}`)
  expect([explanation, '', fullExplanation, '', ...hinted].join('\n').trimEnd()).toMatchSnapshot()
})

test('ngrx 15 on Angular 18 takes at most 6 lines, and its prerelease is not offered as a way out', () => {
  const { explanation, hints } = solveSync(...FAILURES['ngrx 15 on Angular 18'])
  expect(explanation.split('\n').length).toBeLessThanOrEqual(6)
  expect(hints).toEqual([])
})

test('the tree and the hints are data', () => {
  const { tree, hints } = solveSync(...FAILURES['engines hides the way out'])
  expect({ tree, hints }).toMatchSnapshot()
})
