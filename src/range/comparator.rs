//! The plain comparators that every range expands to.

use std::fmt;

use indexmap::IndexSet;
use smallvec::SmallVec;

use super::Version;

/// Comparators that must all hold. With none, it is the wildcard. Carets, tildes and hyphens all make two.
pub type Alternative = SmallVec<[Comparator; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Below,
    AtMost,
    Exactly,
    AtLeast,
    Above,
}

impl Operator {
    /// The operator that `word` starts with, and its length.
    pub fn scan(word: &str) -> (Self, usize) {
        match word.as_bytes() {
            [b'<', b'=', ..] => (Self::AtMost, 2),
            [b'>', b'=', ..] => (Self::AtLeast, 2),
            [b'<', ..] => (Self::Below, 1),
            [b'>', ..] => (Self::Above, 1),
            [b'=', ..] => (Self::Exactly, 1),
            _ => (Self::Exactly, 0),
        }
    }

    /// What is left of a half-open interval, given where the operand is and what comes just above it.
    pub fn narrow<T: Ord>(self, (start, end): (T, T), at: T, above: impl FnOnce() -> T) -> (T, T) {
        match self {
            Self::Below => (start, end.min(at)),
            Self::AtMost => (start, end.min(above())),
            Self::Exactly => (start.max(at), end.min(above())),
            Self::AtLeast => (start.max(at), end),
            Self::Above => (start.max(above()), end),
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Below => "<",
            Self::AtMost => "<=",
            Self::Exactly => "",
            Self::AtLeast => ">=",
            Self::Above => ">",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparator {
    pub operator: Operator,
    pub version: Version,
}

impl Comparator {
    /// `<0.0.0-0`, npm's way to write the empty set.
    pub fn nothing() -> Self {
        Self { operator: Operator::Below, version: Version::least() }
    }

    pub fn is_nothing(&self) -> bool {
        self.is_below_zero() && self.version.prerelease() == "0"
    }

    /// Whether this is `<0.0.0`, with or without a prerelease.
    pub fn is_below_zero(&self) -> bool {
        self.operator == Operator::Below && self.version.numbers() == [0; 3]
    }

    #[inline]
    pub fn holds_for(&self, version: &Version) -> bool {
        let order = version.cmp_as_npm(&self.version);
        match self.operator {
            Operator::Below => order.is_lt(),
            Operator::AtMost => order.is_le(),
            Operator::Exactly => order.is_eq(),
            Operator::AtLeast => order.is_ge(),
            Operator::Above => order.is_gt(),
        }
    }

    /// The prerelease rule: a prerelease matches only beside a comparator that names one of the same `x.y.z`.
    pub fn invites(&self, prerelease: &Version) -> bool {
        self.version.is_prerelease() && self.version.numbers() == prerelease.numbers()
    }
}

impl fmt::Display for Comparator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.operator.symbol(), self.version)
    }
}

/// The comparators in their order, without repeats.
pub fn distinct(alternative: &Alternative) -> IndexSet<&Comparator> {
    alternative.iter().collect()
}
