'use strict'

const semver = require('semver')
const ours = require('../..')
const { MODES, generator } = require('./generate')

const CASES = Number(process.env.RANGE_CASES ?? 10_000) / 50
const MAX = Number.MAX_SAFE_INTEGER
const NOTHING = '<0.0.0-0'

/**
 * Every version at which one of the ranges can start or stop matching, in order. Between two of them nothing changes,
 * so ranges that agree on these agree everywhere.
 */
function witnesses(ranges) {
  const texts = new Set(['0.0.0-0', '0.0.0'])
  for (const { semver: bound } of ranges.flatMap((range) => range.set.flat())) {
    if (!bound.version) continue
    const { major, minor, patch, version } = bound
    const releases = [
      [major, minor, patch],
      [major, minor, patch + 1],
      [major, minor + 1, 0],
      [major + 1, 0, 0],
    ]
    for (const release of releases) texts.add(release.join('.')).add(`${release.join('.')}-0`)
    if (bound.prerelease.length > 0) texts.add(version).add(`${version}.0`)
  }
  return [...texts].flatMap((text) => semver.parse(text) ?? []).sort((a, b) => a.compare(b))
}

/** Checks each operation on two ranges against how node-semver reads the operands and the result. */
function expectExact(a, b, mode) {
  const read = (text) => new semver.Range(text, mode)
  const [left, right, everything] = [a, b, '*'].map(read)
  const operations = [
    ['intersect', ours.intersect(a, b, mode), (version) => left.test(version) && right.test(version)],
    ['union', ours.union(a, b, mode), (version) => left.test(version) || right.test(version)],
    ['difference', ours.difference(a, b, mode), (version) => left.test(version) && !right.test(version)],
    ['complement', ours.complement(a, mode), (version) => everything.test(version) && !left.test(version)],
    ['simplify', ours.simplify(a, mode), (version) => left.test(version)],
  ]
  const versions = witnesses([left, right, ...operations.map(([, text]) => read(text))])
  const faults = operations.flatMap(([name, text, belongs]) => {
    const result = read(text)
    const wrong = versions.find((version) => result.test(version) !== belongs(version))
    if (wrong) return `${name} gives ${text}, which is wrong about ${wrong}`
    return ours.simplify(text, mode) === text ? [] : `${name} gives ${text}, which is not canonical`
  })
  const members = versions.filter((version) => left.test(version))
  const [intersects, subset] = [ours.intersects(a, b, mode), ours.subset(a, b, mode)]
  expect({ a, b, faults, intersects, subset, least: ours.minVersion(a, mode) }).toEqual({
    a,
    b,
    faults: [],
    intersects: members.some((version) => right.test(version)),
    subset: members.every((version) => right.test(version)),
    least: members[0]?.version ?? null,
  })
}

describe.each(MODES)('with %j', (mode) => {
  const { tidy } = generator(Number(process.env.RANGE_SEED ?? 1) * MODES.length + MODES.indexOf(mode))

  test('node-semver reads every result as exactly the right set', () => {
    for (let count = 0; count < CASES; count++) expectExact(tidy.range(), tidy.range(), mode)
  })

  test('results are exact at the ends of the order and at the size limits', () => {
    const longest = `1.0.0-${'a'.repeat(250)}`
    const edges = ['*', NOTHING, '0.0.0', '0.0.0-0', '<0.0.0-b', '>=0.0.0-a', '0.0.0-a || 0.0.0-c', '>=1.0.0-0 <1.0.0']
    edges.push(`>1.0.${MAX}`, `<=1.${MAX}.${MAX}`, `${MAX}.${MAX}.${MAX}`, `>=${MAX}.0.0`, '1.0.0-a', '<1 || >=1')
    for (const a of edges) for (const b of edges) expectExact(a, b, mode)
    for (const a of [longest, `<=${longest}`, `>${longest}`]) {
      for (const text of [ours.simplify(a, mode), ours.difference('^1.0.0-0', a, mode)]) {
        expect(semver.validRange(text, mode)).not.toBeNull()
      }
    }
  })

  test('equal sets give equal text', () => {
    const [and, or, without] = [ours.intersect, ours.union, ours.difference].map((it) => (a, b) => it(a, b, mode))
    for (let count = 0; count < CASES; count++) {
      const [a, b, c] = [tidy.range(), tidy.range(), tidy.range()]
      expect(or(without(a, b), and(b, a))).toBe(ours.simplify(a, mode))
      expect(and(a, or(b, c))).toBe(or(and(c, a), and(a, b)))
      expect(without(a, or(b, c))).toBe(and(without(a, c), without(a, b)))
    }
  })
})

test.each([
  ['union', ['^2.0.0', '^1.2.0'], '^1.2.0 || ^2.0.0'],
  ['union', ['*', '1.0.0-a'], '<1.0.0 || 1.0.0-a || >=1.0.0'],
  ['intersect', ['^16.8 || ^17 || ^18', '>=17'], '^17.0.0 || ^18.0.0'],
  ['intersect', ['^1.0.0', '>=1.5.0-a'], '^1.5.0'],
  ['intersect', ['^1', '^2'], NOTHING],
  ['difference', ['^1.0.0', '1.2.3'], '>=1.0.0 <1.2.3 || ^1.2.4'],
  ['complement', ['^1.0.0'], '<1.0.0 || >=2.0.0'],
  ['complement', [NOTHING], '*'],
  ['simplify', ['>=1.2.3 <1.3.0'], '~1.2.3'],
  ['simplify', ['>=0.2.3 <0.3.0-0'], '^0.2.3'],
  ['simplify', ['>=1.0.0-rc.1 <2'], '^1.0.0-rc.1'],
  ['simplify', ['>=1.2.3 <=1.2.3'], '1.2.3'],
  ['simplify', ['>=1 <20'], '>=1.0.0 <20.0.0'],
  ['simplify', ['^1.2.0 || ^2', { includePrerelease: true }], '^1.2.0 || 2.x'],
  ['simplify', ['>1.0.0 <=1.5.0', { includePrerelease: true }], '>1.0.0 <=1.5.0'],
])('%s of %j is written %s', (name, args, text) => {
  expect(ours[name](...args)).toBe(text)
})

test.each([
  ['intersects', ['^3.1.0-rc.1', '3.1.0-rc.1'], true],
  ['intersects', ['>=4.0.0 <5.0.0', '^5.0.0-0'], false],
  ['intersects', ['<0.0.0-m', '>=0.0.0-c'], true],
  ['intersects', ['>1.0.0', '<1.0.1'], false],
  ['subset', ['>=3.1.0', '^3.1.0 || >=4'], true],
  ['minVersion', ['>=0.0.0-0'], '0.0.0-0'],
  ['minVersion', ['>1.0.0', { includePrerelease: true }], '1.0.1-0'],
  ['minVersion', ['>2 <1 || >=5'], '5.0.0'],
])('%s of %j is %s, where node-semver is wrong', (name, args, answer) => {
  expect(ours[name](...args)).toBe(answer)
  expect(String(semver[name](...args))).not.toBe(String(answer))
})

test('ranges that share only prereleases intersect with includePrerelease', () => {
  expect(ours.intersects('>=4.0.0 <5.0.0', '^5.0.0-0', { includePrerelease: true })).toBe(true)
  expect(ours.intersects('>1.0.0', '<1.0.1', { includePrerelease: true })).toBe(true)
})
