//! The package managers, and the names of their lockfiles.

use serde::{Deserialize, Serialize};

/// A package manager. `yarn` is Yarn 2 and later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Manager {
    #[default]
    Npm,
    Pnpm,
    Yarn,
    YarnClassic,
    Bun,
}

impl Manager {
    pub fn command(self) -> &'static str {
        match self {
            Self::Npm => "npm",
            Self::Pnpm => "pnpm",
            Self::Yarn | Self::YarnClassic => "yarn",
            Self::Bun => "bun",
        }
    }

    /// The name of the lockfile that it makes where there is none.
    pub const fn new_lockfile(self) -> &'static str {
        match self {
            Self::Npm => "package-lock.json",
            Self::Pnpm => "pnpm-lock.yaml",
            Self::Yarn | Self::YarnClassic => "yarn.lock",
            Self::Bun => "bun.lock",
        }
    }
}

/// In order of precedence. npm's come last, since a stray `npm install` is the usual cause of a second lockfile.
pub const LOCKFILES: [(&str, Manager); 6] = [
    (Manager::Pnpm.new_lockfile(), Manager::Pnpm),
    (Manager::Yarn.new_lockfile(), Manager::Yarn),
    (Manager::Bun.new_lockfile(), Manager::Bun),
    ("bun.lockb", Manager::Bun),
    ("npm-shrinkwrap.json", Manager::Npm),
    (Manager::Npm.new_lockfile(), Manager::Npm),
];
