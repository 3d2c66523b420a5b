//! A valid repair without the table, for when a budget has run out. It takes linear time, and may be large.

use super::budget::Cancelled;
use super::style::least_space;
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::lexer::GapShape;
use crate::recognizer::{Stack, Verdict};
use crate::repair::piece::Piece;
use crate::report::{TextEdit, Unchecked};
use crate::table::Edit;
use crate::text::first_failure;
use crate::text::patch::{self, insert, replace};
use crate::text::{Parser, Tree, Word};
use crate::vocabulary::Class;

/// An edit may change how its neighbours lex, and so call for another pass.
const MENDING_PASSES: usize = 6;
const LOOKAHEAD: usize = 3;
/// These keep a failure's work small in a huge grammar, and in a deep text.
const MAX_KINDS_TRIED: usize = 200;
const MAX_STACK_COPIED: usize = 200;

/// One piece that makes the text valid, and the text with it.
pub(super) fn mend_all(
    parser: &mut Parser,
    tree: &Tree,
    failure: TokenIndex,
    cancelled: Cancelled,
) -> Result<(Piece, Tree), Unchecked> {
    let (message, title) =
        ("the text from here on is too broken to mend with care", "make the rest valid by force");
    let mut piece =
        Piece { count: 0, ..Piece::new(vec![], tree.word(failure).token.range(), message, title) };
    let (mut mended, mut failure) = (tree.clone(), failure);
    for pass in [Pass::Mend; MENDING_PASSES].into_iter().chain([Pass::DropTheRest, Pass::DropAll]) {
        if cancelled() {
            return Err(Unchecked::Cancelled);
        }
        let words = mended.words(mended.all_tokens());
        let edits = pass.edits(parser, &words, failure);
        piece.count += edits.len();
        piece.changes_content |= changes_content(parser, &words, &edits);

        let mut text_edits = spell(parser, &words, &edits);
        if pass == Pass::DropAll {
            let new: String = text_edits.iter().map(|edit| edit.text.as_str()).collect();
            text_edits = vec![replace(0..mended.len(), new)];
        }
        mended = parser.lex(&patch::edited_text(&mended, 0..mended.len(), &text_edits));
        let composed = patch::compose(&piece.edits, &text_edits, &mended);
        piece.edits = composed.into_iter().map(|entry| entry.edit).collect();

        let renamings = super::names::renamings(parser, &mended);
        if !renamings.is_empty() {
            mended = parser.lex(&patch::edited_text(&mended, 0..mended.len(), &renamings));
            let composed = patch::compose(&piece.edits, &renamings, &mended);
            piece.edits = composed.into_iter().map(|entry| entry.edit).collect();
            piece.count += renamings.len();
        }
        match first_failure(parser, &mended)? {
            Some(next) => failure = next,
            None => return Ok((piece, mended)),
        }
    }
    Err(Unchecked::NoRepair)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    Mend,
    DropTheRest,
    /// Comments go too, as one of them may be what keeps the text from lexing.
    DropAll,
}

impl Pass {
    fn edits(self, parser: &mut Parser, words: &[Word], failure: TokenIndex) -> Vec<Edit> {
        let dropped_from =
            |first: usize| (first..words.len() - 1).map(|token| Edit::Delete { token }).collect();
        let mut edits = match self {
            Pass::Mend if parser.language.grammar().lexicon.layout.is_some() => {
                drop_lines(parser, words)
            }
            Pass::Mend => greedy_edits(parser, words),
            Pass::DropTheRest => dropped_from(failure.0),
            Pass::DropAll => dropped_from(0),
        };
        complete(parser, words, &mut edits);
        edits
    }
}

fn changes_content(parser: &Parser, words: &[Word], edits: &[Edit]) -> bool {
    let mut kinds = edits.iter().map(|edit| match *edit {
        Edit::Insert { kind, .. } | Edit::Replace { kind, .. } => kind,
        Edit::Delete { token } => words[token].kind(),
    });
    kinds.any(|kind| {
        matches!(parser.language.vocabulary().class(kind), Class::Content | Class::Stray)
    })
}

/// At each failure, inserts one token if the next few then fit, and otherwise deletes. The end is left as it is.
pub(super) fn greedy_edits(parser: &mut Parser, words: &[Word]) -> Vec<Edit> {
    let language = parser.language.clone();
    let is_plain = |&kind: &Kind| {
        matches!(language.vocabulary().class(kind), Class::Separator | Class::Mark | Class::Keyword)
    };
    let insertable: Vec<Kind> = language
        .grammar()
        .all_kinds()
        .filter(is_plain)
        .filter(|&kind| language.grammar().kind(kind).closers.is_empty())
        .take(MAX_KINDS_TRIED)
        .collect();
    let recognizer = &mut parser.tools.recognizer;
    let (mut stack, mut edits) = (recognizer.start(), vec![]);
    for (at, word) in words[..words.len() - 1].iter().enumerate() {
        if recognizer.feed(&mut stack, word.kind()) {
            continue;
        }
        let mut fits = |kind: Kind| {
            if recognizer.step(&stack, kind).verdict != Verdict::Fits
                || stack.len() > MAX_STACK_COPIED
            {
                return false;
            }
            let mut trial = stack.clone();
            [kind]
                .into_iter()
                .chain(words[at..].iter().take(LOOKAHEAD).map(Word::kind))
                .all(|kind| recognizer.feed(&mut trial, kind))
        };
        match insertable.iter().copied().find(|&kind| word.kind() != Kind::STRAY && fits(kind)) {
            Some(kind) => {
                edits.push(Edit::Insert { gap: at, kind });
                recognizer.feed(&mut stack, kind);
                recognizer.feed(&mut stack, word.kind());
            }
            None => edits.push(Edit::Delete { token: at }),
        }
    }
    edits
}

/// Deletes each logical line that fails, with its block, since layout tokens cannot be edited one by one.
fn drop_lines(parser: &mut Parser, words: &[Word]) -> Vec<Edit> {
    let language = parser.language.clone();
    let Some(layout) = &language.grammar().lexicon.layout else { return vec![] };
    let (indent, dedent) = layout.blocks.unzip();
    let recognizer = &mut parser.tools.recognizer;
    let (mut stack, mut edits, mut at, end) = (recognizer.start(), vec![], 0, words.len() - 1);
    // The start of the last line that has text and is kept, and the stack there.
    let mut line: (usize, Stack) = (0, stack.clone());
    while at < end {
        if at > 0
            && !words[at].text.is_empty()
            && words[at - 1].text.is_empty()
            && recognizer.step(&stack, words[at].kind()).verdict == Verdict::Fits
        {
            line = (at, stack.clone());
        }
        if recognizer.feed(&mut stack, words[at].kind()) {
            at += 1;
            continue;
        }
        let is_new_line = Some(words[at].kind()) == indent
            || line.0 >= at
            || words[line.0..at].iter().all(|word| word.kind() != layout.newline);
        if Some(words[at].kind()) != indent {
            stack.clone_from(&line.1);
        }
        let from = if Some(words[at].kind()) == indent { at } else { line.0 };
        let mut depth = 0;
        while at < end && (is_new_line || at <= from) {
            let kind = Some(words[at].kind());
            depth += i32::from(kind == indent) - i32::from(kind == dedent);
            at += 1;
            if depth <= 0
                && (kind == Some(layout.newline) || kind == dedent)
                && Some(words[at].kind()) != indent
            {
                break;
            }
        }
        edits.truncate(edits.partition_point(|edit: &Edit| edit.place() < from));
        edits.extend((from..at).map(|token| Edit::Delete { token }));
        line = (at, stack.clone());
    }
    edits
}

/// Adds what the tokens still need at their end.
pub(super) fn complete(parser: &mut Parser, words: &[Word], edits: &mut Vec<Edit>) {
    let kinds: Vec<Kind> = words[..words.len() - 1].iter().map(Word::kind).collect();
    let recognizer = &mut parser.tools.recognizer;
    let mut stack = recognizer.start();
    if Edit::apply(edits, &kinds).into_iter().all(|kind| recognizer.feed(&mut stack, kind)) {
        let completion =
            recognizer.completion(parser.language.grammar(), &stack).unwrap_or_default();
        edits.extend(completion.into_iter().map(|kind| Edit::Insert { gap: kinds.len(), kind }));
    }
}

fn spell(parser: &mut Parser, words: &[Word], edits: &[Edit]) -> Vec<TextEdit> {
    let language = parser.language.clone();
    let line_break = language.grammar().lexicon.gap(GapShape::Break);
    let is_break = |kind: Kind| line_break.is_some_and(|gap| gap.kind == kind);
    let (mut spelt, mut before, mut done) = (vec![], "", 0);
    for (index, edit) in edits.iter().enumerate() {
        let at = edit.place();
        before = words[done..at]
            .iter()
            .rfind(|word| !word.text.is_empty())
            .map_or(before, |word| word.text);
        let follows = |at: usize| matches!(edits.get(index + 1), Some(Edit::Delete { token: next } | Edit::Insert { gap: next, .. }) if *next == at);
        if let Edit::Insert { kind, .. } = *edit {
            let text = match is_break(kind) {
                true => "\n",
                false => language.grammar().kind(kind).sample.as_deref().unwrap_or_default(),
            };
            let end = words[..at]
                .iter()
                .rfind(|word| !word.text.is_empty())
                .map_or(words[at].start(), Word::end);
            let right = if follows(at) || !words[at].skipped.is_empty() {
                ""
            } else {
                least_space(parser, text, words[at].text)
            };
            spelt.push(insert(end, [least_space(parser, before, text), text, right].concat()));
            (before, done) = (if text.is_empty() { before } else { text }, at);
        } else if is_break(words[at].kind()) {
            spelt.push(replace(words[at].start()..words[at + 1].start(), " "));
            done = at + 1;
        } else {
            let next = &words[at + 1];
            let space = if follows(at + 1) || !next.skipped.is_empty() {
                ""
            } else {
                least_space(parser, before, next.text)
            };
            spelt.push(replace(words[at].token.range(), space));
            done = at + 1;
        }
    }
    patch::tidied(spelt).unwrap_or_default()
}
