'use strict'

const semver = require('semver')
const ours = require('../..')
const { generator } = require('./generate')

const { Range } = ours

function errorOf(job) {
  try {
    job()
  } catch (error) {
    return error
  }
  throw new Error('nothing was thrown')
}

describe('a parse error', () => {
  test.each([
    ['^1.2.y', 5, 'unexpected "y"'],
    ['>=1.0.0 <2.0.0 || banana', 18, 'unexpected "b"'],
    ['  >=  1.0.0+build \t <  2.0.0?', 28, 'unexpected "?"'],
    ['1.2. 3', 4, 'unexpected " "'],
    ['>=', 2, 'unexpected end'],
    ['1 | 2', 2, 'unexpected "|"'],
    ['1.0.0 - 2.y', 10, 'unexpected "y"'],
    ['=1.0.0 - 2', 0, 'unexpected "="'],
    ['^1.02.3', 3, 'a number with a leading zero'],
    ['1.0.0-rc.01', 9, 'a number with a leading zero'],
    ['1.x.3', 4, 'a number after a wildcard'],
    ['1 || ^9007199254740991', 6, 'a version that reaches beyond 9007199254740991'],
    ['1 - 9007199254740991', 4, 'a version that reaches beyond 9007199254740991'],
    ['\u3000^1.é', 4, 'unexpected "é"'],
  ])('in %j points at %i', (range, position, cause) => {
    const error = errorOf(() => new Range(range))
    expect(error).toBeInstanceOf(TypeError)
    expect(error).toMatchObject({ code: 'ERR_INVALID_RANGE', position })
    expect(error.message).toContain(`${cause} at position ${position}`)
  })

  test('points at a foreign character wherever it is put', () => {
    const { tidy, pick } = generator(3)
    for (let count = 0; count < 500; count++) {
      const range = tidy.range()
      const position = pick([...range.matchAll(/\d/g)])?.index ?? 0
      const broken = `${range.slice(0, position)}?${range.slice(position)}`
      if (!/\+[^ |]*\?/.test(broken))
        expect([broken, errorOf(() => new Range(broken)).position]).toEqual([broken, position])
    }
  })

  test('in loose mode points at the first skipped word', () => {
    expect(errorOf(() => new Range(' ^a || b', true)).position).toBe(2)
  })

  test('quotes only the surroundings, and nothing that a terminal would obey', () => {
    const { message } = errorOf(() => new Range(`${'1 '.repeat(5000)}\x1b[2J${' 1'.repeat(5000)}`))
    expect(message).toMatch(/^invalid range "\.\.\..{80,90}\.\.\.": unexpected "\\u001b" at position 10000$/)
  })
})

test.each([
  ['compare', ['1.0.0', 'one'], 'ERR_INVALID_VERSION', 'invalid version "one"'],
  ['sort', [['1.0.0', '1\0']], 'ERR_INVALID_VERSION', 'invalid version "1\\u0000"'],
  ['parse', ['one', false, true], 'ERR_INVALID_VERSION', 'invalid version "one"'],
  ['clean', [null], 'ERR_INVALID_ARG', 'version must be a string, but got null'],
  ['satisfies', [1, '*'], 'ERR_INVALID_ARG', 'version must be a string, but got number'],
  ['maxSatisfying', ['1.0.0', '*'], 'ERR_INVALID_ARG', 'versions must be an array, but got string'],
  ['satisfiesEach', [['1.0.0'], []], 'ERR_INVALID_ARG', 'versions and ranges must be equally long, but got 1 and 0'],
  ['union', ['1', 2], 'ERR_INVALID_ARG', 'range must be a string, but got number'],
  ['subset', ['1', '^?'], 'ERR_INVALID_RANGE', 'invalid range "^?": unexpected "?" at position 1'],
  ['minVersion', ['?'], 'ERR_INVALID_RANGE', 'invalid range "?": unexpected "?" at position 0'],
])('%s of %j throws a TypeError with %s', (name, args, code, message) => {
  const error = errorOf(() => ours[name](...args))
  expect(error).toBeInstanceOf(TypeError)
  expect(error).toMatchObject({ code, message })
})

test.each([' ^1.2  ||  3.x ', '*', '>=1.0.0-a'])('a Range of %j looks like that of node-semver', (text) => {
  const view = (range) => [range.raw, range.range, range.format(), `${range}`, range.loose, range.test('1.5.0-b')]
  for (const options of [undefined, true, { includePrerelease: true }]) {
    expect(view(new Range(text, options))).toEqual(view(new semver.Range(text, options)))
  }
})

test.each([
  ['this package', ours],
  ['node-semver', semver],
])('objects from %s stand for their text', (_, maker) => {
  const [low, high, range] = [maker.parse('1.2.3+b'), maker.parse('v1.9.0'), new maker.Range('^1')]
  expect([ours.valid(high), ours.coerce(high), ours.validRange(range)]).toEqual(['1.9.0', '1.9.0', '>=1.0.0 <2.0.0-0'])
  expect(ours.parse(low)).toBe(low)
  expect(ours.compare(low, high)).toBe(-1)
  expect(ours.sort([high, low, '1.2.3+a'])).toEqual(['1.2.3+a', low, high])
  expect(ours.satisfiesEach([low, null, '2.0.0'], [range, range, range])).toEqual([true, false, false])
  expect(ours.maxSatisfying(new Set([low, high]), range)).toBe(high)
  expect(ours.intersect(range, '>=1.5')).toBe('^1.5.0')
  expect(new Range(range).test(low)).toBe(true)
  expect([new Range('1.5').intersects(range), new Range('2').intersects(range)]).toEqual([true, false])
})

test('sort works in place, and results belong to the realm of the caller', () => {
  const versions = ['1.10.0', '1.2.0']
  expect(ours.sort(versions)).toBe(versions)
  expect(versions).toStrictEqual(['1.2.0', '1.10.0'])
  expect(ours.satisfiesEach([], [])).toStrictEqual([])
  expect(ours.filterSatisfying(versions, '~1.2')).toStrictEqual(['1.2.0'])
  expect(ours.parse('1.0.0-a.1').prerelease).toStrictEqual(['a', 1])
})

test('no text is cut short or narrowed on its way to the addon', () => {
  for (let padding = 0; padding < 300; padding++) {
    expect(ours.satisfies('2.0.0', `1${' '.repeat(padding)}||2`)).toBe(true)
    expect(ours.satisfies('2.0.0', `2${' '.repeat(padding)}?`)).toBe(false)
  }
  // The low byte of this letter is the digit 1.
  expect(ours.valid('\u0131.0.0')).toBeNull()
  expect(ours.satisfiesEach(['1.0.0\x001.0.0', '1.0.0', '2.0.0'], ['*', '1 \0', '1'], true)).toEqual([
    false,
    true,
    false,
  ])
})

// A parser that took quadratic time would need hours for these. The benchmark measures the growth.
test.each(['1 ', '>= ', 'v', '= ', '1', '1.', '+a', '~ ', '1 - ', '||', '? ', '!1.0.0-a,', '\u3000'])(
  'half a million times %j is read to the end',
  (piece) => {
    expect(ours.satisfies('7.0.0', `${piece.repeat(500_000)} ? || 7`, { loose: true, extended: true })).toBe(true)
  },
)
