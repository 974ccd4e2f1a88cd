//! How far each declared package can go today, with what, and who holds it back.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::groups::Groups;
use super::model::Brief;
use super::options::{Goal, Question, Target};
use super::outline::Blocker;
use super::overview::{HeldBy, Holder, Outdated, OutdatedReport};
use super::reach::{self, Briefs, Prober, Reached, Subject};
use crate::error::{Error, Result};
use crate::registry::{Packument, Spec, format_date};
use crate::solve::STACK_BYTES;

const TWO_YEARS: i64 = 730 * 24 * 60 * 60_000;
const MAX_THREADS: usize = 4;
/// A thread must first read the project again, which takes as long as a few questions.
const NAMES_FOR_A_THREAD: usize = 15;

pub fn outdated(question: Question) -> Result<OutdatedReport> {
    let base = Brief::for_survey(Goal::Upgrade, question)?;
    let packages = assess_all(question, &base)?;
    Ok(OutdatedReport {
        groups: groups_of(&packages),
        holders: holders_of(&base, &packages)?,
        packages,
        root: base.project().root.to_string_lossy().into_owned(),
        manager: base.rules().manager,
        workspaces: base.project().workspaces.iter().map(|workspace| workspace.folder.clone()).collect(),
    })
}

/// The packages are independent, so threads take them in turns. Each has a prober of its own, on the same documents.
fn assess_all(question: Question, base: &Brief) -> Result<Vec<Outdated>> {
    let next = AtomicUsize::new(0);
    let help = || take_turns(&Brief::for_survey(Goal::Upgrade, question)?, &next);
    let declared = question.project.workspaces.iter().flat_map(|each| each.manifest.declared());
    let names: BTreeSet<_> = declared.map(|(_, name, _)| name).filter(|name| base.asks_about(name)).collect();
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = cores.min(MAX_THREADS).min(names.len() / NAMES_FOR_A_THREAD);
    let mut found = std::thread::scope(|scope| {
        let spawn = |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, help).ok();
        let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
        let mut found = take_turns(base, &next)?;
        for helper in helpers {
            found.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok::<_, Error>(found)
    })?;
    found.sort_by_key(|&(at, _)| at);
    found.into_iter().map(|(_, package)| package).collect()
}

/// Assesses the subjects whose numbers it draws from `next`. A failure ends everybody's turns.
fn take_turns(base: &Brief, next: &AtomicUsize) -> Result<Vec<(usize, Result<Outdated>)>> {
    let briefs = Briefs::new();
    let (mut prober, subjects) = Prober::new(base, &briefs, false)?;
    let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&at| at < subjects.len());
    let stop_all = |_: &_| next.store(subjects.len(), Ordering::Relaxed);
    Ok(turns.map(|at| (at, assess(&mut prober, &subjects[at]).inspect_err(stop_all))).collect())
}

fn assess(prober: &mut Prober, subject: &Subject) -> Result<Outdated> {
    let (brief, verdict) = (prober.brief(), prober.ask(vec![subject.at(subject.latest)])?);
    let (reached, held_by) = if verdict.blockers.is_empty() {
        (Some(Reached { release: subject.latest, verdict }), Vec::new())
    } else {
        let older = &subject.releases[..subject.releases.len() - 1];
        (reach::furthest(prober, subject, older, &[])?, held_by(&behind(prober, subject, verdict.blockers)?))
    };
    let reachable = reached.as_ref().map_or(&subject.current, |reached| subject.version(reached.release));
    let others = reached.iter().flat_map(|reached| reached.verdict.moved.keys()).filter(|&name| *name != subject.name);
    Ok(Outdated {
        name: subject.name.clone(),
        workspaces: subject.workspaces.iter().map(|&at| brief.project().workspaces[at].folder.clone()).collect(),
        catalogs: subject.catalogs.iter().cloned().collect(),
        current: subject.current.to_string(),
        reachable: reachable.to_string(),
        latest: subject.version(subject.latest).to_string(),
        with: others.cloned().collect(),
        held_by,
        is_deprecated: subject.document.position(reachable).is_some_and(|at| subject.document.releases[at].deprecated),
        is_patched: brief.drops_patch(&subject.document.name, &subject.current, reachable),
    })
}

/// A plan is cheapest with the subject as its own blocker when the peer that it needs cannot move. Asking for that
/// peer as well brings out who holds it.
fn behind(prober: &mut Prober, subject: &Subject, mut blockers: Vec<Blocker>) -> Result<Vec<Blocker>> {
    let declared = |name: &str| {
        prober.brief().project().workspaces.iter().any(|each| each.manifest.declarations(name).count() > 0)
    };
    let own = blockers.iter().filter(|blocker| blocker.name == subject.name).flat_map(|blocker| &blocker.conflicts);
    let needs: BTreeMap<_, _> = own.filter(|each| declared(&each.peer)).map(|each| (&each.peer, &each.range)).collect();
    let peers = needs.into_iter().filter_map(|(peer, range)| {
        let selector = Spec::parse(range, false).selector()?.clone();
        Some(Target { is_matched: true, ..Target::new(peer, range.clone(), selector) })
    });
    let targets: Vec<_> =
        peers.filter(|peer| !prober.brief().keeps(&peer.name)).chain([subject.at(subject.latest)]).collect();
    if targets.len() > 1 {
        let mut others = prober.ask(targets)?.blockers;
        others.retain(|blocker| blocker.name != subject.name && !blocker.conflicts.is_empty());
        if !others.is_empty() {
            blockers = others;
        }
    }
    Ok(blockers)
}

/// For each blocker and peer, the dependent nearest the top.
fn held_by(blockers: &[Blocker]) -> Vec<HeldBy> {
    let mut found = BTreeMap::new();
    for Blocker { name, version, conflicts, .. } in blockers {
        if conflicts.is_empty() {
            let (peer, range) = (String::new(), String::new());
            found.insert(
                (name, name),
                HeldBy { name: name.clone(), version: version.clone(), peer, range, through: None },
            );
        }
        for conflict in conflicts {
            found.entry((name, &conflict.peer)).or_insert_with(|| HeldBy {
                name: name.clone(),
                version: version.clone(),
                peer: conflict.peer.clone(),
                range: conflict.range.clone(),
                through: (conflict.dependent.name != *name).then(|| conflict.dependent.clone()),
            });
        }
    }
    found.into_values().collect()
}

fn groups_of(packages: &[Outdated]) -> Vec<Vec<String>> {
    let tied = || packages.iter().filter(|package| !package.with.is_empty());
    let names = Vec::from_iter(tied().flat_map(|each| each.with.iter().chain([&each.name])).collect::<BTreeSet<_>>());
    let number = |name: &String| names.partition_point(|&each| each < name);
    let mut groups = Groups::new(names.len());
    tied().for_each(|each| each.with.iter().for_each(|other| groups.join(number(&each.name), number(other))));
    let mut members: BTreeMap<_, Vec<_>> = BTreeMap::new();
    names.iter().enumerate().for_each(|(at, &name)| members.entry(groups.leader(at)).or_default().push(name.clone()));
    members.into_values().collect::<BTreeSet<_>>().into_iter().collect()
}

fn holders_of(brief: &Brief, packages: &[Outdated]) -> Result<Vec<Holder>> {
    let mut held: BTreeMap<&str, (&str, BTreeSet<_>)> = BTreeMap::new();
    for package in packages {
        for by in package.held_by.iter().filter(|by| by.name != package.name) {
            held.entry(&by.name).or_insert((&by.version, BTreeSet::new())).1.insert(package.name.clone());
        }
    }
    let documents = brief.source().full_packuments(&held.keys().copied().collect::<Vec<_>>())?;
    let all = held.into_iter().zip(&documents);
    let mut holders: Vec<_> = all
        .map(|((name, (version, holds)), document)| Holder {
            name: name.to_owned(),
            version: version.to_owned(),
            holds: holds.into_iter().collect(),
            ..upkeep_of(brief, document.as_deref())
        })
        .collect();
    holders.sort_by_key(|holder| (std::cmp::Reverse(holder.holds.len()), !(holder.is_deprecated || holder.is_dormant)));
    Ok(holders)
}

fn upkeep_of(brief: &Brief, document: Option<&Packument>) -> Holder {
    let Some(document) = document else { return Holder::default() };
    let releases = document.releases.iter().filter(|release| !brief.is_past_date(release));
    let last_release = releases.filter_map(|release| release.published).max();
    Holder {
        is_deprecated: document.tagged("latest").is_some_and(|latest| document.releases[latest].deprecated),
        last_release: last_release.map(format_date),
        is_dormant: last_release.is_some_and(|time| brief.moment() - time >= TWO_YEARS),
        ..Holder::default()
    }
}
