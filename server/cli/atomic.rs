//! Replaces a file's content whole, or not at all.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Write};
use std::path::Path;
use std::thread;
use std::time::Duration;

/// On Windows, a virus scanner or an indexer may hold a file for a moment.
const PAUSES_MS: [u64; 4] = [0, 20, 80, 300];
const SHARING_VIOLATION: i32 = 32;

/// Puts `new` in the file that `path` leads to, if that still holds `old`.
pub(super) fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    for pause in PAUSES_MS {
        thread::sleep(Duration::from_millis(pause));
        match try_replace(path, old, new) {
            Err(error) if cfg!(windows) && error.raw_os_error() == Some(SHARING_VIOLATION) => {}
            result => return result,
        }
    }
    Err(io::Error::other("another program has the file open"))
}

fn try_replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let target = path.canonicalize()?;
    let metadata = target.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    // A rename asks only the folder's leave.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("the file is read-only"));
    }
    OpenOptions::new().write(true).open(&target)?;

    let mut draft =
        tempfile::Builder::new().prefix(".darn-").tempfile_in(target.with_file_name(""))?;
    draft.as_file_mut().write_all(new)?;
    keep_owner(draft.as_file(), &metadata);
    draft.as_file().set_permissions(metadata.permissions())?;
    draft.as_file().sync_all()?;

    // It holds `new` where two of the paths given lead to one file.
    let current = fs::read(&target)?;
    if current != old && current != new {
        return Err(io::Error::other("the file changed while it was being repaired"));
    }
    // `persist` would clear Windows' attributes, and fail where a reader allows a rename.
    let mut draft = draft.into_temp_path();
    fs::rename(&draft, &target).map_err(|error| blame_holder(error, &target))?;
    draft.disable_cleanup(true);
    Ok(())
}

/// Windows says "access is denied" to a rename over an open file. Opening it alone tells why.
#[cfg(windows)]
fn blame_holder(error: io::Error, target: &Path) -> io::Error {
    use std::os::windows::fs::OpenOptionsExt;
    OpenOptions::new().read(true).share_mode(0).open(target).err().unwrap_or(error)
}

#[cfg(not(windows))]
fn blame_holder(error: io::Error, _target: &Path) -> io::Error {
    error
}

/// Only root may give a file away, but a member of its group can keep that.
#[cfg(unix)]
fn keep_owner(draft: &File, original: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(draft, Some(original.uid()), Some(original.gid()))
        .or_else(|_| fchown(draft, None, Some(original.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_draft: &File, _original: &Metadata) {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_changed_meanwhile_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.json");
        fs::write(&path, "[3]").unwrap();
        let error = replace(&path, b"[1", b"[1]").unwrap_err();
        assert_eq!(error.to_string(), "the file changed while it was being repaired");
        assert_eq!(fs::read(&path).unwrap(), b"[3]");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
