//! Expands one word of a range, such as `^1.2`, `<=3.x` or `1.0.0`, into plain comparators.

use super::comparator::{Alternative, Comparator, Operator};
use super::error::{Cause, Fault};
use super::limits::MAX_LENGTH;
use super::scan::{Number, Partial, prefix_end};
use super::{Options, Version};

/// Why a word gave no comparators.
pub enum Refusal {
    /// Not range syntax. Loose mode skips such a word.
    Meaningless(Fault),
    /// A version beyond the size limits, which spoils the range in every mode.
    Oversized(Fault),
}

impl Refusal {
    pub fn map(self, change: impl FnOnce(Fault) -> Fault) -> Self {
        match self {
            Self::Meaningless(fault) => Self::Meaningless(change(fault)),
            Self::Oversized(fault) => Self::Oversized(change(fault)),
        }
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Meaningless(fault)
    }
}

type Outcome<T = ()> = Result<T, Refusal>;

/// A version in a word, and the word from that version on.
#[derive(Clone, Copy)]
pub struct Operand<'a> {
    pub partial: Partial<'a>,
    offset: usize,
    text: &'a str,
}

impl<'a> Operand<'a> {
    /// Reads the rest of `word`, after any `v` and `=`.
    pub fn scan(word: &'a str, start: usize, loose: bool) -> Result<Self, Fault> {
        let offset = prefix_end(word.as_bytes(), start);
        Ok(Self { partial: Partial::scan(word, offset, loose)?, offset, text: &word[offset..] })
    }

    /// The least numbers that the version stands for.
    fn floor(&self) -> [Number; 3] {
        let precision = self.partial.precision();
        std::array::from_fn(|index| self.partial.parts[index].filter(|_| index < precision).unwrap_or(Number::ZERO))
    }

    /// The least numbers above all that share the first `kept`.
    fn ceiling(&self, kept: usize) -> [Number; 3] {
        let mut numbers = self.floor();
        numbers[kept - 1] = numbers[kept - 1].next();
        numbers[kept..].fill(Number::ZERO);
        numbers
    }

    fn version(&self, numbers: [Number; 3], prerelease: &str) -> Outcome<Version> {
        let label_length = if prerelease.is_empty() { 0 } else { prerelease.len() + 1 };
        self.sized(numbers, prerelease, numbers.iter().map(|number| number.width).sum::<usize>() + 2 + label_length)
    }

    fn sized(&self, numbers: [Number; 3], prerelease: &str, written_length: usize) -> Outcome<Version> {
        let oversized = |cause| Refusal::Oversized(Fault::new(self.offset, cause));
        if written_length > MAX_LENGTH {
            return Err(oversized(Cause::TooLong));
        }
        Version::checked(numbers.map(|number| number.value), prerelease).ok_or(oversized(Cause::TooLarge))
    }

    /// The ceiling as node-semver writes it if it is 1e21 or more: with an exponent, up to its `e`.
    fn ceiling_with_exponent(&self, kept: usize) -> Option<String> {
        let width = self.partial.parts[kept - 1].filter(|number| number.value == u64::MAX)?.width;
        let start: usize = self.floor()[..kept - 1].iter().map(|number| number.width + 1).sum();
        let number = self.text[start..start + width].parse::<f64>().ok().filter(|&number| number >= 1e21)?;
        Some(format!("{}{}e", &self.text[..start], format!("{number:e}").split_once('e')?.0))
    }

    fn check_wildcards_come_last(&self) -> Result<(), Fault> {
        let precision = self.partial.precision();
        let Some(stray) = (precision..3).find(|&index| self.partial.parts[index].is_some()) else { return Ok(()) };
        let before: usize = self.partial.parts[..stray].iter().map(|part| part.map_or(1, |it| it.width) + 1).sum();
        Err(Fault::new(self.offset + before, Cause::NumberAfterWildcard))
    }
}

/// What `!=` takes out of an alternative.
pub enum Exclusion {
    One(Version),
    /// From the first version up to the second, which stays.
    Between(Version, Version),
}

/// Collects what the words of one alternative mean.
pub struct Expansion {
    options: Options,
    pub comparators: Alternative,
    pub exclusions: Vec<Exclusion>,
    /// Whether a `>=0.0.0` was read, and dropped as node-semver drops it.
    pub dropped_zero_bound: bool,
}

impl Expansion {
    pub fn new(options: Options) -> Self {
        Self { options, comparators: Alternative::new(), exclusions: Vec::new(), dropped_zero_bound: false }
    }

    /// Adds a word, and tells whether it was a bare wildcard.
    pub fn word(&mut self, word: &str) -> Outcome<bool> {
        let Options { loose, extended, .. } = self.options;
        match word.as_bytes() {
            [] => Ok(true),
            [b'^', ..] => self.caret(Operand::scan(word, 1, loose)?),
            [b'~', b'>', ..] => self.tilde(Operand::scan(word, 2, loose)?),
            [b'~', ..] => self.tilde(Operand::scan(word, 1, loose)?),
            [b'!', ..] if extended => self.exclude(Operand::scan(word, 1, loose)?).map(|()| false),
            [b'=', b'=', ..] if extended => self.comparison(word, Operator::Exactly, 2),
            _ => {
                let (operator, start) = Operator::scan(word);
                self.comparison(word, operator, start).or_else(|refusal| self.without_star(word, refusal))
            }
        }
    }

    fn caret(&mut self, operand: Operand) -> Outcome<bool> {
        let zeros = operand.partial.parts.iter().take_while(|&&part| part == Some(Number::ZERO)).count();
        self.keeping(operand, zeros + 1)
    }

    fn tilde(&mut self, operand: Operand) -> Outcome<bool> {
        self.keeping(operand, 2)
    }

    /// From the operand upward, while its first `kept` numbers stay the same.
    fn keeping(&mut self, operand: Operand, kept: usize) -> Outcome<bool> {
        let precision = operand.partial.precision();
        if precision > 0 {
            self.at_least(operand)?;
            self.push(Operator::Below, operand.version(operand.ceiling(kept.min(precision)), "0")?);
        }
        Ok(precision == 0)
    }

    fn comparison(&mut self, word: &str, operator: Operator, start: usize) -> Outcome<bool> {
        let operand = Operand::scan(word, start, self.options.loose)?;
        if let Some(numbers) = operand.partial.whole() {
            return self.plain(word, operator, start, operand, numbers).map(|()| false);
        }
        operand.check_wildcards_come_last()?;
        match (operator, operand.partial.precision()) {
            (Operator::Below | Operator::Above, 0) => self.comparators.push(Comparator::nothing()),
            (_, 0) => return Ok(true),
            (Operator::Exactly, precision) => return self.keeping(operand, precision),
            (Operator::AtLeast, _) => self.at_least(operand)?,
            (Operator::AtMost, _) => self.at_most(operand)?,
            (Operator::Below, _) => self.push(operator, operand.version(operand.floor(), "0")?),
            (Operator::Above, _) => self.push_ceiling(Operator::AtLeast, operand, self.lowest_label())?,
        }
        Ok(false)
    }

    /// An operator with a whole version, before which strict mode allows one `v` and no more.
    fn plain(
        &mut self,
        word: &str,
        operator: Operator,
        start: usize,
        operand: Operand,
        numbers: [Number; 3],
    ) -> Outcome {
        let allowed_prefix_end = start + usize::from(word[start..].starts_with('v'));
        if !self.options.loose && operand.offset > allowed_prefix_end {
            return Err(Fault::new(allowed_prefix_end, Cause::Unexpected).into());
        }
        if word == if self.options.include_prerelease { ">=0.0.0-0" } else { ">=0.0.0" } {
            self.dropped_zero_bound = true;
        } else {
            self.push(operator, operand.sized(numbers, operand.partial.prerelease, word.len() - start)?);
        }
        Ok(())
    }

    /// node-semver gives a meaningless word a second chance without its first star, so `1.2.3*` is `1.2.3`.
    fn without_star(&mut self, word: &str, refusal: Refusal) -> Outcome<bool> {
        let (Refusal::Meaningless(fault), Some((before, after))) = (&refusal, word.split_once('*')) else {
            return Err(refusal);
        };
        let before = before.strip_suffix('=').unwrap_or(before);
        let word = [before.strip_suffix(['<', '>']).unwrap_or(before), after].concat();
        let (operator, start) = Operator::scan(&word);
        let operand = Operand::scan(&word, start, self.options.loose).map_err(|_| *fault)?;
        let numbers = operand.partial.whole().ok_or(*fault)?;
        self.plain(&word, operator, start, operand, numbers).map_err(|again| again.map(|_| *fault))?;
        Ok(false)
    }

    /// The lower bound of an operand that is not a bare wildcard.
    pub fn at_least(&mut self, operand: Operand) -> Outcome {
        let label = if operand.partial.precision() == 3 { operand.partial.prerelease } else { self.lowest_label() };
        if operand.floor() == [Number::ZERO; 3] && label == self.lowest_label() {
            self.dropped_zero_bound = true;
        } else {
            self.push(Operator::AtLeast, operand.version(operand.floor(), label)?);
        }
        Ok(())
    }

    /// The upper bound of an operand that is not a bare wildcard.
    pub fn at_most(&mut self, operand: Operand) -> Outcome {
        let prerelease = operand.partial.prerelease;
        if operand.partial.precision() < 3 || prerelease.is_empty() {
            return self.push_ceiling(Operator::Below, operand, "0");
        }
        self.push(Operator::AtMost, operand.version(operand.floor(), prerelease)?);
        Ok(())
    }

    /// A bound just above all that the operand stands for.
    fn push_ceiling(&mut self, operator: Operator, operand: Operand, label: &str) -> Outcome {
        let precision = operand.partial.precision();
        // node-semver reads its own exponent back as a word, which loose mode skips or even accepts.
        if let Some(garbled) = operand.ceiling_with_exponent(precision) {
            let too_large = Fault::new(operand.offset, Cause::TooLarge);
            return self.word(&[operator.symbol(), &garbled].concat()).map(drop).map_err(|it| it.map(|_| too_large));
        }
        self.push(operator, operand.version(operand.ceiling(precision), label)?);
        Ok(())
    }

    fn exclude(&mut self, operand: Operand) -> Outcome {
        operand.check_wildcards_come_last()?;
        self.exclusions.push(match operand.partial.precision() {
            0 => Exclusion::Between(Version::least(), Version::beyond_all()),
            3 => Exclusion::One(operand.version(operand.floor(), operand.partial.prerelease)?),
            kept => {
                Exclusion::Between(operand.version(operand.floor(), "0")?, operand.version(operand.ceiling(kept), "0")?)
            }
        });
        Ok(())
    }

    /// The prerelease at which a partial version starts.
    fn lowest_label(&self) -> &'static str {
        if self.options.include_prerelease { "0" } else { "" }
    }

    fn push(&mut self, operator: Operator, version: Version) {
        self.comparators.push(Comparator { operator, version });
    }
}
