//! Finishes a last token that is only begun: `th` of `then`, `"abc`, or the `-` of a number.

use super::{Cursor, Finish, finishes, wording};
use crate::costs::Surroundings;
use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::recognizer::{Verdict, Weight};
use crate::repair::phrases::{listed, quoted};
use crate::repair::piece::{Piece, Trust};
use crate::repair::style::{LINE_BREAKS, SPACES};
use crate::text::patch::{self, insert};
use crate::text::{Parser, Tree, first_failure};
use crate::vocabulary::{Class, Quote};

const MAX_ENDS: usize = 3;
/// A word of one letter is rather a name than the start of a keyword.
const MIN_KEYWORD_BYTES: usize = 2;
const NAME_TOKENS: usize = 300;
const END_WEIGHT: Weight = 20;

/// The rest of a token.
struct End {
    text: String,
    /// A placeholder gets its own once the token that it ends is known.
    message: String,
    /// What it writes is only a placeholder.
    invents: bool,
}

/// Each end of the anchor that lets it stand there, alone and with what must follow it. Where the
/// anchor `fits` as it is, only a keyword is worth a try.
pub(in crate::repair) fn with_last_token_finished(
    parser: &mut Parser,
    tree: &Tree,
    surroundings: &Surroundings,
    cursor: Cursor,
    fits: bool,
) -> Vec<Finish> {
    let word = tree.word(cursor.anchor);
    if cursor.at != word.end() || (fits && !may_start_keyword(parser, tree, cursor.anchor)) {
        return vec![];
    }
    let mut ends = literal_ends(parser, tree, cursor.anchor, word.text);
    ends.extend(if fits { vec![] } else { content_ends(parser, word.text) });
    with_ends(parser, tree, surroundings, cursor, ends)
}

/// For a cursor within the anchor, which has run on over what follows: `f(<b>a‸)`, a `<‸` that
/// takes the next line's first word for its name, or a string that ends at the start of the next one.
pub(in crate::repair) fn with_text_ended(
    parser: &mut Parser,
    tree: &Tree,
    surroundings: &Surroundings,
    cursor: Cursor,
    fits: bool,
) -> Vec<Finish> {
    let word = tree.word(cursor.anchor);
    let (begun, rest) = word.text.split_at(cursor.at - word.start());
    // A word after the cursor is the author's own text.
    if rest.trim_start_matches(SPACES).starts_with(char::is_alphanumeric) {
        return vec![];
    }
    let mut ends = literal_ends(parser, tree, cursor.anchor, begun);
    if !ends.is_empty() || !fits {
        return with_ends(parser, tree, surroundings, cursor, ends);
    }
    let (grammar, quotes) = (parser.language.grammar(), &parser.language.vocabulary().quotes);
    ends.extend(quotes.iter().filter(|quote| begun.starts_with(quote.mark)).map(closing_quote));

    let open = parser.open_brackets(tree, cursor.anchor);
    let open = open.iter().rev().map(|opener| tree.word(opener.token()));
    let (mut text, mut closers) = (String::new(), vec![]);
    for opener in open
        .take_while(|it| parser.language.vocabulary().enters_mode[it.kind().index()])
        .take(MAX_ENDS)
    {
        let kinds = grammar.kind(opener.kind()).closers.iter().map(|&kind| grammar.kind(kind));
        let named =
            kinds.clone().find_map(|kind| kind.naming.as_ref()).zip(parser.name_in(&opener));
        let named = named.map(|(naming, name)| naming.spelt(name));
        let Some(closer) = named.or_else(|| kinds.clone().next()?.sample.clone()) else { break };
        text += &closer;
        closers.push(quoted(&closer));
        let message = format!("missing {}", listed(&closers));
        ends.push(End { text: text.clone(), message, invents: false });
    }
    with_ends(parser, tree, surroundings, cursor, ends)
}

fn with_ends(
    parser: &mut Parser,
    tree: &Tree,
    surroundings: &Surroundings,
    cursor: Cursor,
    ends: Vec<End>,
) -> Vec<Finish> {
    let (mut all, mut used) = (vec![], 0);
    for mut end in ends {
        if used == MAX_ENDS {
            break;
        }
        let edits = vec![insert(cursor.at, &end.text)];
        let whole = patch::apply(parser, tree, &edits);
        let last = whole.token_at(cursor.at + end.text.len() - 1);
        // A sample must become part of the token, or it is no end of it.
        let is_joined = whole.word(last).start() < cursor.at || !end.invents;
        let is_taken =
            first_failure(parser, &whole).is_ok_and(|failure| failure.is_none_or(|at| at > last));
        if !is_joined || !is_taken {
            continue;
        }
        used += 1;
        if end.invents {
            let begun = whole.text(whole.word(last).start()..cursor.at);
            end.message = format!("{} is not finished", quoted(&begun));
        }
        let further = finishes(parser, &whole, surroundings, Cursor::after(&whole, last));
        let further = [None].into_iter().chain(further.into_iter().map(Some));
        all.extend(further.map(|further| Finish {
            begun: Some((whole.clone(), edits.clone())),
            ..joined(tree, cursor, &end, whole.kind(last), further)
        }));
    }
    all
}

/// `further` are the tokens after the end, in the text that has it.
fn joined(tree: &Tree, cursor: Cursor, end: &End, kind: Kind, further: Option<Finish>) -> Finish {
    let (mut piece, weight, kinds) =
        further.map_or_else(Default::default, |it| (it.piece, it.weight, it.kinds));
    piece.shift(|offset| offset.saturating_sub(end.text.len()).max(cursor.at));
    let edits = [vec![insert(cursor.at, &end.text)], piece.edits].concat();
    let (count, invents) = (1 + piece.count, end.invents || piece.changes_content);
    let (word, title) = (tree.word(cursor.anchor), wording::title(&edits, count, invents));
    let typed = &word.text[..cursor.at - word.start()];
    let marked = match typed.trim_end().rsplit(LINE_BREAKS).next() {
        Some(line) if cursor.at < word.end() => {
            let end = word.start() + typed.trim_end().len();
            end - line.trim_start().len()..end
        }
        _ => word.last_line(),
    };
    Finish {
        piece: Piece {
            count,
            changes_content: invents,
            trust: Trust::Guess,
            ..Piece::new(edits, marked, &end.message, title)
        },
        weight: END_WEIGHT + weight,
        kinds: [vec![kind], kinds].concat(),
        first_name: String::new(),
        begun: None,
    }
}

/// Not if the text nearby has it as a name.
fn may_start_keyword(parser: &Parser, tree: &Tree, anchor: TokenIndex) -> bool {
    let word = tree.word(anchor);
    let starts = |kind: &Kind| {
        let sample = parser.language.grammar().kind(*kind).sample.as_deref();
        sample.is_some_and(|sample| sample.starts_with(word.text))
    };
    word.text.len() >= MIN_KEYWORD_BYTES
        && parser.language.vocabulary().class(word.kind()) == Class::Content
        && parser.language.grammar().all_kinds().any(|kind| starts(&kind))
        && tree
            .words(anchor.back(NAME_TOKENS)..anchor + NAME_TOKENS)
            .iter()
            .filter(|other| other.text == word.text)
            .count()
            == 1
}

/// Of the keywords, marks and end tags that can stand there.
fn literal_ends(parser: &mut Parser, tree: &Tree, anchor: TokenIndex, begun: &str) -> Vec<End> {
    let language = parser.language.clone();
    let mut stack = parser.tools.recognizer.start();
    parser.walk(tree, &mut stack, TokenIndex::FIRST..anchor);
    let end = |kind: Kind| {
        let info = language.grammar().kind(kind);
        let (whole, shown) = match info.naming {
            Some(_) if info.is_closer => {
                let closer = parser.closer_due(tree, anchor, kind)?;
                (closer.clone(), quoted(&closer))
            }
            _ => (info.sample.clone().filter(|_| info.is_literal)?, info.display.clone()),
        };
        let rest = whole.strip_prefix(begun).filter(|rest| !rest.is_empty())?;
        let fits = parser.tools.recognizer.step(&stack, kind).verdict == Verdict::Fits;
        let message = format!("{} is not finished; did you mean {shown}?", quoted(begun));
        fits.then(|| End { text: rest.into(), message, invents: false })
    };
    language.grammar().all_kinds().filter_map(end).collect()
}

/// A closing quote, or a sample such as the `0` after `1e`.
fn content_ends(parser: &Parser, begun: &str) -> Vec<End> {
    let (grammar, vocabulary) = (parser.language.grammar(), parser.language.vocabulary());
    let quotes = vocabulary.quotes.iter().map(closing_quote);
    let contents = grammar.all_kinds().filter(|&kind| vocabulary.class(kind) == Class::Content);
    let samples = contents.filter_map(|kind| grammar.kind(kind).sample.clone());
    let samples = samples.map(|text| End { text, message: String::new(), invents: true });
    // In Python, `"` and the sample `""` would open a string that takes the rest of the file.
    let opens_long_token = |end: &End| {
        let whole = [begun, &end.text].concat();
        vocabulary
            .long_tokens
            .iter()
            .any(|(opener, _)| whole.ends_with(opener) && !begun.contains(opener))
    };
    quotes.chain(samples).filter(|end| !end.text.is_empty() && !opens_long_token(end)).collect()
}

fn closing_quote(quote: &Quote) -> End {
    End { text: quote.mark.into(), message: "this string is not closed".into(), invents: false }
}
