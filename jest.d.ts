import type {
  CheckOptions,
  InstalledPackage,
  PackageJsonLike,
  PeerOptions,
  RangeLike,
  RangeOptions,
  VersionLike,
} from './index'

/** What `peer-resolve/jest` adds to `expect(…)`. Input that cannot be judged throws, even under `.not`. */
export interface PeerMatchers<R> {
  /** The project that this folder is in has no peer problems. The failure message is the report. */
  toHaveValidPeers(options?: CheckOptions): R
  /** These packages meet every peer of this package.json. */
  toHavePeersSatisfiedBy(installed: readonly InstalledPackage[], options?: PeerOptions): R
  /** This version is in the range. */
  toSatisfyRange(range: RangeLike, options?: RangeOptions): R
}

/** What `expect.extend` wants of a matcher. */
export interface MatcherResult {
  pass: boolean
  message(): string
}

/** For `expect.extend`; see {@link PeerMatchers.toHaveValidPeers}. */
export function toHaveValidPeers(dir: string | URL, options?: CheckOptions): MatcherResult

/** For `expect.extend`; see {@link PeerMatchers.toHavePeersSatisfiedBy}. */
export function toHavePeersSatisfiedBy(
  pkg: PackageJsonLike,
  installed: readonly InstalledPackage[],
  options?: PeerOptions,
): MatcherResult

/** For `expect.extend`; see {@link PeerMatchers.toSatisfyRange}. */
export function toSatisfyRange(version: VersionLike, range: RangeLike, options?: RangeOptions): MatcherResult

// Read by @types/jest and by Vitest.
declare global {
  namespace jest {
    interface Matchers<R> extends PeerMatchers<R> {}
  }
}

// Read by @jest/globals.
declare module 'expect' {
  interface Matchers<R> extends PeerMatchers<R> {}
}
