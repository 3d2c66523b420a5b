//! Tells which built-in language a file is in.

use std::io::Read;

use super::Query;
use crate::builtin::{self, About};

/// The ids that editors send for a file that they know nothing about.
const PLAIN_TEXT: [&str; 3] = ["", "plaintext", "text"];

pub(super) fn by_name(query: &Query) -> Option<&'static str> {
    query.path.and_then(|path| find(|about| about.has_name(path)))
}

pub(super) fn by_other_signs(query: &Query) -> Option<&'static str> {
    // An editor that names another language knows better than the extension does.
    if let Some(id) = query.language_id.filter(|id| !PLAIN_TEXT.contains(id)) {
        return find(|about| about.ids.iter().any(|known| known == id));
    }
    query.path.and_then(|path| find(|about| about.has_extension(path))).or_else(|| {
        let program = interpreter(query.first_line)?;
        find(|about| about.interpreters.iter().any(|known| known == program))
    })
}

/// Enough of a file's start for a `#!` line.
pub(crate) fn first_line(file: impl Read) -> String {
    let mut bytes = Vec::new();
    let _ = file.take(256).read_to_end(&mut bytes);
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    text.split(['\r', '\n']).next().unwrap_or_default().into()
}

fn find(claims: impl Fn(&About) -> bool) -> Option<&'static str> {
    let found = builtin::all()
        .iter()
        .find(|builtin| !builtin.about().only_by_name && claims(builtin.about()));
    found.map(|builtin| builtin.name)
}

/// The program of a `#!` line, without its folder and version.
fn interpreter(line: &str) -> Option<&str> {
    let words = line.strip_prefix("#!")?.lines().next()?.split_whitespace();
    let mut names = words.filter(|word| !word.starts_with('-') && !word.contains('='));
    let name =
        names.find_map(|word| word.rsplit(['/', '\\']).next().filter(|&name| name != "env"))?;
    Some(
        name.trim_end_matches(".exe")
            .trim_end_matches(|c: char| c.is_ascii_digit() || c == '.' || c == '-'),
    )
}
