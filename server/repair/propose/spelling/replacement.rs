//! Writes one token in place of another.

use super::Speller;
use crate::index::SlotIndex;
use crate::kind::Kind;
use crate::lexer::{ModeId, Product};
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::style::{Spelt, least_space};
use crate::report::TextEdit;
use crate::text::patch::replace;
use crate::text::{Parser, Word};
use crate::vocabulary::Class;

impl Speller<'_> {
    pub(super) fn replacement(&self, parser: &mut Parser, slot: SlotIndex, kind: Kind) -> Piece {
        let (word, grammar) = (self.region.word(slot), self.grammar());
        let renamed = self.renamed(parser, word, kind);
        let token = renamed.as_ref().map_or(self.sample(kind), |text| Spelt { kind, text });
        let edit = self.spaced_in_place(parser, slot, token);

        let (old, new, wanted) =
            (quoted(word.text), quoted(token.text), &grammar.kind(kind).display);
        let hint =
            grammar.hints.iter().find(|hint| hint.wrong == word.text && hint.right == token.text);
        let lesson = hint.and_then(|hint| hint.message.clone());
        let presumes = lesson.is_none() && renamed.is_none();
        let message = match lesson {
            Some(message) => message,
            None if renamed.is_some() => format!("{old} is a keyword, and cannot be {wanted}"),
            None => format!("expected {wanted}, not {old}"),
        };
        let invents = self.is_value(kind);
        let placeholder = if self.class(kind) == Class::Content && renamed.is_none() {
            "a placeholder "
        } else {
            ""
        };
        let title = format!("replace {old} with {placeholder}{new}");
        let piece = Piece::new(vec![edit], word.token.range(), message, title);
        Piece {
            changes_content: invents || self.holds_content(word),
            trust: if hint.is_some() { Trust::Vouched } else { Trust::Plain },
            ..if presumes { piece.presuming() } else { piece }
        }
    }

    /// A keyword that was meant as a name keeps its letters: `end = 1` becomes `end_ = 1`.
    fn renamed(&self, parser: &mut Parser, word: &Word, kind: Kind) -> Option<String> {
        if self.class(word.kind()) != Class::Keyword {
            return None;
        }
        let (lexicon, renamed) = (&self.grammar().lexicon, format!("{}_", word.text));
        let found =
            parser.tools.scanner.first_match(lexicon, ModeId::default(), &renamed, Some(b' '));
        let is_of_kind = lexicon.patterns[found.pattern?].product == Product::Token(kind);
        (found.end == renamed.len() && is_of_kind).then_some(renamed)
    }

    /// `a+b` becomes `a and b`, and `f(a then` becomes `f(a)`.
    fn spaced_in_place(&self, parser: &mut Parser, slot: SlotIndex, token: Spelt) -> TextEdit {
        let region = self.region;
        let (word, next) = (region.word(slot), region.text_from(slot + 1));
        let [was_word, is_word] =
            [word.text, token.text].map(|text| text.starts_with(char::is_alphabetic));
        // `x: 1` becomes `x = 1`.
        let was_separator = self.class(word.kind()) == Class::Separator
            && self.class(token.kind) == Class::Mark
            && next.skipped == " ";

        // The spaces to take away on one side, and those to add.
        let mut side = |skipped: &str, a: Spelt, b: Spelt| match skipped {
            "" if (is_word && !was_word) || was_separator => (0, self.style.space(parser, a, b)),
            "" => (0, least_space(parser, a.text, b.text)),
            " " if was_word && !is_word && self.style.space(parser, a, b).is_empty() => (1, ""),
            _ => (0, ""),
        };
        let before = region.text_before(slot).filter(|_| !word.token.starts_line);
        let (lead, left) =
            before.map_or((0, ""), |before| side(word.skipped, Spelt::of(before), token));
        let (trail, right) = match next.kind() {
            Kind::END => (0, ""),
            _ => side(next.skipped, token, Spelt::of(&next)),
        };
        replace(word.start() - lead..word.end() + trail, [left, token.text, right].concat())
    }
}
