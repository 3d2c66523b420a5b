//! Makes the slips that people make, in any language.

use fastrand::Rng;

use crate::costs::indentation;
use crate::kind::Kind;
use crate::language::Language;
use crate::report::TextEdit;
use crate::text::Word;
use crate::text::patch::{insert, replace};
use crate::vocabulary::Class;

type Slip = fn(&Slipper, &mut Rng) -> Option<Vec<TextEdit>>;

/// Each with how often it is made.
const SLIPS: [(u32, Slip); 24] = [
    (15, |s, rng| s.removal(s.pick(rng, |at| s.is_closer(at))?)),
    (15, |s, rng| s.removal(s.pick(rng, |at| s.is_mark(at))?)),
    (7, |s, rng| s.removal(s.pick(rng, |at| s.is_mark(at) && s.ends_line(at))?)),
    (5, |s, rng| s.removal(s.pick(rng, |at| s.parts_items(at))?)),
    (2, |s, rng| s.removal(s.pick(rng, |at| s.class(at) == Class::Content)?)),
    (10, |s, rng| s.stray_mark(rng)),
    (4, |s, rng| s.extra_closer(rng)),
    (11, |s, rng| s.wrong_mark(rng)),
    (2, |s, rng| s.wrong_closer(rng)),
    (4, |s, rng| s.similar_mark(rng)),
    (3, |s, rng| s.doubled(rng)),
    (5, |s, rng| s.trailing_separator(rng)),
    (3, |s, rng| s.stray_letter(rng)),
    (3, |s, rng| s.misspelt(rng)),
    (1, |s, rng| s.run_together(rng)),
    (1, |s, rng| s.split(rng)),
    (5, |s, rng| s.hinted(rng)),
    (7, |s, rng| s.damaged_string(rng)),
    (1, |s, rng| s.unclosed_long_token(rng)),
    (1, |s, rng| s.stray_long_opener(rng)),
    (4, |s, rng| s.misindented(rng)),
    (5, |s, rng| s.closers_left_out(rng)),
    (2, |s, rng| s.pair_left_out(rng)),
    (1, |s, rng| s.foreign_line(rng)),
];

pub(super) struct Slipper<'a> {
    language: Language,
    /// Those with text, and the end.
    words: Vec<Word<'a>>,
}

impl<'a> Slipper<'a> {
    pub fn new(language: Language, words: &[Word<'a>]) -> Self {
        Self {
            language,
            words: words
                .iter()
                .filter(|word| !word.text.is_empty() || word.kind() == Kind::END)
                .copied()
                .collect(),
        }
    }

    /// The text with them may still be valid.
    pub fn slip(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let mut draw = rng.u32(..SLIPS.iter().map(|slip| slip.0).sum::<u32>());
        let (_, slip) = SLIPS
            .iter()
            .find(|(weight, _)| draw.checked_sub(*weight).map(|rest| draw = rest).is_none())?;
        slip(self, rng)
    }

    fn removal(&self, at: usize) -> Option<Vec<TextEdit>> {
        self.removal_of(at, at)
    }

    /// Takes the spacing too, so that no space gives the place away.
    fn removal_of(&self, first: usize, last: usize) -> Option<Vec<TextEdit>> {
        let (word, next) = (&self.words[first], &self.words[last + 1]);
        let lead = word.skipped.len() - word.skipped.trim_end_matches([' ', '\t']).len();
        let rest = next.skipped.trim_start_matches([' ', '\t']);
        let (start, end) = (word.start(), self.words[last].end());
        let after_spaces = next.start() - rest.len();
        let line_break = ["\r\n", "\n"].into_iter().find(|line_break| rest.starts_with(line_break));
        let is_between_words = first > 0
            && self.words[first - 1].text.ends_with(char::is_alphanumeric)
            && next.skipped.is_empty()
            && next.text.starts_with(char::is_alphanumeric);
        Some(vec![match line_break {
            Some(line_break) if word.token.starts_line => {
                replace(start - lead..after_spaces + line_break.len(), "")
            }
            Some(_) => replace(start - lead..end, ""),
            None if word.token.starts_line || lead > 0 => replace(start..after_spaces, ""),
            None => replace(start..end, if is_between_words { " " } else { "" }),
        }])
    }

    fn stray_mark(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let anywhere = rng.u8(..4) == 0;
        let at = self.pick(rng, |at| anywhere || self.is_mark(at))?;
        let (word, other) =
            (&self.words[at], self.words[self.pick(rng, |at| self.is_mark(at))?].text);
        Some(vec![insert(word.end(), self.spaced(word.text, other, at + 1))])
    }

    /// One too many at the end of an expression.
    fn extra_closer(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let at = self.pick(rng, |at| {
            (self.is_closer(at) || self.class(at) == Class::Content)
                && (self.ends_line(at)
                    || matches!(self.class(at + 1), Class::Separator | Class::Keyword))
        })?;
        Some(vec![insert(self.words[at].end(), self.words[self.pick_bracket(rng)?].text)])
    }

    fn wrong_closer(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let at = self.pick_bracket(rng)?;
        self.replaced(at, self.words[self.pick_bracket(rng)?].text)
    }

    /// A closer that is no keyword.
    fn pick_bracket(&self, rng: &mut Rng) -> Option<usize> {
        self.pick(rng, |at| self.is_closer(at) && self.class(at) == Class::Mark)
    }

    fn wrong_mark(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let at = self.pick(rng, |at| self.is_mark(at))?;
        self.replaced(at, self.words[self.pick(rng, |at| self.is_mark(at))?].text)
    }

    /// Another closer, separator or keyword in the same role, or a mark that is spelt nearly the same.
    fn similar_mark(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let (grammar, vocabulary) = (self.language.grammar(), self.language.vocabulary());
        let at = self.pick(rng, |at| self.is_mark(at))?;
        let word = &self.words[at];
        let is_small = |text: &str| [",", ".", ";", ":"].contains(&text);
        let similar = grammar
            .all_kinds()
            .filter(|&kind| grammar.kind(kind).is_literal && kind != word.kind())
            .filter_map(|kind| {
                let (text, is_same_class) = (
                    grammar.kind(kind).sample.as_deref()?,
                    vocabulary.class(kind) == self.class(at),
                );
                let both_close = grammar.kind(kind).is_closer && self.is_closer(at);
                let both_head = is_same_class
                    && self.class(at) == Class::Keyword
                    && self.ends_line(at)
                    && !self.is_closer(at)
                    && self.words.iter().zip(&self.words[1..]).any(|(word, next)| {
                        word.kind() == kind && next.token.indent > word.token.indent
                    });
                (both_close
                    || both_head
                    || (is_small(text) && is_small(word.text))
                    || text.starts_with(word.text)
                    || word.text.starts_with(text))
                .then_some(text)
            });
        self.replaced(at, rng.choice(similar.collect::<Vec<_>>())?)
    }

    fn doubled(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let at = self.pick(rng, |at| self.is_mark(at))?;
        let word = &self.words[at];
        let is_own_line = word.token.starts_line && self.ends_line(at);
        let copy = if is_own_line {
            format!("\n{}{}", indentation(word.skipped), word.text)
        } else {
            self.spaced(word.text, word.text, at + 1)
        };
        Some(vec![insert(word.end(), copy)])
    }

    fn trailing_separator(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let separator =
            self.pick(rng, |at| self.class(at) == Class::Separator && self.words[at].text != ":")?;
        let (separator, needs_list) = (self.words[separator].text, rng.bool());
        let is_in_list = |at: usize| {
            self.words[at.saturating_sub(4)..at].iter().any(|word| word.text == separator)
        };
        let at = self.pick(rng, |at| {
            (self.is_closer(at + 1) || self.ends_line(at) || self.class(at + 1) == Class::Keyword)
                && (!needs_list || is_in_list(at))
        })?;
        Some(vec![insert(self.words[at].end(), separator)])
    }

    fn stray_letter(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let at = self.pick(rng, |at| self.is_mark(at) || self.ends_line(at))?;
        let letter = if rng.u8(..4) == 0 {
            rng.choice("\\`$?!@".chars().collect::<Vec<_>>())?
        } else {
            rng.lowercase()
        };
        Some(vec![insert(self.words[at].end(), letter)])
    }

    fn misspelt(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let word = &self.words[self.pick(rng, |at| self.class(at) == Class::Keyword)?];
        let mut letters: Vec<char> = word.text.chars().collect();
        let at = rng.usize(..letters.len());
        match rng.u8(..5) {
            0 => drop(letters.remove(at)),
            1 => letters.insert(at, letters[at]),
            2 => letters[at] = rng.lowercase(),
            3 => letters.swap(at, at.saturating_sub(1)),
            _ => letters[0] = letters[0].to_ascii_uppercase(),
        }
        Some(vec![replace(word.token.range(), String::from_iter(letters))])
    }

    fn run_together(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let at = self.pick(rng, |at| {
            self.words[at + 1].skipped == " "
                && (self.class(at) == Class::Keyword || self.class(at + 1) == Class::Keyword)
        })?;
        Some(vec![replace(self.words[at].end()..self.words[at + 1].start(), "")])
    }

    /// A keyword or a mark, written as the two that it is made of.
    fn split(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let kinds = &self.language.grammar().kinds;
        let is_literal = |text: &str| {
            kinds.iter().any(|kind| kind.is_literal && kind.sample.as_deref() == Some(text))
        };
        let middle = |text: &str| {
            (1..text.len())
                .filter_map(|at| text.split_at_checked(at))
                .find(|(a, b)| is_literal(a) && is_literal(b))
                .map(|halves| halves.0.len())
        };
        let word = &self.words[self.pick(rng, |at| {
            self.class(at) == Class::Keyword && middle(self.words[at].text).is_some()
        })?];
        Some(vec![insert(word.start() + middle(word.text)?, " ")])
    }

    fn hinted(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        // A grammar tends to list the commonest first.
        let hints = &self.language.grammar().hints;
        let hint = hints.get(rng.choice(0..hints.len())?.min(rng.choice(0..hints.len())?))?;
        if let Some(at) = self.pick(rng, |at| self.words[at].text == hint.right) {
            return self.replaced(at, &hint.wrong);
        }
        let is_place = |at: usize| {
            self.words[at].token.starts_line && self.words[at].skipped.contains(&hint.right)
        };
        let word = &self.words[self.pick(rng, is_place)?];
        let start = word.start()
            - if hint.right.is_empty() {
                0
            } else {
                word.skipped.len() - word.skipped.find(&hint.right)?
            };
        Some(vec![replace(start..start + hint.right.len(), &hint.wrong)])
    }

    fn damaged_string(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let is_string = |text: &str| {
            text.len() > 2
                && ['"', '\''].iter().any(|&quote| {
                    text.starts_with(quote)
                        && text.ends_with(quote)
                        && !text[1..].starts_with(quote)
                })
        };
        let how = rng.u8(..14);
        let escape = |text: &str| {
            ["\\\\", &format!("\\{}", &text[..1]), "''"]
                .iter()
                .find_map(|escape| text[1..text.len() - 1].find(escape))
        };
        let word = &self.words[self.pick(rng, |at| {
            is_string(self.words[at].text) && (how < 11 || escape(self.words[at].text).is_some())
        })?];
        let (opener, closer) = (word.start()..word.start() + 1, word.end() - 1..word.end());
        let other = if word.text.starts_with('"') { "'" } else { "\"" };
        Some(match how {
            0 if self.words[self.words.partition_point(|next| next.start() < word.end())]
                .token
                .starts_line =>
            {
                vec![replace(closer, ",")]
            }
            0..=3 => vec![replace(closer, "")],
            4 | 5 => vec![replace(opener, "")],
            6 => vec![replace(closer, other)],
            7 => vec![replace(opener, other), replace(closer, other)],
            8 => vec![replace(opener, "“"), replace(closer, "”")],
            9 => vec![replace(opener, ""), replace(closer, "")],
            10 => vec![insert(closer.end, &word.text[..1])],
            _ => {
                let at = opener.end + escape(word.text)?;
                let is_doubled = self
                    .language
                    .vocabulary()
                    .quotes
                    .iter()
                    .all(|quote| quote.escape != Some('\\'));
                vec![replace(at..at + 1, if is_doubled && rng.bool() { "\\" } else { "" })]
            }
        })
    }

    fn unclosed_long_token(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let (opener, closer) = rng.choice(&self.language.vocabulary().long_tokens)?;
        let word = &self.words[self.pick(rng, |at| {
            self.words[at].text.starts_with(opener) && self.words[at].text.ends_with(closer)
        })?];
        Some(vec![replace(word.end() - closer.len()..word.end(), "")])
    }

    /// A long comment or string that was begun before a line of code.
    fn stray_long_opener(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let (opener, _) = rng.choice(&self.language.vocabulary().long_tokens)?;
        let word = &self.words[self.pick(rng, |at| self.words[at].token.starts_line)?];
        let margin = if rng.bool() { indentation(word.skipped).len() } else { 0 };
        Some(vec![insert(word.start() - margin, opener)])
    }

    fn misindented(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        self.language.grammar().lexicon.layout.as_ref()?.blocks?;
        let first = self.pick(rng, |at| self.words[at].token.starts_line)?;
        let in_block = self.words[first..].iter().take_while(|word| {
            word.token.indent >= self.words[first].token.indent && word.kind() != Kind::END
        });
        let lines = in_block.filter(|word| word.token.starts_line).take(if rng.u8(..3) == 0 {
            60
        } else {
            1
        });
        let (width, is_deeper) = (rng.choice([1, 1, 2, 4, 4, 4])?, rng.bool());
        let moved = |word: &Word| match is_deeper {
            true => insert(word.start(), " ".repeat(width)),
            false => {
                replace(word.start() - indentation(word.skipped).len().min(width)..word.start(), "")
            }
        };
        Some(lines.map(moved).collect())
    }

    /// The closers at the end of a line or a block, as while it is typed.
    fn closers_left_out(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let last = self.pick(rng, |at| {
            at > 0 && self.is_closer(at - 1) && self.is_mark(at) && self.ends_line(at)
        })?;
        let spans_lines = rng.bool();
        let run = (1..last)
            .rev()
            .take_while(|&at| {
                self.is_closer(at) && (spans_lines || !self.words[at + 1].token.starts_line)
            })
            .count();
        self.removal_of(last - rng.usize(..=run.min(3)).max(run.min(1)), last)
    }

    fn pair_left_out(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let grammar = self.language.grammar();
        let opener = self.pick(rng, |at| {
            self.class(at) == Class::Mark && !grammar.kind(self.words[at].kind()).closers.is_empty()
        })?;
        let mut depth = 0;
        let closer = (opener..self.words.len() - 1).take(40).find(|&at| {
            depth += i32::from(!grammar.kind(self.words[at].kind()).closers.is_empty())
                - i32::from(self.is_closer(at));
            depth == 0
        });
        crate::text::patch::tidied([self.removal(opener)?, self.removal(closer?)?].concat())
    }

    /// A comment that has lost its marker, or has another language's.
    fn foreign_line(&self, rng: &mut Rng) -> Option<Vec<TextEdit>> {
        let marker = rng.choice(["//", "#", "--", ""])?;
        let Some(own) = &self.language.vocabulary().line_comment else {
            let word =
                &self.words[self.pick(rng, |at| self.ends_line(at) && !marker.is_empty())?];
            return Some(vec![insert(
                word.end(),
                format!("{}{marker} a note on this", if rng.bool() { " " } else { "\n  " }),
            )]);
        };
        let word = &self.words[self.pick(rng, |at| self.words[at].skipped.contains(own))?];
        let start = word.start() - word.skipped.len() + word.skipped.find(own)?;
        Some(vec![replace(start..start + own.len(), marker)])
    }

    fn replaced(&self, at: usize, text: &str) -> Option<Vec<TextEdit>> {
        let word = &self.words[at];
        let before = if at > 0 && word.skipped.is_empty() { self.words[at - 1].text } else { "" };
        Some(vec![replace(word.token.range(), self.spaced(before, text, at + 1))])
    }

    /// With the spaces that keep a word apart from its neighbours.
    fn spaced(&self, before: &str, text: &str, next: usize) -> String {
        let space = |is_needed: bool| {
            if is_needed && text.starts_with(char::is_alphabetic) { " " } else { "" }
        };
        let next = &self.words[next];
        [
            space(before.ends_with(char::is_alphanumeric)),
            text,
            space(next.skipped.is_empty() && next.text.starts_with(char::is_alphanumeric)),
        ]
        .concat()
    }

    /// One of the words before the end that `fits`, each as likely.
    fn pick(&self, rng: &mut Rng, fits: impl Fn(usize) -> bool) -> Option<usize> {
        let count = self.words.len() - 1;
        (0..count.min(2000) * 2).map(|_| rng.usize(..count)).find(|&at| fits(at))
    }

    fn class(&self, at: usize) -> Class {
        self.language.vocabulary().class(self.words[at].kind())
    }

    fn is_mark(&self, at: usize) -> bool {
        self.language.grammar().kind(self.words[at].kind()).is_literal
    }

    fn parts_items(&self, at: usize) -> bool {
        self.language.grammar().customs.separators.first() == Some(self.words[at].text)
    }

    fn is_closer(&self, at: usize) -> bool {
        self.language.grammar().kind(self.words[at].kind()).is_closer
    }

    fn ends_line(&self, at: usize) -> bool {
        self.words[at + 1].token.starts_line
    }
}
