//! Finds the repairs of a text.

use crate::document::{Cause, Parser, Tree};
use crate::report::{Diagnostic, Report, Unchecked};

#[derive(Default)]
pub(crate) struct TableCache;

pub(crate) fn check(
    parser: &mut Parser,
    tree: &Tree,
    _: &mut TableCache,
    _: &dyn Fn() -> bool,
) -> Result<Report, Unchecked> {
    let mut stack = parser.tools.recognizer.start();
    let stop = parser.walk(tree, &mut stack, 0..tree.token_count());
    match stop.cause {
        Cause::RangeEnded => Ok(Report::default()),
        Cause::TooAmbiguous => Err(Unchecked::TooAmbiguous),
        _ => {
            let token = tree.word(stop.at).token;
            let message = format!("unexpected {}", parser.language.grammar().kind(token.kind).name);
            let diagnostic = Diagnostic {
                range: token.range(),
                message,
                fixes: vec![],
                opener: None,
                noticed: None,
                missing_closer: None,
            };
            Ok(Report { diagnostics: vec![diagnostic], lower_bound: 1, ..Report::default() })
        }
    }
}
