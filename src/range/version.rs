//! A version, and its neighbours in the order of all versions.

use std::fmt;

use super::limits::{MAX_LENGTH, MAX_NUMBER};
use super::scan::{Partial, is_space};

/// Dot-separated identifiers in precedence order, stored inline when short. `semver::Prerelease` would refuse the
/// leading zeros that loose mode keeps on a number too large for JavaScript.
type Identifiers = semver::BuildMetadata;

/// A version without its build metadata, which never bears on matching.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Version {
    pub major: u64,
    pub minor: u64,
    pub patch: u64,
    pub(super) prerelease: Identifiers,
}

/// A version with the build metadata it was written with.
#[derive(Clone, Debug)]
pub struct BuiltVersion<'a> {
    pub version: Version,
    pub build: &'a str,
}

impl<'a> BuiltVersion<'a> {
    pub fn parse(text: &'a str, loose: bool) -> Option<Self> {
        if text.len() > MAX_LENGTH && text.chars().count() > MAX_LENGTH {
            return None;
        }
        let text = text.trim_matches(is_space);
        let bare = if loose {
            text.trim_start_matches(|character| matches!(character, 'v' | '=') || is_space(character))
        } else {
            text.strip_prefix('v').unwrap_or(text)
        };
        let partial = Partial::scan(bare, 0, loose).ok()?;
        let version = Version::checked(partial.whole()?.map(|number| number.value), partial.prerelease)?;
        Some(Self { version, build: partial.build })
    }
}

impl Version {
    pub const fn new(major: u64, minor: u64, patch: u64) -> Self {
        Self { major, minor, patch, prerelease: Identifiers::EMPTY }
    }

    /// Reads a version as node-semver does.
    #[inline]
    pub fn parse(text: &str, loose: bool) -> Option<Self> {
        match Self::plain_start(text) {
            Some((release, [])) => Some(release),
            _ => BuiltVersion::parse(text, loose).map(|built| built.version),
        }
    }

    /// Reads a version after dropping the spaces around it and any run of `=` and `v` before it.
    pub fn clean(text: &str, loose: bool) -> Option<Self> {
        Self::parse(text.trim_matches(is_space).trim_start_matches(['=', 'v']), loose)
    }

    /// The `x.y.z` that `text` starts with, and the rest. For nearly every real version that is all the work.
    #[inline(always)]
    pub(super) fn plain_start(text: &str) -> Option<(Self, &[u8])> {
        let (major, [b'.', rest @ ..]) = plain_number(text.as_bytes())? else { return None };
        let (minor, [b'.', rest @ ..]) = plain_number(rest)? else { return None };
        let (patch, rest) = plain_number(rest)?;
        Some((Self::new(major, minor, patch), rest))
    }

    /// Builds a version from scanned pieces, unless a number is too large.
    pub(super) fn checked([major, minor, patch]: [u64; 3], prerelease: &str) -> Option<Self> {
        if major.max(minor).max(patch) > MAX_NUMBER {
            return None;
        }
        let release = Self::new(major, minor, patch);
        Some(match prerelease {
            "" => release,
            _ if prerelease.split('.').all(|name| without_padding(name).len() == name.len()) => {
                release.with_prerelease(prerelease)
            }
            _ => release.with_prerelease(&prerelease.split('.').map(without_padding).collect::<Vec<_>>().join(".")),
        })
    }

    pub fn is_prerelease(&self) -> bool {
        !self.prerelease.is_empty()
    }

    /// What follows the hyphen, or nothing.
    pub fn prerelease(&self) -> &str {
        self.prerelease.as_str()
    }

    pub fn without_prerelease(&self) -> Self {
        Self::new(self.major, self.minor, self.patch)
    }

    pub(super) fn with_prerelease(&self, prerelease: &str) -> Self {
        let prerelease = Identifiers::new(prerelease).expect("the scanner admits only valid identifiers");
        Self { prerelease, ..self.without_prerelease() }
    }

    pub(super) fn numbers(&self) -> [u64; 3] {
        [self.major, self.minor, self.patch]
    }

    /// `0.0.0-0`, the least version.
    pub(super) fn least() -> Self {
        Self::new(0, 0, 0).first_prerelease()
    }

    /// A bound above every version.
    pub(super) fn beyond_all() -> Self {
        Self::new(MAX_NUMBER + 1, 0, 0).first_prerelease()
    }

    pub(super) fn is_beyond_all(&self) -> bool {
        self.major > MAX_NUMBER
    }

    /// The least version with the same three numbers.
    pub(super) fn first_prerelease(&self) -> Self {
        self.with_prerelease("0")
    }

    /// The least release with greater numbers.
    pub(super) fn next_release(&self) -> Self {
        match self.numbers() {
            [major, MAX_NUMBER, MAX_NUMBER] => Self::new(major + 1, 0, 0),
            [major, minor, MAX_NUMBER] => Self::new(major, minor + 1, 0),
            [major, minor, patch] => Self::new(major, minor, patch + 1),
        }
    }

    /// The very next version: nothing lies between the two.
    pub(super) fn successor(&self) -> Self {
        if self.is_prerelease() {
            self.with_prerelease(&format!("{}.0", self.prerelease))
        } else {
            self.next_release().first_prerelease()
        }
    }

    /// The prerelease identifiers, each with its value if JavaScript would hold it as a number.
    pub fn prerelease_identifiers(&self) -> impl Iterator<Item = (&str, Option<u64>)> {
        self.prerelease().split_terminator('.').map(|name| (name, safe_number(name)))
    }
}

/// The number that `bytes` start with, and the rest. A leading zero or a digit too many is left in the rest.
#[inline]
fn plain_number(bytes: &[u8]) -> Option<(u64, &[u8])> {
    let [first @ b'0'..=b'9', rest @ ..] = bytes else { return None };
    let (mut number, mut rest) = (u64::from(first - b'0'), rest);
    while let [digit @ b'0'..=b'9', after @ ..] = rest
        && (1..MAX_NUMBER / 10).contains(&number)
    {
        (number, rest) = (number * 10 + u64::from(digit - b'0'), after);
    }
    Some((number, rest))
}

fn safe_number(name: &str) -> Option<u64> {
    name.parse().ok().filter(|&number| number < MAX_NUMBER)
}

fn without_padding(name: &str) -> &str {
    if name.len() == 1 || !name.starts_with('0') || safe_number(name).is_none() {
        return name;
    }
    &name[name.find(|digit| digit != '0').unwrap_or(name.len() - 1)..]
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}.{}", self.major, self.minor, self.patch)?;
        if self.is_prerelease() {
            write!(f, "-{}", self.prerelease)?;
        }
        Ok(())
    }
}
