//! What a file's path, and the files around it, say about its dialect.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use crate::builtin::{self, ends_with_name, fits};
use crate::dialect::{COMMON, Dialect};

/// A project says what it is at the start. Further down, it may name what else it works with.
const DESCRIPTION_BYTES: u64 = 1024;

/// Where a file lies. The disk is read only once the file turns out to look broken.
pub(crate) struct Site {
    path: PathBuf,
    listings: Arc<Listings>,
    /// From the file's own folder up to the top of its project.
    folders: OnceLock<Vec<(PathBuf, Arc<Listing>)>>,
}

impl Site {
    pub(super) fn new(path: PathBuf, listings: Arc<Listings>) -> Self {
        Self { path, listings, folders: OnceLock::new() }
    }

    /// Whether one of `patterns` names the file, or with a last `/` a folder that it is in.
    pub(super) fn is_among(&self, patterns: &[String]) -> bool {
        patterns.iter().any(|pattern| match pattern.strip_suffix('/') {
            Some(name) => self.folders().iter().any(|(folder, _)| ends_with_name(folder, name)),
            None => ends_with_name(&self.path, pattern),
        })
    }

    /// The name of the nearest file that marks the project as being in this dialect.
    pub(super) fn marker_of(&self, dialect: &Dialect) -> Option<&str> {
        self.folders().iter().find_map(|(_, listing)| {
            let mut descriptions = listing.descriptions.iter();
            let mentions = |(_, text): &&(_, Vec<u8>)| dialect.mentions.find(text, 0).is_some();
            let marker = listing.markers.iter().find(|name| is_marker(name, dialect));
            marker.or_else(|| Some(&descriptions.find(mentions)?.0)).map(String::as_str)
        })
    }

    fn folders(&self) -> &[(PathBuf, Arc<Listing>)] {
        self.folders.get_or_init(|| {
            let (mut folders, shared) =
                (Vec::new(), [std::env::home_dir(), Some(std::env::temp_dir())]);
            for folder in self.path.ancestors().skip(1) {
                // A stray file in the home folder must not speak for every project under it.
                if !folders.is_empty() && shared.iter().flatten().any(|shared| shared == folder) {
                    break;
                }
                folders.push((folder.into(), self.listings.of(folder)));
                if folder.join(".git").exists() {
                    break;
                }
            }
            folders
        })
    }
}

/// The marker files of each folder, read again when the folder has changed.
#[derive(Default)]
pub(super) struct Listings(Mutex<FxHashMap<PathBuf, Arc<Listing>>>);

struct Listing {
    modified: Option<SystemTime>,
    markers: Vec<String>,
    /// The name and the start of each.
    descriptions: Vec<(String, Vec<u8>)>,
}

impl Listings {
    fn of(&self, folder: &Path) -> Arc<Listing> {
        let modified = folder.metadata().and_then(|metadata| metadata.modified()).ok();
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(listing) = known.get(folder).filter(|listing| listing.modified == modified) {
            return Arc::clone(listing);
        }
        let listing = Arc::new(Listing::read(folder, modified));
        known.insert(folder.into(), Arc::clone(&listing));
        listing
    }
}

impl Listing {
    fn read(folder: &Path, modified: Option<SystemTime>) -> Self {
        let entries = folder.read_dir().into_iter().flatten().flatten();
        let mut names = Vec::from_iter(entries.filter_map(|it| it.file_name().into_string().ok()));
        names.sort();

        // One for each dialect will do, and a project may have thousands of `*.luau`.
        let of_languages = builtin::all().iter().flat_map(|builtin| &builtin.about().dialects);
        let markers = (of_languages.chain(&COMMON.dialects))
            .filter_map(|dialect| names.iter().find(|name| is_marker(name, dialect)).cloned());
        let descriptions = (names.iter())
            .filter(|name| COMMON.descriptions.iter().any(|pattern| fits(pattern, name)))
            .filter_map(|name| Some((name.clone(), start_of(&folder.join(name))?)));
        Self { modified, markers: markers.collect(), descriptions: descriptions.collect() }
    }
}

fn start_of(path: &Path) -> Option<Vec<u8>> {
    // Opening a pipe could take for ever.
    let file = path.is_file().then(|| File::open(path))?.ok()?;
    let mut bytes = Vec::new();
    file.take(DESCRIPTION_BYTES).read_to_end(&mut bytes).ok().map(|_| bytes)
}

fn is_marker(name: &str, dialect: &Dialect) -> bool {
    dialect.markers.iter().any(|marker| fits(marker, name))
}
