'use strict'

const { checkPeers, peerDependenciesOf, satisfiesPeers } = require('../..')
const { failure, optionalPeers, peers } = require('./helpers')

const host = (version, resolved) => [{ name: 'host', version, resolved }]
const TARBALL = 'https://files.example/host/-/host-1.0.0.tgz'
const COMMIT = 'a'.repeat(40)
const GIT = `git+ssh://git@github.com/owner/host.git#${COMMIT}`

test.each([
  ['^4.0.0', '4.1.1', true],
  ['^17.0.0', '18.2.0', false],
  ...['*', '', ' * '].flatMap((any) => [
    [any, '1.0.0-rc.1', true],
    [any, undefined, true],
  ]),
  ['x', '1.0.0-rc.1', false],
  ['>=0.0.0', '1.0.0-rc.1', false],
  ['x', undefined, false],
  ['^1.0.0', '1.5.0-rc.1', false],
  ['^1.5.0-rc.0', '1.5.0-rc.1', true],
  ['>=01.0.0', '1.2.3', true],
  ['^1', 'v1.2.3', true],
  ['^1', 'not a version', false],
  ['npm:other@^1', '1.0.0', true],
  ['npm:@scope/other@^2', '1.0.0', false],
  ['workspace:*', '1.0.0', false],
  ['workspace:^1', '1.0.0', false],
  ['catalog:', '1.0.0', false],
  ['^^', '1.0.0', false],
])('the spec %j with version %j is %j', (spec, version, met) => {
  expect(satisfiesPeers(peers({ host: spec }), host(version))).toBe(met)
})

test.each([
  ['latest', TARBALL, true],
  ['beta', TARBALL, true],
  ['latest', undefined, false],
  ['latest', GIT, false],
  [TARBALL, TARBALL, true],
  [TARBALL, TARBALL.replace('files', 'other'), false],
  [TARBALL, undefined, false],
  ['github:owner/host', GIT, true],
  ['owner/host', GIT, true],
  ['github:fork/host', GIT, false],
  [`github:owner/host#${COMMIT}`, GIT, true],
  [`github:owner/host#${'b'.repeat(40)}`, GIT, false],
  ['github:owner/host#semver:^1', GIT, true],
  ['github:owner/host#semver:^2', GIT, false],
  ['github:fork/host#semver:^1', GIT, false],
  ['file:vendor/host.tgz', 'file:vendor/host.tgz', true],
  ['file:vendor/host.tgz', 'file:vendor/other.tgz', false],
  ['file:../host', TARBALL, false],
])('the spec %j with a copy from %j is %j', (spec, resolved, met) => {
  expect(satisfiesPeers(peers({ host: spec }), host('1.0.0', resolved))).toBe(met)
})

test('a required peer must be there, and an optional one may be absent but not wrong', () => {
  expect(satisfiesPeers({}, [])).toBe(true)
  expect(satisfiesPeers(peers({ host: '*' }), [])).toBe(false)
  expect(satisfiesPeers(optionalPeers({ host: '^1' }), [])).toBe(true)
  expect(satisfiesPeers(optionalPeers({ host: '^1' }), host('2.0.0'))).toBe(false)
  expect(satisfiesPeers(optionalPeers({ host: '^1' }), host('2.0.0'), { tolerateOptional: true })).toBe(true)
})

test('acceptDependencies is a second spec', () => {
  const pkg = { ...peers({ host: '^1' }), acceptDependencies: { host: '^2' } }
  expect(['1.0.0', '2.0.0', '3.0.0'].map((version) => satisfiesPeers(pkg, host(version)))).toEqual([true, true, false])
})

test('of two packages with one name the first counts', () => {
  expect(satisfiesPeers(peers({ host: '^1' }), [...host('2.0.0'), ...host('1.0.0')])).toBe(false)
})

test('peers are listed as declared, without those that npm takes for dependencies', () => {
  const pkg = {
    peerDependencies: { zeta: '^1', own: '^1', alpha: '^2' },
    peerDependenciesMeta: { alpha: { optional: true }, 'meta-only': { optional: true } },
    dependencies: { own: '1.0.0' },
    devDependencies: { zeta: '1.0.0' },
  }
  expect(peerDependenciesOf(pkg)).toStrictEqual([
    { name: 'zeta', range: '^1', optional: false },
    { name: 'alpha', range: '^2', optional: true },
  ])
  expect(peerDependenciesOf({ peerDependencies: null, dependencies: ['odd'] })).toStrictEqual([])
})

test('a report says what was found', () => {
  const pkg = { name: 'plug', version: '3.0.0', ...peers({ host: '^1', absent: '*' }) }
  const common = {
    dependent: { name: 'plug', version: '3.0.0' },
    optional: false,
    workspaces: ['.'],
    path: ['plug@3.0.0'],
  }
  expect(checkPeers(pkg, host('2.0.0'))).toMatchObject({
    ok: false,
    packages: 1,
    warnings: [],
    ignored: [],
    problems: [
      { ...common, kind: 'missing', peer: 'absent', range: '*', found: null },
      { ...common, kind: 'mismatch', peer: 'host', range: '^1', found: '2.0.0' },
    ],
  })
})

const circular = {}
circular.self = circular

test.each([
  [() => peerDependenciesOf(), /pkg must be/],
  [() => peerDependenciesOf([]), /pkg must be/],
  [() => peerDependenciesOf(circular), /plain data/],
  [() => satisfiesPeers({ peerDependencies: ['host'] }, []), /"peerDependencies" must be an object/],
  [() => satisfiesPeers({}, {}), /installed must be an array/],
  [() => satisfiesPeers({}, [null]), /invalid installed/],
  [() => satisfiesPeers({}, [{ version: '1.0.0' }]), /name/],
  [() => satisfiesPeers({}, [{ name: 'host', version: 1 }]), /expected a string/],
  [() => checkPeers({}, [], 'strict'), /options must be/],
  [() => checkPeers({}, [], { ignor: [] }), /did you mean "ignore"/],
])('wrong argument %# is named', (call, message) => {
  const error = failure(call)
  expect(error).toBeInstanceOf(TypeError)
  expect(error).toMatchObject({ code: 'ERR_INVALID_ARG', message: expect.stringMatching(message) })
})
