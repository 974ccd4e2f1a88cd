//! Node's search through node_modules folders, with each folder and entry asked of the disk once.

use std::ffi::OsString;
use std::fs::Metadata;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::project::text::{io_error, is_absent};

/// A path with no link in it. It has one spelling, so it is compared as text, far faster than by components.
#[derive(Clone, Eq)]
pub struct RealPath(Arc<Path>);

impl RealPath {
    pub fn new(path: impl Into<Arc<Path>>) -> Self {
        Self(path.into())
    }
}

impl std::ops::Deref for RealPath {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0
    }
}

impl PartialEq for RealPath {
    fn eq(&self, other: &Self) -> bool {
        self.as_os_str() == other.as_os_str()
    }
}

impl std::hash::Hash for RealPath {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.as_os_str().hash(state);
    }
}

/// A package's folder.
#[derive(Clone, Eq)]
pub struct Package {
    pub real: RealPath,
    /// The size of its package.json, where that is known to be a plain file.
    pub manifest_size: Option<u64>,
}

impl PartialEq for Package {
    fn eq(&self, other: &Self) -> bool {
        self.real == other.real
    }
}

impl std::hash::Hash for Package {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.real.hash(state);
    }
}

#[derive(Default)]
pub struct Disk {
    folders: Memo<OsString, Option<Arc<Folder>>>,
}

/// An existing folder.
pub struct Folder {
    pub real: RealPath,
    packages: Memo<CompactString, Option<Package>>,
}

impl Disk {
    /// The child `name` of a folder whose path is real. Links are followed.
    pub fn folder(&self, parent: &Path, name: impl AsRef<Path>) -> Result<Option<Arc<Folder>>> {
        let path = parent.join(name);
        self.folders.get_or_try(path.as_os_str(), || {
            let metadata = match std::fs::symlink_metadata(&path) {
                Err(error) if is_absent(&error) => return Ok(None),
                other => other.map_err(|error| io_error(&path, &error))?,
            };
            let real = if metadata.is_symlink() {
                self.follow(parent, &path)?
            } else {
                metadata.is_dir().then(|| RealPath::new(path.as_path()))
            };
            Ok(real.map(|real| Arc::new(Folder { real, packages: Memo::default() })))
        })
    }

    /// Most links lead through plain folders that other links share, which spares the system's far slower `realpath`.
    fn follow(&self, parent: &Path, link: &Path) -> Result<Option<RealPath>> {
        if let Some(real) = std::fs::read_link(link).ok().and_then(|target| self.through_plain_folders(parent, &target))
        {
            return Ok(Some(real));
        }
        match dunce::canonicalize(link) {
            Ok(real) => Ok(real.is_dir().then(|| RealPath::new(real))),
            Err(error) if is_absent(&error) => Ok(None),
            Err(error) => Err(io_error(link, &error)),
        }
    }

    fn through_plain_folders(&self, parent: &Path, target: &Path) -> Option<RealPath> {
        let mut path = PathBuf::from(parent);
        for component in target.components() {
            match component {
                Component::ParentDir => drop(path.pop()),
                Component::Normal(name) => {
                    path.push(name);
                    let known = self
                        .folders
                        .get(path.as_os_str())
                        .flatten()
                        .map(|folder| folder.real.as_os_str() == path.as_os_str());
                    known.unwrap_or_else(|| self.remember_if_plain(&path)).then_some(())?;
                }
                _ => return None,
            }
        }
        Some(RealPath::new(path))
    }

    fn remember_if_plain(&self, path: &Path) -> bool {
        let is_plain = std::fs::symlink_metadata(path).is_ok_and(|metadata| metadata.is_dir());
        if is_plain {
            self.folders.insert(
                path.as_os_str(),
                Some(Arc::new(Folder { real: RealPath::new(path), packages: Memo::default() })),
            );
        }
        is_plain
    }

    /// The package `name` in one node_modules folder.
    pub fn package(&self, modules: &Folder, name: &str) -> Result<Option<Package>> {
        modules.packages.get_or_try(name, || {
            let mut real = modules.real.clone();
            for segment in name.split('/') {
                if matches!(segment, "" | "." | "..") || segment.contains(['\\', ':', '\0']) {
                    return Ok(None);
                }
                let Some(folder) = self.folder(&real, segment)? else { return Ok(None) };
                real = folder.real.clone();
            }
            // Node passes over the empty folders that removals leave behind.
            let look_at = |file| std::fs::symlink_metadata(real.join(file));
            let is_missing = |entry: &std::io::Result<_>| entry.as_ref().is_err_and(is_absent);
            let manifest = look_at("package.json");
            if is_missing(&manifest) && is_missing(&look_at("index.js")) {
                return Ok(None);
            }
            let manifest_size = manifest.ok().filter(Metadata::is_file).map(|file| file.len());
            Ok(Some(Package { real, manifest_size }))
        })
    }
}

/// The lock is not held during the work, so two threads may both do it, with the same result.
struct Memo<K, V>(Mutex<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + std::hash::Hash, V: Clone> Memo<K, V> {
    fn get<Q: Eq + std::hash::Hash + ?Sized>(&self, key: &Q) -> Option<V>
    where
        K: std::borrow::Borrow<Q>,
    {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(key).cloned()
    }

    fn insert(&self, key: impl Into<K>, value: V) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(key.into(), value);
    }

    fn get_or_try<'a, Q: Eq + std::hash::Hash + ?Sized>(
        &self,
        key: &'a Q,
        work: impl FnOnce() -> Result<V>,
    ) -> Result<V>
    where
        K: std::borrow::Borrow<Q> + From<&'a Q>,
    {
        self.get(key).map_or_else(|| work().inspect(|value| self.insert(key, value.clone())), Ok)
    }
}
