//! One name at the top of a workspace, and what it could hold.

use std::sync::Arc;

use super::brief::Brief;
use super::candidate::{Candidate, CandidateId, Change, Choice};
use super::eligibility::Exclusion;
use super::entry::{Aim, Entry, Use};
use super::releases::Releases;
use crate::error::Result;
use crate::plan::line::Line;
use crate::range::Version;
use crate::registry::Packument;

/// What a whole choice of candidates means for one undeclared slot.
pub enum Hoisting {
    /// It would stay as it is, although nothing depends on it any more.
    Lost,
    /// It would be added, although a new subtree brings this version along.
    Gained(Version),
}

/// Candidates are only ever appended, so their ids hold. A loaded slot has at least one that is open.
pub struct Slot {
    entry: Entry,
    candidates: Vec<Candidate>,
    is_foreign: bool,
    is_loaded: bool,
    document: Option<Arc<Packument>>,
    excluded: Vec<(usize, Exclusion)>,
}

impl Slot {
    pub(super) fn new(entry: Entry, candidates: Vec<Candidate>, is_foreign: bool) -> Self {
        Self { entry, candidates, is_foreign, is_loaded: is_foreign, document: None, excluded: Vec::new() }
    }

    pub fn entry(&self) -> &Entry {
        &self.entry
    }

    pub fn name(&self) -> &str {
        self.entry.name()
    }

    /// It does not come from a registry.
    pub fn is_foreign(&self) -> bool {
        self.is_foreign
    }

    /// No more candidates will come.
    pub fn is_loaded(&self) -> bool {
        self.is_loaded
    }

    pub fn document(&self) -> Option<&Arc<Packument>> {
        self.document.as_ref()
    }

    /// The releases that are no candidates, ascending, each with the reason.
    pub fn excluded(&self) -> &[(usize, Exclusion)] {
        &self.excluded
    }

    /// How many candidates there are, withdrawn ones included.
    pub fn size(&self) -> CandidateId {
        self.candidates.len() as CandidateId
    }

    /// The candidates that a plan may take.
    pub fn open(&self) -> impl DoubleEndedIterator<Item = (CandidateId, &Candidate)> {
        (0..self.size()).zip(&self.candidates).filter(|(_, candidate)| !candidate.is_withdrawn())
    }

    /// The candidate that stands if the plan leaves this slot alone.
    pub fn current(&self) -> Option<CandidateId> {
        self.open().rfind(|(_, candidate)| candidate.change() == Change::default()).map(|(at, _)| at)
    }

    /// What the project has before the plan, even if that cannot stay.
    pub fn prior(&self) -> Option<CandidateId> {
        let all = || (0..self.size()).zip(&self.candidates);
        let locked = all().find(|(_, candidate)| candidate.choice() == Choice::Locked);
        locked
            .or_else(|| {
                all().rfind(|(_, each)| {
                    each.change() == Change::default() && !matches!(each.choice(), Choice::Unresolved | Choice::Hoisted)
                })
            })
            .map(|(at, _)| at)
    }

    /// It has an aim, which what the project has does not meet.
    pub fn must_move(&self) -> bool {
        self.entry.is_aimed() && self.prior().is_none_or(|at| self[at].is_withdrawn())
    }

    /// The locked version while package.json still takes it, and else the one that the range starts at.
    pub fn declared_version(&self) -> Option<Version> {
        self.entry.locked().filter(|_| self.can_stay()).cloned().or_else(|| self.entry.lowest_declared())
    }

    /// Whether what is locked may stay as it is.
    pub fn can_stay(&self) -> bool {
        self.open().any(|(_, candidate)| candidate.choice() == Choice::Locked)
    }

    /// Whether the locked version can be had with its subtree resolved anew.
    pub fn can_refresh(&self) -> bool {
        self.open().any(|(_, candidate)| candidate.release().is_some() && candidate.version() == self.entry.locked())
    }

    /// The version that it takes when nothing constrains it.
    pub fn nearest_version(&self) -> Option<&Version> {
        let by_preference =
            self.open().rev().min_by_key(|(_, candidate)| (candidate.change(), candidate.is_second_choice()));
        by_preference?.1.version()
    }

    pub(super) fn share_with(&mut self, used: Use) {
        self.entry.uses.push(used);
    }

    pub(super) fn follow(&mut self, line: Option<Line>) {
        self.entry.follows = line;
    }

    /// Withdraws every candidate that `is_asked` refuses.
    pub(super) fn aim(&mut self, aim: Aim, is_asked: impl Fn(&Version) -> bool) {
        (self.entry.aim, self.entry.forced) = (Some(aim), None);
        let unwanted = self.candidates.iter_mut().filter(|candidate| !candidate.version().is_some_and(&is_asked));
        unwanted.for_each(Candidate::withdraw);
    }

    pub(super) fn was_ever_hoisted(&self) -> bool {
        self.candidates.iter().any(|candidate| candidate.choice() == Choice::Hoisted)
    }

    pub(super) fn heed(&mut self, hoisting: Hoisting, chosen: CandidateId) {
        match hoisting {
            Hoisting::Lost => self.candidates[chosen as usize].withdraw(),
            Hoisting::Gained(version) => self.candidates.push(Candidate::unchanged(Choice::Hoisted, Some(version))),
        }
    }

    /// Adds the published versions. Most slots never get here, and cost no request.
    pub(super) fn load(&mut self, brief: &Brief) -> Result<()> {
        if !std::mem::replace(&mut self.is_loaded, true) {
            self.document = brief.source().packument(self.entry.package())?;
            if self.document.is_none() && self.entry.locked().is_some() {
                brief.excuse_unknown(self.entry.package())?;
            }
            if let Some(document) = &self.document {
                let (candidates, excluded) = Releases::new(brief, &self.entry, document, self.can_stay()).sort_out();
                self.candidates.extend(candidates);
                self.excluded = excluded;
            }
        }
        if self.open().next().is_none() {
            self.candidates.push(Candidate::unchanged(Choice::Unresolved, None));
        }
        Ok(())
    }
}

impl std::ops::Index<CandidateId> for Slot {
    type Output = Candidate;

    fn index(&self, at: CandidateId) -> &Candidate {
        &self.candidates[at as usize]
    }
}
