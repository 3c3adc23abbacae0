//! Where a folder's objects are kept between runs, outside that folder.

use super::system::{cache_folder, private_temporary_folder};
use crate::command::failure::{Result, cannot};
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::Duration;

const KEPT_FOR: Duration = Duration::from_secs(30 * 24 * 3600);

/// One folder's cache. Others wait for it until this is dropped.
pub struct Cache {
    pub path: PathBuf,
    _lock: File,
}

pub fn fingerprint(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// A file name that stands for `path`, and is safe in any compiler's flags.
pub fn label(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name: String = name.chars().filter(char::is_ascii_alphanumeric).take(32).collect();
    format!("{name}-{:016x}", fingerprint(path))
}

impl Cache {
    pub fn of(folder: &Path) -> Result<Self> {
        let usual = cache_folder().and_then(|root| Self::under(&root.join("saoi"), folder).ok());
        let temporary = || Self::under(&private_temporary_folder()?, folder);
        let advice = |failure| {
            format!("{failure}. Set XDG_CACHE_HOME to a folder where objects can be kept.")
        };
        usual.map_or_else(temporary, Ok).map_err(advice)
    }

    fn under(root: &Path, folder: &Path) -> Result<Self> {
        let path = root.join(label(folder));
        fs::create_dir_all(&path).map_err(cannot("create", &path))?;
        let lock = File::create(path.join("lock")).map_err(cannot("write in", &path))?;
        // Some network file systems have no locks, and one run at a time needs none.
        let _ = lock.lock();
        forget_unused(root);
        Ok(Self { path, _lock: lock })
    }

    /// The subfolder `name`. Unless it was last made for this `key`, it is emptied and made again.
    pub fn step<E: From<String>>(
        &self,
        name: &str,
        key: u64,
        make: impl FnOnce(&Path) -> std::result::Result<(), E>,
    ) -> std::result::Result<PathBuf, E> {
        let (folder, key) =
            (self.path.join(name), fingerprint((key, env!("CARGO_PKG_VERSION"))).to_string());
        let stamp = folder.join("stamp");
        if !fs::read_to_string(&stamp).is_ok_and(|made_for| made_for == key) {
            let _ = fs::remove_file(&stamp);
            let _ = fs::remove_dir_all(&folder);
            fs::create_dir_all(&folder).map_err(cannot("create", &folder))?;
            make(&folder)?;
            put(&stamp, key.as_bytes())?;
        }
        Ok(folder)
    }
}

/// Writes a file, and the folders on its way.
pub fn put(path: &Path, bytes: &[u8]) -> Result<()> {
    let parent = path.parent().map_or(Ok(()), fs::create_dir_all);
    parent.and_then(|()| fs::write(path, bytes)).map_err(cannot("write", path))
}

fn forget_unused(root: &Path) {
    let idle = |cache: &Path| cache.join("lock").metadata().ok()?.modified().ok()?.elapsed().ok();
    for cache in fs::read_dir(root).into_iter().flatten().flatten() {
        if idle(&cache.path()).is_some_and(|idle| idle > KEPT_FOR) {
            let _ = fs::remove_dir_all(cache.path());
        }
    }
}
