//! The options of node-semver, and ours.

/// How a range is read and matched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// Forgive sloppy versions, and skip the words of a range that mean nothing.
    pub loose: bool,
    /// Let a prerelease match like any other version.
    pub include_prerelease: bool,
    /// Also read `==`, `!=`, `!` and commas.
    pub extended: bool,
}
