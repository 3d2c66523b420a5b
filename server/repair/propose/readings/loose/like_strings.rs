//! A program that prints `{'a': 'b', 'c': 'd'}` has made one mistake, and not four.

use std::ops::Range;

use crate::grammar::Nesting;
use crate::repair::style::LINE_BREAKS;

/// The places of the marks of each string in `text` that needs only the language's `quote` for
/// them. `text` follows a string, and the search ends at the first whose end is not plain to see.
pub(super) fn like_strings(
    nesting: &Nesting,
    text: &str,
    [opener, closer]: [&str; 2],
    quote: char,
) -> Vec<[Range<usize>; 2]> {
    let (mut found, mut done, own) = (vec![], 0, quote.to_string());
    while let Some(start) = text[done..].find(|c| c == quote || opener.starts_with(c)) {
        let (before, rest) = text.split_at(done + start);
        let is_own = rest.starts_with(quote);
        let [opener, closer] = if is_own { [own.as_str(); 2] } else { [opener, closer] };
        let Some((body, after)) = rest.strip_prefix(opener).and_then(|it| it.split_once(closer))
        else {
            break;
        };
        let ends_item =
            |c| [nesting.colon, nesting.comma].contains(&c) || nesting.closers().contains(&c);
        if !before.trim_end().ends_with(|c| nesting.precedes_item(c))
            || !after.trim_start().starts_with(ends_item)
            || body.contains(LINE_BREAKS)
        {
            break;
        }

        done = text.len() - after.len();
        // One that needs escapes is left to be its own mistake.
        if !is_own && !body.contains(|c: char| c == quote || c == '\\' || c.is_control()) {
            found.push([before.len()..before.len() + opener.len(), done - closer.len()..done]);
        }
    }
    found
}
