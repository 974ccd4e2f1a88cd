//! One reader for each lockfile format.

mod bun;
mod locked;
mod npm;
mod npm_v1;
pub(super) mod pnpm;
mod pnpm_damage;
mod published;
mod tree;
mod yarn;
mod yarn_classic;

use rayon::prelude::*;

pub use self::locked::Locked;
use super::Context;
use super::manager::Manager;
use super::text::TextFile;
use super::yaml::Yaml;
use crate::error::Result;

/// A lockfile, read as far as is possible without knowing the workspaces.
pub enum Parsed<'a> {
    Npm(&'a TextFile),
    Pnpm(&'a TextFile, Yaml<'a>),
    Yarn(&'a TextFile, Yaml<'a>),
    YarnClassic(&'a TextFile),
    Bun(&'a TextFile),
}

impl<'a> Parsed<'a> {
    pub fn new(file: &'a TextFile, manager: Manager) -> Result<Self> {
        file.require_intact()?;
        Ok(match manager {
            Manager::Npm => Self::Npm(file),
            Manager::Pnpm => Self::Pnpm(file, Yaml::parse(file)?),
            Manager::Yarn | Manager::YarnClassic if yarn_classic::wrote(file) => Self::YarnClassic(file),
            Manager::Yarn | Manager::YarnClassic => Self::Yarn(file, yarn::parse(file)?),
            Manager::Bun => Self::Bun(file),
        })
    }

    pub fn read(&self, context: &Context) -> Result<Locked> {
        match self {
            Self::Npm(file) => npm::read(file, context),
            Self::Pnpm(file, yaml) => pnpm::read(&[pnpm::Part { folder: ".", file, yaml }], context),
            Self::Yarn(file, yaml) => yarn::read(file, yaml, context),
            Self::YarnClassic(file) => yarn_classic::read(file, context),
            Self::Bun(file) => bun::read(file, context),
        }
    }
}

/// pnpm's lockfiles of the workspaces in these folders.
pub fn read_each(files: &[(&str, TextFile)], context: &Context) -> Result<Locked> {
    let parsed = files.par_iter().map(|(_, file)| file.require_intact().and_then(|()| Yaml::parse(file)));
    let parsed = parsed.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>>>()?;
    let parts = files.iter().zip(&parsed).map(|((folder, file), yaml)| pnpm::Part { folder, file, yaml });
    pnpm::read(&parts.collect::<Vec<_>>(), context)
}
