export type * from './lib/generated'

/** An npm range, such as `^1.2.0 || >=3`. */
export type VersionRange = string

/** How versions and ranges are read. `true` is short for `{ loose: true }`. */
export type RangeOptions =
  | boolean
  | {
      /** Forgive sloppy versions such as `=01.2.3beta`, and skip the words of a range that mean nothing. */
      loose?: boolean
      /** Let a prerelease match like any other version. */
      includePrerelease?: boolean
      /** Also read `==`, `!=`, `!` and commas between comparators. */
      extended?: boolean
    }

/** A version as text, or as `parse` returns it here or in node-semver. */
export type VersionLike = string | { version: string; prerelease: readonly (string | number)[] }

/** A range as text, or compiled here or by node-semver. */
export type RangeLike = VersionRange | Range | { raw: string; set: readonly unknown[] }

/** The normalised version, or null if it is not one. */
export function valid(version: VersionLike | null | undefined, options?: RangeOptions): string | null

/** Like `valid`, after dropping spaces and any leading `=` and `v`. */
export function clean(version: string, options?: RangeOptions): string | null

/** The first version found in any text, with missing parts as 0; with `rtl`, the last. */
export function coerce(
  text: VersionLike | number | null | undefined,
  options?: boolean | (Exclude<RangeOptions, boolean> & { rtl?: boolean }),
): string | null

/** The parts of a version. If it is not one: null, or with `throwErrors` a `TypeError`. */
export function parse(
  version: VersionLike | null | undefined,
  options?: RangeOptions,
  throwErrors?: boolean,
): import('./lib/generated').ParsedVersion | null

/** Orders two versions, ignoring build metadata. Throws `ERR_INVALID_VERSION`. */
export function compare(a: VersionLike, b: VersionLike, options?: RangeOptions): -1 | 0 | 1

/** Sorts in place, lowest first, with build metadata breaking ties. Throws `ERR_INVALID_VERSION`. */
export function sort<T extends VersionLike>(versions: T[], options?: RangeOptions): T[]

/** The range as plain comparators, in node-semver's text, or null if it is not one. */
export function validRange(range: RangeLike | null | undefined, options?: RangeOptions): VersionRange | null

/** Whether the version is in the range. False if either is invalid. */
export function satisfies(version: VersionLike | null | undefined, range: RangeLike, options?: RangeOptions): boolean

/** `satisfies` for each version and the range at the same index, in one native call. */
export function satisfiesEach(
  versions: readonly VersionLike[],
  ranges: readonly RangeLike[],
  options?: RangeOptions,
): boolean[]

/** The highest of the versions in the range, as it was given, or null. */
export function maxSatisfying<T extends VersionLike>(
  versions: readonly T[],
  range: RangeLike,
  options?: RangeOptions,
): T | null

/** The lowest of the versions in the range, as it was given, or null. */
export function minSatisfying<T extends VersionLike>(
  versions: readonly T[],
  range: RangeLike,
  options?: RangeOptions,
): T | null

/** The versions in the range, in their order. */
export function filterSatisfying<T extends VersionLike>(
  versions: readonly T[],
  range: RangeLike,
  options?: RangeOptions,
): T[]

/** A range parsed once, to test many versions. */
export class Range {
  /** Throws `ERR_INVALID_RANGE`, whose `position` is the index of the offending character. */
  constructor(range: RangeLike, options?: RangeOptions)
  /** The text it was made from, with white space tidied. */
  readonly raw: string
  /** The same as `toString()`. */
  readonly range: VersionRange
  readonly loose: boolean
  readonly includePrerelease: boolean
  readonly extended: boolean
  /** Whether the version is in the range. */
  test(version: VersionLike | null | undefined): boolean
  /** Whether some version is in both. The options default to those of this range. */
  intersects(other: RangeLike, options?: RangeOptions): boolean
  /** The same as `toString()`. */
  format(): VersionRange
  /** The range as plain comparators, in node-semver's text, which is empty for `*`. */
  toString(): VersionRange
}

/** The versions in both ranges. Like all set operations, it throws `ERR_INVALID_RANGE`. */
export function intersect(a: RangeLike, b: RangeLike, options?: RangeOptions): VersionRange

/** The versions in either range. */
export function union(a: RangeLike, b: RangeLike, options?: RangeOptions): VersionRange

/** The versions in `a` but not in `b`. */
export function difference(a: RangeLike, b: RangeLike, options?: RangeOptions): VersionRange

/** The versions in `*` but not in the range. */
export function complement(range: RangeLike, options?: RangeOptions): VersionRange

/** The same versions in canonical text: equal sets give equal text, and the empty set gives `<0.0.0-0`. */
export function simplify(range: RangeLike, options?: RangeOptions): VersionRange

/** Whether some version is in both ranges. */
export function intersects(a: RangeLike, b: RangeLike, options?: RangeOptions): boolean

/** Whether every version in `a` is in `b`. */
export function subset(a: RangeLike, b: RangeLike, options?: RangeOptions): boolean

/** The least version in the range, or null if it is empty. */
export function minVersion(range: RangeLike, options?: RangeOptions): string | null
