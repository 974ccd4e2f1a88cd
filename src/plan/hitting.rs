//! The cheapest way to give something up in each of many sets.

use std::collections::BTreeMap;

use super::variable::{Cost, VariableId};

/// One axis along which a variable can give way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Axis {
    Rung(VariableId),
    Waiver(VariableId),
}

/// Going as far as `level` on an axis, which costs `cost` in all. Costs rise with the level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Concession {
    pub axis: Axis,
    pub level: usize,
    pub cost: Cost,
}

/// Every working plan makes at least one of these concessions.
pub type Core = Vec<Concession>;

pub type Concessions = BTreeMap<Axis, Concession>;

/// Branches that one call may try before it settles for the best so far.
const MAX_BRANCHES: u32 = 200_000;

/// The concessions, and whether they are known to be the cheapest.
pub fn cheapest(cores: &[Core]) -> (Concessions, bool) {
    let mut search = Search { branches: 0 };
    let open: Vec<_> = cores.iter().map(|core| core.to_vec()).collect();
    let (_, made) = search.solve(open, Cost::MAX).expect("no core is empty");
    let mut highest = Concessions::new();
    for concession in made {
        highest
            .entry(concession.axis)
            .and_modify(|known| known.level = known.level.max(concession.level))
            .or_insert(concession);
    }
    (highest, search.branches <= MAX_BRANCHES)
}

struct Search {
    branches: u32,
}

impl Search {
    /// Costs in `cores` are what is still to pay. `None` when nothing below `budget` will do.
    fn solve(&mut self, cores: Vec<Core>, budget: Cost) -> Option<(Cost, Vec<Concession>)> {
        let groups = independent_groups(cores);
        let bounds: Vec<_> = groups.iter().map(|group| lower_bound(group)).collect::<Option<_>>()?;
        let (mut total, mut made) = (bounds.iter().sum::<Cost>(), Vec::new());
        for (group, bound) in groups.into_iter().zip(bounds) {
            (total < budget).then_some(())?;
            let (cost, concessions) = self.branch(group, budget - (total - bound))?;
            total += cost - bound;
            made.extend(concessions);
        }
        (total < budget).then_some((total, made))
    }

    /// Tries each concession of the core with the fewest cheap ones, and forbids it in the branches after.
    fn branch(&mut self, mut cores: Vec<Core>, mut budget: Cost) -> Option<(Cost, Vec<Concession>)> {
        let mut options = cores.iter().max_by_key(|core| (least(core), std::cmp::Reverse(core.len())))?.clone();
        options.sort_by_key(|option| {
            (option.cost, std::cmp::Reverse(cores.iter().filter(|core| is_hit(core, option)).count()), option.axis)
        });
        let mut best = None;
        for option in options {
            if option.cost >= budget || (self.branches > MAX_BRANCHES && (best.is_some() || budget < Cost::MAX >> 1)) {
                break;
            }
            self.branches += 1;
            let paid = |&other: &Concession| Concession {
                cost: other.cost - if other.axis == option.axis { option.cost } else { 0 },
                ..other
            };
            let rest = cores.iter().filter(|core| !is_hit(core, &option)).map(|core| core.iter().map(paid).collect());
            if let Some((cost, mut made)) = self.solve(rest.collect(), budget - option.cost) {
                made.push(option);
                budget = cost + option.cost;
                best = Some((budget, made));
            }
            cores
                .iter_mut()
                .for_each(|core| core.retain(|other| other.axis != option.axis || other.level < option.level));
        }
        best
    }
}

fn is_hit(core: &Core, made: &Concession) -> bool {
    core.iter().any(|needed| needed.axis == made.axis && needed.level <= made.level)
}

fn least(core: &Core) -> Option<Cost> {
    core.iter().map(|concession| concession.cost).min()
}

/// Each core, dearest first, claims what its axes have left of their cost. `None` when a core has no way left.
fn lower_bound(cores: &[Core]) -> Option<Cost> {
    let mut order: Vec<_> = cores.iter().collect();
    order.sort_by_key(|core| std::cmp::Reverse(least(core)));
    let mut claimed: BTreeMap<Axis, Cost> = BTreeMap::new();
    let mut bound = 0;
    for core in order {
        let left = |concession: &Concession| {
            concession.cost.saturating_sub(claimed.get(&concession.axis).copied().unwrap_or(0))
        };
        let claim = core.iter().map(left).min()?;
        core.iter().for_each(|concession| *claimed.entry(concession.axis).or_default() += claim);
        bound += claim;
    }
    Some(bound)
}

/// Cores that share no axis can be settled apart.
fn independent_groups(cores: Vec<Core>) -> Vec<Vec<Core>> {
    let mut leaders: Vec<usize> = (0..cores.len()).collect();
    let leader = |leaders: &mut Vec<usize>, mut at: usize| {
        while leaders[at] != at {
            leaders[at] = leaders[leaders[at]];
            at = leaders[at];
        }
        at
    };
    let mut first_with = BTreeMap::new();
    for (at, core) in cores.iter().enumerate() {
        for concession in core {
            let (mine, theirs) =
                (leader(&mut leaders, at), leader(&mut leaders, *first_with.entry(concession.axis).or_insert(at)));
            leaders[mine] = theirs;
        }
    }
    let mut groups: BTreeMap<usize, Vec<Core>> = BTreeMap::new();
    cores.into_iter().enumerate().for_each(|(at, core)| groups.entry(leader(&mut leaders, at)).or_default().push(core));
    groups.into_values().collect()
}
