// Generated from the Rust types by `npm run types`.

/**
 * Why a job could not be done.
 */
export type ErrorCode = "ERR_INVALID_ARG" | "ERR_INVALID_VERSION" | "ERR_INVALID_RANGE" | "ERR_NO_PROJECT" | "ERR_NO_PEER_DATA" | "ERR_IO" | "ERR_PARSE" | "ERR_UNSUPPORTED" | "ERR_LIMIT" | "ERR_PEERS" | "ERR_REGISTRY" | "ERR_SOURCE" | "ERR_MAX_STEPS" | "ERR_TIMEOUT" | "ERR_ABORTED" | "ERR_BLOCKED" | "ERR_STALE_PLAN" | "ERR_BUSY" | "ERR_APPLY" | "ERR_NO_BINARY" | "ERR_INTERNAL";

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
