//! Unified diffs that `git apply` and `patch -p1` take.

use std::path::{Component, Path, PathBuf};

use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, ChangeTag};

use super::escape::is_active;

/// Those tools end a line at LF alone and know no encodings, so this does the same.
pub(super) fn unified(name: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let [old, new] =
        [old, new].map(|bytes| Vec::from_iter(bytes.split_inclusive(|&byte| byte == b'\n')));
    let mut diff = format!("--- {}\n+++ {}\n", label("a", name), label("b", name)).into_bytes();
    for hunk in
        similar::group_diff_ops(similar::capture_diff_slices(Algorithm::Myers, &old, &new), 3)
    {
        diff.extend(format!("{}\n", UnifiedHunkHeader::new(&hunk)).bytes());
        for change in hunk.iter().flat_map(|operation| operation.iter_changes(&old, &new)) {
            diff.push(match change.tag() {
                ChangeTag::Equal => b' ',
                ChangeTag::Delete => b'-',
                ChangeTag::Insert => b'+',
            });
            diff.extend_from_slice(change.value());
            if !change.value().ends_with(b"\n") {
                diff.extend_from_slice(b"\n\\ No newline at end of file\n");
            }
        }
    }
    diff
}

/// The folder that a diff's paths start at. Neither tool takes a path with `..`, so it is the
/// nearest that holds the current folder and all the files.
pub(super) struct Base {
    folder: PathBuf,
    levels_up: usize,
}

impl Base {
    pub fn of<'a>(paths: impl Iterator<Item = &'a Path>) -> Self {
        let mut base =
            Self { folder: Path::new(".").canonicalize().unwrap_or_default(), levels_up: 0 };
        for path in paths.filter_map(|path| path.canonicalize().ok()) {
            while !path.starts_with(&base.folder) && base.folder.pop() {
                base.levels_up += 1;
            }
        }
        base
    }

    pub fn advice(&self) -> Option<String> {
        let way = vec![".."; self.levels_up].join("/");
        (self.levels_up > 0).then(|| {
            format!("note: the paths start at `{way}`; apply this with `patch -d {way} -p1`")
        })
    }

    /// The way to the file itself, since neither tool patches through a link.
    pub fn name(&self, path: &Path) -> Vec<u8> {
        let real = path.canonicalize().unwrap_or_else(|_| path.into());
        let parts = real.strip_prefix(&self.folder).unwrap_or(&real).components();
        let names = parts.filter(|part| matches!(part, Component::Normal(_)));
        Vec::from_iter(names.map(|name| name.as_os_str().as_encoded_bytes())).join(&b'/')
    }
}

/// Quotes a name as Git does.
fn label(side: &str, name: &[u8]) -> String {
    match str::from_utf8(name) {
        Ok(name)
            if !name.contains(|c| is_active(c) || c == '"' || c == '\\')
                && !name.ends_with(' ') =>
        {
            // The tab tells `patch` where a name with spaces ends.
            format!("{side}/{name}{}", if name.contains(' ') { "\t" } else { "" })
        }
        _ => {
            let escape = |&byte: &u8| match byte {
                b'"' | b'\\' => format!("\\{}", char::from(byte)),
                b' '..=b'~' => char::from(byte).to_string(),
                _ => format!("\\{byte:03o}"),
            };
            format!("\"{side}/{}\"", name.iter().map(escape).collect::<String>())
        }
    }
}
