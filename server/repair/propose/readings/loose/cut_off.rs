//! Data that stops short, as when a reply reaches its limit. All that was written is kept and
//! closed. The rest is lost, so no fix is sure.
//!
//! ```text
//! {"name": "Ada", "city": "New
//! ```

use std::ops::Range;

use crate::grammar::Nesting;
use crate::index::ByteOffset;
use crate::kind::Kind;
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::excerpt::line_break;
use crate::repair::propose::readings::{Damage, Reader, WordIndex, first_line};
use crate::repair::style::{LINE_BREAKS, line_indentation};
use crate::report::TextEdit;
use crate::text::Word;
use crate::text::patch::replace;
use crate::vocabulary::Class;

const CUT_OFF: f32 = 1.0;

/// Deeper nesting is hardly data that was cut off.
const MAX_DEPTH: usize = 200;
/// `\u26` lacks two digits.
const ESCAPE_DIGITS: usize = 4;

/// The last thing that was written.
struct Stump {
    word: WordIndex,
    /// What it needs before its end.
    edits: Vec<TextEdit>,
    /// What gives way to `rest`, such as a last comma.
    end: Range<ByteOffset>,
    /// What makes it whole, such as a quote.
    rest: String,
    shown: Range<ByteOffset>,
    message: &'static str,
}

impl<'a> Reader<'a> {
    /// The text ends between two tokens, or within a keyword.
    pub(super) fn read_cut_off(&mut self, nesting: &Nesting) {
        let at = *self.failing_line().end();
        let last = self.words[at];
        let is_last = self.words[at + 1..].iter().all(|word| word.text.is_empty())
            && self.words.last().is_some_and(|word| word.kind() == Kind::END);
        // After a closer, a bracket may as well be missing further up, which the table can place.
        if !is_last
            || last.text.is_empty()
            || last.text.parse().is_ok_and(|it| nesting.closers().contains(&it))
        {
            return;
        }

        if self.parser.open_brackets(self.region.tree, self.token_index(at) + 1).is_empty() {
            return;
        }

        let rest = if at < self.failure { Some("") } else { self.rest_of_keyword(&last) };
        let Some(rest) = rest else { return };
        let is_comma = last.text.parse() == Ok(nesting.comma);
        let end = if is_comma { last.start() } else { last.end() }..last.end();
        let (shown, message) = (last.token.range(), "the text is cut off here");
        let stump = Stump { word: at, edits: vec![], end, rest: rest.into(), shown, message };
        self.offer_ending(nesting, stump);
    }

    /// The text ends in the string that starts at a word. `body` is all that follows its `opener`.
    pub(super) fn read_cut_off_string(
        &mut self,
        nesting: &Nesting,
        word: WordIndex,
        opener: &str,
        body: &str,
    ) {
        // `{"a": "b}` has only lost a quote.
        if body.matches(nesting.closers()).count() > body.matches(nesting.openers()).count() {
            return;
        }
        let (start, written) = (self.words[word].start(), body.trim_end_matches(LINE_BREAKS));
        let whole = without_partial_escape(written);
        let Some((quote, edits)) = self.as_string(start, opener, whole) else { return };

        let offset = |part: &str| start + opener.len() + part.len();
        let (end, shown) = (offset(whole)..offset(written), start..offset(first_line(written)));
        let message = "the text is cut off in this string";
        self.offer_ending(nesting, Stump { word, edits, end, rest: quote.into(), shown, message });
    }

    /// `ue` for `tr`.
    fn rest_of_keyword(&self, start: &Word) -> Option<&'a str> {
        let (grammar, vocabulary) = (self.language.grammar(), self.language.vocabulary());
        let keywords = grammar.all_kinds().filter(|&it| vocabulary.class(it) == Class::Keyword);
        keywords
            .filter_map(|kind| grammar.kind(kind).sample.as_ref()?.strip_prefix(start.text))
            .next()
    }

    /// A key also needs a value.
    fn offer_ending(&mut self, nesting: &Nesting, stump: Stump) {
        let Stump { word, edits, end, rest, shown, message } = stump;
        let Some(closers) = self.closers(nesting, word) else { return };
        let (colon, missing) = (nesting.colon, &nesting.missing);
        for value in [String::new(), format!(" {missing}"), format!("{colon} {missing}")] {
            let ending = format!("{rest}{value}{closers}");

            let edits = [&edits[..], &[replace(end.clone(), &ending)]].concat();
            if !self.mends_through(&edits, self.region.tree.len()) {
                continue;
            }
            // One closer that is missing after a whole value is a slip.
            if end.is_empty() && ending.trim().len() == 1 {
                return;
            }

            let closers: String = closers.split_whitespace().collect();
            let (added, invents) = (format!("{rest}{value}{closers}"), !value.is_empty());
            let placeholder = if invents { "the placeholder " } else { "" };
            let title = format!("end it with {placeholder}{}", quoted(added.trim()));
            let count = closers.len()
                + value.split_whitespace().count()
                + usize::from(!rest.is_empty() || !end.is_empty());
            let piece = Piece::new(edits, shown, message, title);
            let piece = Piece { count, changes_content: invents, trust: Trust::Guess, ..piece };
            self.offer(Damage::CutOff, CUT_OFF, &[], piece);
            return;
        }
    }

    /// Those of the brackets that are open after a word. Where a bracket's items have lines of
    /// their own, so does its closer.
    fn closers(&self, nesting: &Nesting, word: WordIndex) -> Option<String> {
        let tree = self.region.tree;
        let open = self.parser.open_brackets(tree, self.token_index(word) + 1);
        if open.len() > MAX_DEPTH {
            return None;
        }

        let mut closers = String::new();
        for opener in open.iter().rev().map(|bracket| bracket.token()) {
            let first_item = tree.word(opener + 1);
            if let Some(line_break) =
                line_break(first_item.skipped).filter(|_| !first_item.text.is_empty())
            {
                closers.extend([line_break, line_indentation(self.parser, tree, opener)]);
            }
            let is_table = tree.word(opener).text.starts_with(nesting.table[0]);
            closers.push(if is_table { nesting.table[1] } else { nesting.list[1] });
        }
        // A text of several lines ends with a line break.
        if !self.text_from(self.words[word].start(), tree.len()).ends_with(LINE_BREAKS) {
            closers += line_break(&closers).unwrap_or_default();
        }
        Some(closers)
    }
}

/// `a\u26` and `a\` end within an escape.
fn without_partial_escape(body: &str) -> &str {
    let Some((before, escape)) = body.rsplit_once('\\') else { return body };
    let is_escaped = (before.len() - before.trim_end_matches('\\').len()) % 2 == 1;
    let lacks_digits = escape.strip_prefix('u').is_some_and(|digits| {
        digits.len() < ESCAPE_DIGITS && digits.chars().all(|digit| digit.is_ascii_hexdigit())
    });
    if (escape.is_empty() || lacks_digits) && !is_escaped { before } else { body }
}
