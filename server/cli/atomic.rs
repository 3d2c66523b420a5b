//! Replaces a file's content whole, or not at all.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

/// Puts `new` in the file that `path` leads to, if that still holds `old`.
pub(super) fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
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
    draft.persist(&target)?;
    Ok(())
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
