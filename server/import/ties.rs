//! For lexers that choose by context: a token that wins a tie also stands for the tokens that it beat.

use std::cmp::Reverse;

use regex_syntax::hir::Hir;
use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::sources::{Fault, Span};
use super::term::Term;
use crate::grammar::overlaps::{self, Alphabet};

/// Lets each of the tokens named in `unsure` stand for the next tokens of its mode that match the same text.
pub(super) fn let_yield(draft: &mut Draft, unsure: &FxHashSet<&str>) -> Result<(), Fault> {
    let regexes: Vec<Hir> = draft
        .tokens
        .iter()
        .map(|token| regex(draft, &token.body, &token.span))
        .collect::<Result<_, _>>()?;
    for tie in overlaps::find(&regexes.iter().collect::<Vec<_>>(), Alphabet::Ascii).ties {
        let tokens: Vec<_> = tie.iter().map(|&index| &draft.tokens[index]).collect();
        for (at, winner) in
            tokens.iter().enumerate().filter(|(_, token)| unsure.contains(token.name.as_str()))
        {
            for loser in tokens[at + 1..].iter().filter(|loser| loser.modes == winner.modes) {
                if let (Some(winner), Some(loser)) = (winner.kind(), loser.kind())
                    && winner != loser
                {
                    draft.soft.insert((Term::Token(winner.into()), Term::Token(loser.into())));
                }
                if !unsure.contains(loser.name.as_str()) {
                    break;
                }
            }
        }
    }
    Ok(())
}

/// Lets every token stand for those that it beats. A token whose texts are all another's too goes before that one,
/// so that standing in for it adds nothing to the language.
pub(super) fn share_all(draft: &mut Draft) -> Result<(), Fault> {
    let (mut entries, mut regexes): (Vec<Option<Term>>, Vec<Hir>) = (vec![], vec![]);
    for literal in draft.literals() {
        entries.push(Some(literal.clone()));
        regexes.push(regex(draft, literal, &Span::default())?);
    }
    let literals = entries.len();
    for token in &draft.tokens {
        entries.push(token.kind().map(|kind| Term::Token(kind.into())));
        regexes.push(regex(draft, &token.body, &token.span)?);
    }
    let ties = overlaps::find(&regexes.iter().collect::<Vec<_>>(), Alphabet::Ascii).ties;
    // For each, the entries that match all that it does.
    let mut wider: Vec<Option<Vec<usize>>> = vec![None; entries.len()];
    for tie in &ties {
        for &entry in tie {
            wider[entry].get_or_insert_with(|| tie.clone()).retain(|other| tie.contains(other));
        }
    }
    let rank = |entry: usize| {
        (
            entry >= literals,
            entries[entry].is_none(),
            Reverse(wider[entry].as_ref().map_or(0, Vec::len)),
            entry,
        )
    };
    for tie in &ties {
        // Context can rule out the winner, so each may win over those after it.
        for (&winner, &loser) in
            tie.iter().flat_map(|winner| tie.iter().map(move |loser| (winner, loser)))
        {
            if let (Some(first), Some(second)) = (&entries[winner], &entries[loser])
                && rank(winner) < rank(loser)
            {
                draft.soft.insert((first.clone(), second.clone()));
            }
        }
    }
    let mut ranked: Vec<_> =
        draft.tokens.drain(..).zip(literals..).map(|(token, entry)| (rank(entry), token)).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    draft.tokens = ranked.into_iter().map(|(_, token)| token).collect();
    Ok(())
}

/// The compiler reports a bad regex, so here it only matches nothing.
fn regex(draft: &Draft, body: &Term, span: &Span) -> Result<Hir, Fault> {
    Ok(regex_syntax::parse(&draft.regex(body, span)?).unwrap_or_else(|_| Hir::fail()))
}
