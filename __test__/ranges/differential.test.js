'use strict'

// RANGE_CASES=1000000 makes this the long run, and RANGE_SEED picks other cases.

const { isDeepStrictEqual, inspect } = require('node:util')
const semver = require('semver')
const ours = require('../..')
const { hasCorpus } = require('../support/corpus')
const { corpusFiles, corpusPairs, corpusTexts, ownFiles } = require('./corpus-pairs')
const { MODES, generator } = require('./generate')

const CASES = Number(process.env.RANGE_CASES ?? 10_000)
const SEED = Number(process.env.RANGE_SEED ?? 1)

/** node-semver, with its objects turned into what this package returns. */
const reference = {
  ...semver,
  coerce: (...args) => semver.coerce(...args)?.version ?? null,
  parse(...args) {
    const parsed = semver.parse(...args)
    if (!parsed) return null
    const { major, minor, patch, prerelease, build, version, raw } = parsed
    return { major, minor, patch, prerelease, build, version, raw }
  },
  filterSatisfying: (versions, range, options) => versions.filter((it) => semver.satisfies(it, range, options)),
  satisfiesEach: (versions, ranges, options) => versions.map((it, at) => semver.satisfies(it, ranges[at], options)),
}

const NO_REFERENCE = Symbol('node-semver has no answer')

function outcome(library, name, args) {
  try {
    return library[name](...args.map((arg) => (Array.isArray(arg) ? [...arg] : arg)))
  } catch (error) {
    // Matching in node-semver crashes on a loose version that its added hyphen takes past the length limit.
    const isCrash = library === reference && /satisf/i.test(name) && error.message.includes('longer than')
    return isCrash ? NO_REFERENCE : { threw: error.name }
  }
}

/** Returns the answer that both give. `expect` would be too slow for millions of calls. */
function agree(name, ...args) {
  const [actual, expected] = [outcome(ours, name, args), outcome(reference, name, args)]
  if (actual === expected || expected === NO_REFERENCE || isDeepStrictEqual(actual, expected)) return actual
  throw new Error(`${name} of ${JSON.stringify(args)} is ${inspect(actual)}, not ${inspect(expected)}`)
}

function agreeOnVersion(text, mode) {
  for (const name of ['clean', 'parse', 'coerce']) agree(name, text, mode)
  agree('coerce', text, { ...mode, rtl: true })
  return agree('valid', text, mode)
}

// node-semver builds an error for each invalid input, and stack traces would be most of the running time.
const { stackTraceLimit } = Error
beforeAll(() => void (Error.stackTraceLimit = 0))
afterAll(() => void (Error.stackTraceLimit = stackTraceLimit))

describe.each(MODES)('with %j', (mode) => {
  const seed = SEED * MODES.length + MODES.indexOf(mode)
  const cases = CASES / MODES.length

  test('generated versions and ranges get the answers of node-semver', () => {
    const { anyVersion, anyRange } = generator(seed)
    const seen = { versions: 0, ranges: 0, matches: 0 }
    for (let count = 0; count < cases; count++) {
      const [version, range] = [anyVersion(), anyRange()]
      if (agreeOnVersion(version, mode)) seen.versions++
      if (agree('validRange', range, mode)) seen.ranges++
      if (agree('satisfies', version, range, mode)) seen.matches++
      agree('compare', version, anyVersion(), mode)
      agree('coerce', range, { ...mode, rtl: count % 2 === 0 })
    }
    // Both answers must be common, or agreeing would prove little.
    for (const count of Object.values(seen)) {
      expect(count / cases).toBeGreaterThan(0.05)
      expect(count / cases).toBeLessThan(0.95)
    }
  })

  test('generated lists get the answers of node-semver', () => {
    const { anyVersion, anyRange, several } = generator(seed)
    let picked = 0
    for (let count = 0; count < cases / 10; count++) {
      const [versions, range] = [several(12, anyVersion), anyRange()]
      for (const name of ['minSatisfying', 'filterSatisfying']) agree(name, versions, range, mode)
      if (agree('maxSatisfying', versions, range, mode)) picked++
      agree('satisfiesEach', versions, versions.map(anyRange), mode)
      agree('sort', versions, mode)
      agree(
        'sort',
        versions.filter((version) => semver.valid(version, mode)),
        mode,
      )
    }
    expect(picked).toBeGreaterThan(cases / 100)
  })

  test('arguments of any type get the answers of node-semver', () => {
    const values = [undefined, null, 0, 1, 1.5, NaN, true, false, '', '1.2.3', '*', 'no', {}, [], ['1.2.3'], () => {}]
    values.push({ version: '1.2.3' }, [undefined, '2.0.0', '1.0.0'], [null, '1.0.0'], [7, '1.0.0'], ['no'])
    expect(() => {
      for (const a of values) {
        agreeOnVersion(a, mode)
        for (const name of ['validRange', 'sort']) agree(name, a, mode)
        agree('satisfies', '=01.2.3', '1.x', a)
        for (const b of values) {
          for (const name of ['satisfies', 'compare', 'maxSatisfying', 'minSatisfying']) agree(name, a, b, mode)
        }
      }
    }).not.toThrow()
  })
})

function agreeOnAllIn(files, atLeast) {
  const pairs = [...new Map(corpusPairs(files).map((pair) => [pair.join('\n'), pair])).values()]
  const texts = [...new Set([...corpusTexts(files), ...pairs.flat()])]
  const versions = texts.filter((text) => semver.valid(text))
  const { pick } = generator(SEED)
  for (const mode of MODES) {
    for (const [version, range] of pairs) agree('satisfies', version, range, mode)
    for (const text of texts) {
      agreeOnVersion(text, mode)
      agree('validRange', text, mode)
      agree('satisfies', pick(versions), text, mode)
    }
  }
  agree('sort', versions)
  expect(Math.min(pairs.length, versions.length)).toBeGreaterThan(atLeast)
}

test('every version and range in our own lockfiles gets the answers of node-semver', () =>
  agreeOnAllIn(ownFiles(), 300))
;(hasCorpus ? test : test.skip)('so does every one in the corpus', () => agreeOnAllIn(corpusFiles(), 1000))

test('rare shapes get the answers of node-semver', () => {
  const texts = [
    '1.2.34.5',
    '1.2.3-',
    '1.2.3*',
    '>=*1.2.3',
    'a * b',
    '* b',
    '1.0.0-dev = 1.0.0-dev',
    '~ +b 1',
    '>=0.0.0*',
  ]
  texts.push(`<=0.${'1'.repeat(30)}`, `>${'9'.repeat(21)}`, '0.2.2+1a\ufeff', `1.1.0-a.0-${'1'.repeat(260)}`)
  expect(() => {
    for (const mode of MODES) {
      for (const text of texts) {
        agreeOnVersion(text, mode)
        agree('validRange', text, mode)
      }
    }
  }).not.toThrow()
})

test('a loose version that outgrows the length limit still matches, where node-semver throws', () => {
  const [range, mode] = [`>=1.0.0${'a'.repeat(251)}`, { loose: true, includePrerelease: true }]
  expect(() => semver.satisfies('2.0.0', range, mode)).toThrow('longer than')
  expect(ours.satisfies('2.0.0', range, mode)).toBe(true)
  const excluding = () => new ours.Range(`3 ||${range} !=2`, { ...mode, extended: true })
  expect(excluding).toThrow('a version longer than 256 characters at position 4')
})
