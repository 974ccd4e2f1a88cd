//! A range as one manager reads it in a peer.

use super::manager::Manager;
use super::rules::{Prereleases, Rules};
use crate::range::{Options, Range, Version};

pub struct Matcher {
    pub range: Range,
    /// The same range with the prerelease gate open, if the manager opens it.
    open: Option<Range>,
    prereleases: Prereleases,
    /// pnpm and Yarn let any version through a sloppy range, such as `>=3 || insiders`.
    pub is_binding: bool,
}

impl Matcher {
    pub fn new(text: &str, rules: &Rules) -> Option<Self> {
        let options = Options { loose: true, ..Options::default() };
        let range = Range::parse(text, options).ok()?;
        let opened = |text: &str| Range::parse(text, Options { include_prerelease: true, ..options }).ok();
        let open = match rules.prereleases {
            Prereleases::Gated => None,
            // Spelt out first, so that `^2` starts at 2.0.0 and not at 2.0.0-0.
            Prereleases::WithinBounds | Prereleases::BothWithinBounds => opened(&range.to_string()),
            Prereleases::Included | Prereleases::IncludedOrReleased => opened(text),
        };
        let needs_strict = matches!(rules.manager, Manager::Yarn | Manager::Pnpm);
        let is_binding = !needs_strict || Range::parse(text, Options::default()).is_ok();
        Some(Self { range, open, prereleases: rules.prereleases, is_binding })
    }

    pub fn admits(&self, version: &Version) -> bool {
        let released = || self.range.test(&version.without_prerelease());
        self.range.test(version)
            || self.open.as_ref().filter(|_| version.is_prerelease()).is_some_and(|open| match self.prereleases {
                Prereleases::BothWithinBounds => open.test(version) && released(),
                Prereleases::IncludedOrReleased => open.test(version) || released(),
                _ => open.test(version),
            })
    }
}
