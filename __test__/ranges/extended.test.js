'use strict'

const semver = require('semver')
const { Range, satisfies, simplify, validRange } = require('../..')
const { MODES, generator } = require('./generate')

const extended = { extended: true }

test.each([
  ['==1.2.3', '1.2.3'],
  ['== 1.2.3', '1.2.3'],
  ['==1.2.x', '~1.2.0'],
  ['!=1.2.3', '<1.2.3 || >=1.2.4'],
  ['!1.2.3', '<1.2.3 || >=1.2.4'],
  ['! 1.2.3', '<1.2.3 || >=1.2.4'],
  ['!= v1.2.3', '<1.2.3 || >=1.2.4'],
  ['!=1.2.x', '<1.2.0 || >=1.3.0'],
  ['!1', '<1.0.0 || >=2.0.0'],
  ['!=*', '<0.0.0-0'],
  ['>=1.0.0, <2.0.0', '^1.0.0'],
  ['>=1.0.0,<2.0.0,!=1.5.x', '>=1.0.0 <1.5.0 || ^1.6.0'],
  ['>1.0.0 <2.0.0 || >3.0.0 !4.2.1', '^1.0.1 || >=3.0.1 <4.2.1 || >=4.2.2'],
  ['!=1.0.0 || ==1.0.0 || 2.0.0-a', '<2.0.0 || 2.0.0-a || >=2.0.0'],
])('%s means %s', (range, plain) => {
  expect(simplify(range, extended)).toBe(plain)
  expect(simplify(semver.validRange(validRange(range, extended)))).toBe(plain)
})

test.each(['==1.2.3', '!=1.2.3', '!1.2.3', '>=1.0.0, <2.0.0'])('%s needs the option', (range) => {
  expect(validRange(range)).toBeNull()
})

test.each([
  [',', 0],
  ['>=1,', 3],
  ['>=1,,<2', 4],
  ['!=', 2],
  ['>=1, != 1.y', 10],
  ['!^1', 1],
  ['!=1.x.3', 6],
])('%j fails at %i', (range, position) => {
  expect(() => new Range(range, extended)).toThrow(expect.objectContaining({ position }))
})

test('a compiled range stays in its dialect', () => {
  expect(satisfies('1.2.4', new Range('!=1.2.3', extended))).toBe(true)
})

describe.each(MODES)('with %j', (mode) => {
  const { tidy, pick } = generator(7)

  test('npm ranges keep their meaning', () => {
    for (let count = 0; count < 500; count++) {
      const range = tidy.range()
      expect(validRange(range, { ...mode, ...extended })).toBe(semver.validRange(range, mode))
    }
  })

  test('"not" is below or above', () => {
    for (let count = 0; count < 500; count++) {
      const [rest, hole] = [pick(['>=', '<', '^']) + tidy.version(), tidy.version()]
      const spelledOut = simplify(`${rest} <${hole} || ${rest} >${hole}`, mode)
      expect(simplify(`${rest}, !=${hole}`, { ...mode, ...extended })).toBe(spelledOut)
    }
  })

  test('a wildcard excludes its prereleases too', () => {
    expect(satisfies('1.2.0-b', '>=1.2.0-a !=1.2.x', { ...mode, ...extended })).toBe(false)
    expect(satisfies('1.3.0-b', '>=1.3.0-a !=1.2.x', { ...mode, ...extended })).toBe(true)
  })
})
