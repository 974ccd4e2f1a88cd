'use strict'

// What the loopback registry holds for the tests that run real package managers.

const one = (fields = {}) => ({ '1.0.0': fields })
const two = { '1.0.0': {}, '2.0.0': {} }
const needs = (peerDependencies, fields) => one({ peerDependencies, ...fields })
const mayUse = (peers) =>
  needs(peers, {
    peerDependenciesMeta: Object.fromEntries(Object.keys(peers).map((name) => [name, { optional: true }])),
  })

/** A version and a range on which the managers' prerelease rules differ. */
const PRERELEASES = [
  ['1.0.0-rc.1', '*'],
  ['1.0.0-rc.1', 'x'],
  ['1.5.0-rc.1', '^1.0.0'],
  ['2.0.0-rc.1', '^2.0.0'],
  ['2.0.0-rc.1', '^2'],
  ['2.0.0-rc.1', '<2.0.0'],
  ['2.0.0-alpha.1', '^2.0.0-beta.1'],
  ['2.0.0-rc.1', '^1.0.0'],
  ['1.2.3', '>=01.0.0'],
]

const PACKAGES = {
  host: { '1.0.0': {}, '1.0.1': {}, '1.0.2': {}, '2.0.0': {}, '2.1.0': {} },
  old: needs({ host: '^1' }),
  '@scope/old': needs({ host: '^1' }),
  wide: needs({ host: '^1 || ^2' }),
  tester: needs({ host: '^1' }),
  plug: needs({ host: '^1' }),
  wrap: one({ dependencies: { plug: '1.0.0' } }),

  lang: two,
  helper: mayUse({ lang: '^1' }),
  'meta-only': one({ peerDependenciesMeta: { lang: { optional: true } } }),
  elsewhere: one({ os: ['aix'] }),
  tool: one({ dependencies: { elsewhere: '1.0.0' }, optionalDependencies: { elsewhere: '1.0.0' } }),
  css: { '8.4.0': {}, '8.5.0': {} },
  styler: needs({ css: '^8' }, { dependencies: { css: '8.4.0' } }),
  both: needs({ lang: '^1' }, { dependencies: { lang: '1.0.0' } }),

  unasked: one(),
  lonely: needs({ unasked: '^1' }),
  motor: two,
  engine: two,
  driver: mayUse({ engine: '^2' }),
  mechanic: mayUse({ motor: '^2' }),
  gift: two,
  leaf: needs({ gift: '^1' }),
  middle: one({ dependencies: { leaf: '1.0.0' } }),
  grand: one({ dependencies: { middle: '1.0.0', gift: '1.0.0' } }),
  ping: needs({ lang: '^2' }, { dependencies: { pong: '1.0.0' } }),
  pong: needs({ lang: '^2' }, { dependencies: { ping: '1.0.0' } }),
  stray: two,
  keeper: one({ dependencies: { stray: '1.0.0' } }),
  seeker: mayUse({ stray: '^2' }),

  inner: needs({ host: '^1' }),
  bundler: one({
    dependencies: { inner: '1.0.0' },
    bundleDependencies: ['inner'],
    bundled: [{ name: 'inner', version: '1.0.0', peerDependencies: { host: '^1' } }],
  }),

  plain: one(),
  // The built-in extensions of Yarn and pnpm give this one a peer.
  'react-color': { '2.19.0': {} },
  'by-alias': mayUse({ host: 'npm:host@^1' }),
  'by-tag': mayUse({ host: 'latest' }),

  ...Object.fromEntries(
    PRERELEASES.flatMap(([version, range], row) => [
      [`pre${row}`, { [version]: {} }],
      [`row${row}`, mayUse({ [`pre${row}`]: range })],
    ]),
  ),
}

module.exports = { PACKAGES, PRERELEASES }
