//! The whole derivation, as data and as text.

use serde::Serialize;

use super::reasoning::{Demand, Releases, Shortage, Statement};
use super::wording;
use crate::error::printable;
use crate::solve::Indexes;
use crate::solve::package::{Exclusion, Package};
use crate::solve::universe::{ROOT, Relation, Universe};

#[derive(Debug, Serialize)]
pub struct Step {
    #[serde(flatten)]
    pub claim: Claim,
    pub text: String,
    /// Earlier steps. Only a conclusion has any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub causes: Vec<usize>,
}

/// What one step of a derivation says. Every kind but `derived` is a fact from the request or from a source.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "DerivationClaim"))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Claim {
    /// The caller asks for a package. `replaced` is the spec that an override took the place of.
    Requirement { name: String, range: String, replaced: Option<String> },
    /// These versions of `dependent` ask for a package.
    Dependency {
        dependent: String,
        versions: Vec<String>,
        relation: Relation,
        name: String,
        range: String,
        replaced: Option<String>,
    },
    /// No source has the package.
    NotFound { name: String },
    /// No published version is in the range.
    NoMatch { name: String, range: String },
    /// The spec is a repository, a URL, a path or nonsense.
    Unsupported { name: String, range: String },
    /// An option rules these versions out.
    Excluded { name: String, versions: Vec<String>, reason: Exclusion },
    /// An alias would install two packages under one name.
    NameTaken { name: String, packages: [String; 2] },
    /// Installing all of `given` takes one of `needed`. With neither, this is the failure itself.
    Derived { given: Vec<Term>, needed: Vec<Term> },
}

/// Some versions of a package.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "DerivationTerm"))]
pub struct Term {
    pub name: String,
    /// Runs of published versions, such as `1.0.0 - 1.4.2 || 2.0.0`.
    pub range: String,
}

pub(super) fn publish(universe: &Universe, statements: &[Statement]) -> Vec<Step> {
    let step = |statement| {
        let (claim, text) = claim(universe, statement);
        let causes = if let Statement::Conclusion { causes, .. } = statement { causes.clone() } else { Vec::new() };
        Step { claim, text: printable(&text), causes }
    };
    statements.iter().map(step).collect()
}

fn claim(universe: &Universe, statement: &Statement) -> (Claim, String) {
    match statement {
        Statement::Demand(demand) => (demand_claim(universe, demand), wording::demand(universe, demand)),
        Statement::Shortage(edge, shortage) => {
            let (package, range) = (&universe[edge.target], edge.label.spec.clone());
            let name = package.name.clone();
            match shortage {
                Shortage::NotFound => {
                    (Claim::NotFound { name: package.published_as.clone() }, wording::shortage(package, *shortage))
                }
                Shortage::NoMatch => {
                    let text = format!("no version of {name} matches {}", wording::spec(&range));
                    (Claim::NoMatch { name, range }, text)
                }
                Shortage::Unsupported => {
                    let text = format!("{range} names no version of {name} in a registry");
                    (Claim::Unsupported { name, range }, text)
                }
            }
        }
        &Statement::Excluded((id, ref set), reason) => {
            let package = &universe[id];
            let claim = Claim::Excluded { name: package.name.clone(), versions: versions(package, set), reason };
            (claim, wording::exclusion(universe, package, set, reason))
        }
        &Statement::NameTaken(id, rival) => {
            let packages = [id, rival].map(|id| universe[id].published_as.clone());
            let claim = Claim::NameTaken { name: universe[id].name.clone(), packages };
            (claim, wording::name_taken(&universe[id], &universe[rival]))
        }
        Statement::Conclusion { given, needed, .. } => {
            let term = |(id, set): &Releases| Term {
                name: universe[*id].name.clone(),
                range: wording::runs(&universe[*id], set).join(" || "),
            };
            let claim =
                Claim::Derived { given: given.iter().map(term).collect(), needed: needed.iter().map(term).collect() };
            (claim, conclusion(universe, given, needed))
        }
    }
}

fn demand_claim(universe: &Universe, Demand { dependent, versions: set, edge }: &Demand) -> Claim {
    let (name, range, replaced) =
        (universe[edge.target].name.clone(), edge.label.spec.clone(), edge.label.replaced.clone());
    if *dependent == ROOT {
        return Claim::Requirement { name, range, replaced };
    }
    let package = &universe[*dependent];
    let (dependent, versions, relation) = (package.name.clone(), versions(package, set), edge.label.relation);
    Claim::Dependency { dependent, versions, relation, name, range, replaced }
}

fn versions(package: &Package, set: &Indexes) -> Vec<String> {
    package.values(set).map(|value| package.release(value).text.to_string()).collect()
}

fn conclusion(universe: &Universe, given: &[Releases], needed: &[Releases]) -> String {
    let [subject, object] = [(given, "and"), (needed, "or")].map(|(terms, conjunction)| {
        wording::list(terms.iter().map(|(id, set)| wording::releases(&universe[*id], set)), conjunction)
    });
    match (given.len(), needed.len()) {
        (0, 0) => "the requirements cannot be met".to_owned(),
        (0, _) => format!("{object} is needed"),
        (1, 0) => format!("{subject} cannot be used"),
        (_, 0) => format!("{subject} cannot be used together"),
        (1, _) => format!("{subject} needs {object}"),
        (_, _) => format!("{subject} together need {object}"),
    }
}

/// A numbered line for each conclusion.
pub(super) fn render(steps: &[Step]) -> String {
    let mut lines = Vec::new();
    let mut citations: Vec<String> = Vec::with_capacity(steps.len());
    for Step { text, causes, .. } in steps {
        if causes.is_empty() {
            citations.push(text.clone());
            continue;
        }
        let number = lines.len() + 1;
        let premises = wording::list(causes.iter().map(|&cause| citations[cause].clone()), "and");
        lines.push(format!("{number}. {premises}, so {text}"));
        citations.push(format!("{text} ({number})"));
    }
    lines.join("\n")
}
