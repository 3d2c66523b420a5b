//! What keeps a fix from being sure, however likely it is. A model's word is not enough to change
//! what a file says: only punctuation may come and go, unless the grammar or a spelling vouches.

use std::ops::Range;

use super::piece::{Piece, Trust};
use crate::grammar::KindInfo;
use crate::index::{ByteOffset, TokenIndex};
use crate::language::Language;
use crate::report::{Doubt, TextEdit};
use crate::text::{Parser, Tree, Word, patch};
use crate::vocabulary::Class;

/// A new opener may take so many layout tokens with it: those of two lines, or of one block.
const MAX_LAYOUT_HIDDEN: usize = 3;

/// `result` is the text with all the pieces, if that is at hand.
pub(super) fn of(
    parser: &mut Parser,
    tree: &Tree,
    pieces: &[Piece],
    result: Option<&Tree>,
) -> Option<Doubt> {
    if pieces.iter().any(|piece| piece.changes_content && piece.trust != Trust::Vouched) {
        return Some(Doubt::ChangesContent);
    }
    if pieces.iter().any(|piece| piece.trust == Trust::Guess) {
        return Some(Doubt::AuthorsChoice);
    }
    let plain = || pieces.iter().filter(|piece| piece.trust == Trust::Plain);
    let edits = Piece::edits_of(plain());
    let edits = edits.filter(|edits| !edits.is_empty())?;
    let new = match result.filter(|_| plain().count() == pieces.len()) {
        Some(result) => result.clone(),
        None => patch::apply(parser, tree, &edits),
    };
    if patch::placed(&edits).any(|(_, place)| is_empty_body(parser, &new, place)) {
        return Some(Doubt::ChangesCode);
    }
    of_edits(parser, tree, &edits, &new)
}

/// Whether the bytes end in a body with nothing in it, which cuts the real one off: the `;` of
/// `if (a);`, or a `{}` above lines that are indented for it.
fn is_empty_body(parser: &mut Parser, tree: &Tree, bytes: Range<ByteOffset>) -> bool {
    if bytes.is_empty() {
        return false;
    }
    let language = parser.language.clone();
    let (grammar, last) = (language.grammar(), tree.token_at(bytes.end - 1));
    let Some(before) = tree.text_before(last) else { return false };
    let (word, next) = (tree.word(last), tree.word(tree.text_from(last + 1)));
    if grammar.closes(tree.kind(before), word.kind()) {
        return tree.word(before).start() >= bytes.start
            && next.token.starts_line
            && next.token.indent > word.token.indent
            && !grammar.kind(next.kind()).is_opener();
    }
    if !grammar.customs.terminators.has(word.text) || !grammar.kind(tree.kind(before)).is_closer {
        return false;
    }

    // A head is a keyword and a bracket, after which the same may come again: `if (a) if`.
    let opener = parser.open_brackets(tree, before).pop().map(|opener| opener.token());
    let Some(head) = opener.and_then(|opener| tree.text_before(opener)) else { return false };
    let mut stack = parser.tools.recognizer.start();
    parser.walk(tree, &mut stack, TokenIndex::FIRST..last);
    language.vocabulary().class(tree.kind(head)) == Class::Keyword
        && parser.tools.recognizer.feed(&mut stack, tree.kind(head))
}

fn of_edits(parser: &Parser, old: &Tree, edits: &[TextEdit], new: &Tree) -> Option<Doubt> {
    // From a word that no edit touches to another.
    let span = patch::span(edits);
    let first = old.text_before(old.token_at(span.start).back(1));
    let start = first.map_or(0, |first| old.word(first).start());
    let end = old.word(old.text_from((old.token_at(span.end) + 1).min(old.end()))).end();
    let (was, is) = (words(old, start..end), words(new, start..end + new.len() - old.len()));
    if substance(&parser.language, &was) != substance(&parser.language, &is) {
        return Some(Doubt::ChangesCode);
    }

    let count = |words: &[Word], test: fn(&KindInfo) -> bool| {
        words.iter().filter(|word| test(parser.language.grammar().kind(word.kind()))).count()
    };
    let openers = count(&is, KindInfo::is_opener).cmp(&count(&was, KindInfo::is_opener));
    let closers = count(&is, |info| info.is_closer).cmp(&count(&was, |info| info.is_closer));
    // `a and ((b) or (c)` may as well lack a `)`, and would then mean something else.
    if openers.is_lt() && closers.is_eq() {
        return Some(Doubt::Regroups);
    }
    // `a b` may as well lack an `=` as be `a(b)`.
    let calls = |words: &[Word]| {
        let follows_content = |pair: &&[Word]| {
            parser.language.vocabulary().class(pair[0].kind()) == Class::Content
                && parser.language.grammar().kind(pair[1].kind()).is_opener()
                && parser.language.vocabulary().class(pair[1].kind()) == Class::Mark
                && pair[1].skipped.is_empty()
        };
        words.windows(2).filter(follows_content).count()
    };
    if calls(&is) > calls(&was) && closers.is_gt() {
        return Some(Doubt::ChangesCode);
    }
    // In Python, a `(` far above a stray `)` makes one line of all between.
    let with_text = |words: &[Word]| words.iter().filter(|word| !word.text.is_empty()).count();
    let hidden =
        (old.token_count() + with_text(&is)).saturating_sub(new.token_count() + with_text(&was));
    (openers.is_gt() && hidden > MAX_LAYOUT_HIDDEN).then_some(Doubt::ReachesFar)
}

fn words(tree: &Tree, bytes: Range<ByteOffset>) -> Vec<Word<'_>> {
    let last: TokenIndex = match bytes.end < tree.len() {
        true => tree.token_at(bytes.end.saturating_sub(1)),
        false => tree.end(),
    };
    tree.words(tree.token_at(bytes.start)..last + 1)
}

/// The comments' words, and the tokens that are more than punctuation.
fn substance<'a>(language: &Language, words: &[Word<'a>]) -> Vec<&'a str> {
    let of_word = |word: &Word<'a>| {
        let text =
            (!language.vocabulary().is_punctuation[word.kind().index()]).then_some(word.text);
        word.skipped.split_whitespace().chain(text)
    };
    words.iter().flat_map(of_word).collect()
}
