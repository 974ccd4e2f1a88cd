// Generated from the Rust types by `npm run types`.

export type DependencyRelation = "dependency" | "peer" | "optional-peer";

/**
 * What one step of a derivation says. Every kind but `derived` is a fact from the request or from a source.
 */
export type DerivationClaim = { "kind": "requirement", name: string, range: string, replaced: string | null, } | { "kind": "dependency", dependent: string, versions: Array<string>, relation: DependencyRelation, name: string, range: string, replaced: string | null, } | { "kind": "not-found", name: string, } | { "kind": "no-match", name: string, range: string, } | { "kind": "unsupported", name: string, range: string, } | { "kind": "excluded", name: string, versions: Array<string>, reason: Exclusion, } | { "kind": "name-taken", name: string, packages: [string, string], } | { "kind": "derived", given: Array<DerivationTerm>, needed: Array<DerivationTerm>, };

/**
 * Some versions of a package.
 */
export type DerivationTerm = { name: string,
/**
 * Runs of published versions, such as `1.0.0 - 1.4.2 || 2.0.0`.
 */
range: string, };

/**
 * Why a job could not be done.
 */
export type ErrorCode = "ERR_INVALID_ARG" | "ERR_INVALID_VERSION" | "ERR_INVALID_RANGE" | "ERR_NO_PROJECT" | "ERR_NO_PEER_DATA" | "ERR_IO" | "ERR_PARSE" | "ERR_UNSUPPORTED" | "ERR_LIMIT" | "ERR_PEERS" | "ERR_REGISTRY" | "ERR_SOURCE" | "ERR_MAX_STEPS" | "ERR_TIMEOUT" | "ERR_ABORTED" | "ERR_BLOCKED" | "ERR_STALE_PLAN" | "ERR_BUSY" | "ERR_APPLY" | "ERR_NO_BINARY" | "ERR_INTERNAL";

/**
 * The option that rules a version out.
 */
export type Exclusion = "constraint" | "before" | "engines";

/**
 * The parts of a version.
 */
export type ParsedVersion = { major: number, minor: number, patch: number,
/**
 * The identifiers after `-`. Numeric ones are numbers, unless they are too large for one.
 */
prerelease: Array<string | number>,
/**
 * The identifiers after `+`.
 */
build: Array<string>,
/**
 * The normalised text, without build metadata.
 */
version: string,
/**
 * The text as it was given.
 */
raw: string, };

export type SearchOptions = {
/**
 * `lowest-direct` takes the lowest version of each requirement and the highest of the rest. Default: `highest`.
 */
strategy?: Strategy,
/**
 * Follow peer dependencies only.
 */
peersOnly?: boolean,
/**
 * The version to try first for a package, such as the locked one.
 */
preferred?: Record<string, string>,
/**
 * A range that a package must be in if it is chosen. It never brings the package in.
 */
constraints?: Record<string, string>,
/**
 * A spec that replaces every other for a package.
 */
overrides?: Record<string, string>,
/**
 * Let prereleases match ranges like any other version.
 */
includePrerelease?: boolean,
/**
 * Leave out versions published after this ISO date.
 */
before?: string,
/**
 * Leave out versions whose `engines` refuse this version of Node.
 */
nodeVersion?: string,
/**
 * Fail with `ERR_MAX_STEPS` rather than make more decisions than this.
 */
maxSteps?: number, };

/**
 * One move of the search.
 */
export type SolveEvent = { "kind": "decision", name: string, version: string, decisions: number, } | { "kind": "conflict", name: string, conflicts: number, };

export type SolveFailure = {
/**
 * The facts that clash, in a few lines.
 */
explanation: string,
/**
 * Every step from those facts to the failure, one a line.
 */
fullExplanation: string, hints: Array<SolveHint>, };

export type SolveHint = { name: string, message: string, } & ({ "kind": "prerelease", version: string, } | { "kind": "before", version: string, published: string, } | { "kind": "not-found" } | { "kind": "engines", version: string, range: string, });

export type SolveStats = {
/**
 * Versions tried.
 */
decisions: number,
/**
 * Times that a choice had to be undone, and the last conflict of a failure.
 */
conflicts: number,
/**
 * Documents read that a source had to supply.
 */
fetched: number,
/**
 * Documents read that a cache supplied.
 */
cacheHits: number, };

export type SolvedVersions = {
/**
 * The version of each package, by the name that it is installed under.
 */
versions: Record<string, string>,
/**
 * The published name of each package that is installed under another.
 */
aliases: Record<string, string>, };

/**
 * Which end of its range a package is taken from.
 */
export type Strategy = "highest" | "lowest" | "lowest-direct";
