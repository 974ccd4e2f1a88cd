'use strict'

// Turns node-semver's forgiving arguments into the strings and bits that the addon takes. `index.d.ts` has the types
// that users see; here arguments are `unknown`, because bad ones have defined answers too.

/** @import { ParsedVersion } from './generated' */

const { codedError, invalidArgument, isObject, unwrap } = require('./errors')
const native = require('./native')
const { pack } = require('./pack')

const textSatisfies = native.createSatisfies()

const LOOSE = 1
const INCLUDE_PRERELEASE = 2
const EXTENDED = 4

/** How the addon marks a match in a string of answers. */
const MATCH = '1'.charCodeAt(0)
const MAX_QUOTED_LENGTH = 80

/** @param {unknown} options */
function flagsOf(options) {
  if (!options) return 0
  if (typeof options !== 'object') return LOOSE
  const { loose, includePrerelease, extended } = /** @type {Record<string, unknown>} */ (options)
  return (loose ? LOOSE : 0) | (includePrerelease ? INCLUDE_PRERELEASE : 0) | (extended ? EXTENDED : 0)
}

/**
 * A result of `parse`, ours or node-semver's.
 * @param {unknown} value
 * @returns {value is ParsedVersion}
 */
function isParsed(value) {
  return isObject(value) && typeof value.version === 'string' && Array.isArray(value.prerelease)
}

/** @param {unknown} version */
function versionText(version) {
  if (typeof version === 'string') return version
  if (!isParsed(version)) throw invalidArgument('version', 'a string', version)
  return version.build?.length ? `${version.version}+${version.build.join('.')}` : version.version
}

/**
 * As in node-semver, a missing version matches nothing, while one of the wrong type is an error.
 * @param {unknown} version
 */
const candidateText = (version) => (version ? versionText(version) : '')

/**
 * The text of a string or of a `Range`, ours or node-semver's.
 * @param {unknown} range
 * @returns {string | null}
 */
function rangeText(range) {
  if (typeof range === 'string') return range
  if (range instanceof Range) return range.extended ? range.range : range.raw
  return isObject(range) && typeof range.raw === 'string' && Array.isArray(range.set) ? range.raw : null
}

/**
 * @param {unknown} range
 * @param {number} flags
 */
function validRangeText(range, flags) {
  const text = rangeText(range)
  return text !== null && native.isRange(text, flags) ? text : null
}

/**
 * @param {unknown} range
 * @param {number} flags
 */
function compile(range, flags) {
  const text = rangeText(range)
  if (text === null) throw invalidArgument('range', 'a string', range)
  const compiled = native.compileRange(text, flags)
  if (!('position' in compiled)) return { text, compiled }
  throw Object.assign(codedError('ERR_INVALID_RANGE', compiled.message), { position: compiled.position })
}

/**
 * The error for the first of `texts` that is not a version.
 * @param {string[]} texts
 * @param {number} flags
 */
function invalidVersion(texts, flags) {
  const text = texts.find((candidate) => native.validVersion(candidate, flags) === null) ?? ''
  const quoted = text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}...` : text
  return codedError('ERR_INVALID_VERSION', `invalid version "${require('./printable').printable(quoted)}"`)
}

/**
 * @param {unknown} list
 * @param {string} name
 * @returns {unknown[]}
 */
function arrayOf(list, name) {
  if (Array.isArray(list)) return list
  if (isObject(list) && typeof list.forEach === 'function' && typeof list.values === 'function') {
    return Array.from(list.values())
  }
  throw invalidArgument(name, 'an array', list)
}

/** @param {unknown[]} list */
const packCandidates = (list) => /** @type {Buffer} */ (pack(list) ?? pack(Array.from(list, candidateText)))

/** @type {(version: unknown, options?: unknown, throwErrors?: boolean) => ParsedVersion | null} */
function parse(version, options, throwErrors = false) {
  if (isParsed(version)) return version
  if (typeof version !== 'string' && !throwErrors) return null
  const [text, flags] = [versionText(version), flagsOf(options)]
  /** @type {ParsedVersion | null} */
  const parsed = unwrap(native.parseVersion(text, flags))
  if (parsed === null && throwErrors) throw invalidVersion([text], flags)
  return parsed
}

/** @type {(version: unknown, options?: unknown) => string | null} */
function valid(version, options) {
  if (typeof version === 'string') return native.validVersion(version, flagsOf(options))
  return isParsed(version) ? version.version : null
}

/** @type {(version: unknown, options?: unknown) => string | null} */
function clean(version, options) {
  if (typeof version !== 'string') throw invalidArgument('version', 'a string', version)
  return native.cleanVersion(version, flagsOf(options))
}

/** @type {(text: unknown, options?: unknown) => string | null} */
function coerce(text, options) {
  if (typeof text !== 'string' && typeof text !== 'number') return valid(text)
  return native.coerceVersion(String(text), flagsOf(options), isObject(options) && Boolean(options.rtl))
}

/** @type {(a: unknown, b: unknown, options?: unknown) => number} */
function compare(a, b, options) {
  const flags = flagsOf(options)
  const order = native.compareVersions(versionText(a), versionText(b), flags)
  if (order === null) throw invalidVersion([a, b].map(versionText), flags)
  return order
}

/** @type {(list: unknown, options?: unknown) => unknown[]} */
function sort(list, options) {
  if (!Array.isArray(list)) throw invalidArgument('versions', 'an array', list)
  // As `Array.prototype.sort` does, put `undefined` last, and never look at an only item.
  const items = list.filter((item) => item !== undefined)
  const [texts, flags] = [items.length > 1 ? items.map(versionText) : [], flagsOf(options)]
  const order = items.length > 1 ? native.sortVersions(packCandidates(texts), flags) : [0]
  if (order === null) throw invalidVersion(texts, flags)
  for (let index = 0; index < list.length; index++) list[index] = items[order[index]]
  return list
}

/** @type {(range: unknown, options?: unknown) => string | null} */
function validRange(range, options) {
  const text = rangeText(range)
  const normalised = text === null ? null : native.normaliseRange(text, flagsOf(options))
  return normalised === '' ? '*' : normalised
}

/** @type {(version: unknown, range: unknown, options?: unknown) => boolean} */
function satisfies(version, range, options) {
  const flags = flagsOf(options)
  if (typeof version === 'string' && typeof range === 'string') return textSatisfies(version, range, flags)
  const text = validRangeText(range, flags)
  return text !== null && textSatisfies(candidateText(version), text, flags)
}

/** @type {(versions: unknown, ranges: unknown, options?: unknown) => boolean[]} */
function satisfiesEach(versions, ranges, options) {
  const [left, right] = [arrayOf(versions, 'versions'), arrayOf(ranges, 'ranges')]
  if (left.length !== right.length) {
    const counts = `${left.length} and ${right.length}`
    throw codedError('ERR_INVALID_ARG', `versions and ranges must be equally long, but got ${counts}`)
  }
  const [packedLeft, packedRight] = [pack(left), pack(right)]
  if (!packedLeft || !packedRight) return Array.from(left, (version, at) => satisfies(version, right[at], options))
  const marks = native.satisfiesEach(packedLeft, packedRight, flagsOf(options))
  // oxlint-disable-next-line unicorn/no-new-array -- filling an array of known length is twice as fast as `map`
  const answers = new Array(marks.length)
  for (let index = 0; index < marks.length; index++) answers[index] = marks.charCodeAt(index) === MATCH
  return answers
}

/** @type {(versions: unknown, range: unknown, options?: unknown) => unknown[]} */
function filterSatisfying(versions, range, options) {
  const [list, flags] = [arrayOf(versions, 'versions'), flagsOf(options)]
  const text = validRangeText(range, flags)
  if (text === null) return []
  const marks = native.markSatisfying(packCandidates(list), text, flags)
  return list.filter((_, index) => marks.charCodeAt(index) === MATCH)
}

/** @type {(versions: unknown, range: unknown, flags: number, highest: boolean) => unknown} */
function bestSatisfying(versions, range, flags, highest) {
  const text = validRangeText(range, flags)
  if (text === null) return null
  const list = arrayOf(versions, 'versions')
  const best = native.bestSatisfying(packCandidates(list), text, flags, highest)
  return best === null ? null : list[best]
}

/** @typedef {(versions: unknown, range: unknown, options?: unknown) => unknown} Choice */

/** @type {Choice} */
const maxSatisfying = (versions, range, options) => bestSatisfying(versions, range, flagsOf(options), true)
/** @type {Choice} */
const minSatisfying = (versions, range, options) => bestSatisfying(versions, range, flagsOf(options), false)

/**
 * The text of a range for set algebra, where an invalid range is an error.
 * @param {unknown} range
 * @param {number} flags
 */
const operand = (range, flags) => validRangeText(range, flags) ?? compile(range, flags).text

/**
 * @template T
 * @param {(range: string, flags: number) => T} operation
 * @returns {(range: unknown, options?: unknown) => T}
 */
const unary = (operation) => (range, options) => operation(operand(range, flagsOf(options)), flagsOf(options))

/**
 * @template T
 * @param {(a: string, b: string, flags: number) => T} operation
 * @returns {(a: unknown, b: unknown, options?: unknown) => T}
 */
const binary = (operation) => (a, b, options) => {
  const flags = flagsOf(options)
  return operation(operand(a, flags), operand(b, flags), flags)
}

const intersect = binary(native.intersectRanges)
const union = binary(native.uniteRanges)
const difference = binary(native.subtractRanges)
const intersects = binary(native.rangesIntersect)
const subset = binary(native.rangeIsSubset)
const complement = unary((range, flags) => native.subtractRanges('*', range, flags))
const simplify = unary(native.simplifyRange)
const minVersion = unary(native.leastVersion)

class Range {
  #compiled

  /**
   * @param {unknown} range
   * @param {unknown} [options]
   */
  constructor(range, options) {
    const flags = flagsOf(options)
    const { text, compiled } = compile(range, flags)
    this.#compiled = compiled
    this.raw = text.trim().replace(/\s+/g, ' ')
    this.loose = Boolean(flags & LOOSE)
    this.includePrerelease = Boolean(flags & INCLUDE_PRERELEASE)
    this.extended = Boolean(flags & EXTENDED)
  }

  /** @returns {string} */
  get range() {
    return this.#compiled.normalised()
  }

  /** @param {unknown} version */
  test(version) {
    return this.#compiled.test(candidateText(version))
  }

  /**
   * @param {unknown} other
   * @param {unknown} [options]
   * @returns {boolean}
   */
  intersects(other, options = this) {
    return intersects(this, other, options)
  }

  format() {
    return this.range
  }

  toString() {
    return this.range
  }
}

module.exports = {
  valid,
  clean,
  coerce,
  parse,
  compare,
  sort,
  validRange,
  satisfies,
  satisfiesEach,
  maxSatisfying,
  minSatisfying,
  filterSatisfying,
  Range,
  intersect,
  union,
  difference,
  complement,
  simplify,
  intersects,
  subset,
  minVersion,
}
