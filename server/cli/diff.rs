//! Unified diffs that `git apply` and `patch -p1` take.

use std::path::{Component, Path};

use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, ChangeTag};

use super::escape::is_active;

/// Those tools end a line at LF alone and know no encodings, so this does the same.
pub(super) fn unified(path: &Path, old: &[u8], new: &[u8]) -> Vec<u8> {
    let [old, new] =
        [old, new].map(|bytes| Vec::from_iter(bytes.split_inclusive(|&byte| byte == b'\n')));
    let name = name(path);
    let mut diff = format!("--- {}\n+++ {}\n", label("a", &name), label("b", &name)).into_bytes();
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

/// The way from the current folder to the file itself, since neither tool patches through a link.
fn name(path: &Path) -> Vec<u8> {
    let real = path.canonicalize().unwrap_or_else(|_| path.into());
    let current = Path::new(".").canonicalize().unwrap_or_default();
    let parts = real.strip_prefix(current).unwrap_or(&real).components();
    let names = parts.filter(|part| matches!(part, Component::Normal(_)));
    Vec::from_iter(names.map(|name| name.as_os_str().as_encoded_bytes())).join(&b'/')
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
