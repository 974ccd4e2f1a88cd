//! The limits that node-semver and JavaScript set.

/// node-semver's limit on the length of a version, and on a run of digits.
pub const MAX_LENGTH: usize = 256;
/// node-semver's limit on a build identifier, and on a prerelease identifier after its first letter.
pub const MAX_IDENTIFIER_LENGTH: usize = 250;
/// JavaScript's `Number.MAX_SAFE_INTEGER`.
pub const MAX_NUMBER: u64 = (1 << 53) - 1;
