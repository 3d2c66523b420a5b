//! A keyword that is misspelt, or has run together with its neighbour.

use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, vouched_if};
use crate::repair::style::is_wordy;
use crate::text::Word;
use crate::text::patch::{insert, replace};
use crate::vocabulary::Class;

/// `While a:`
const MISSPELT: f32 = 1.0;
/// For each wrong letter: `retrun a`.
const SLIP: f32 = 1.5;
/// Many names are one letter from a short keyword: `fo`, `in`.
const SLIP_IN_SHORT_KEYWORD: f32 = 4.0;
/// `defgreet():`
const RUN_TOGETHER: f32 = 3.5;
/// Many names start or end with two letters that are a keyword: `ifa:`.
const RUN_TOGETHER_SHORT: f32 = 5.5;

const MAX_WORD_BYTES: usize = 40;

impl Reader<'_> {
    pub(super) fn read_as_keyword(&mut self, word: &Word) {
        if !(2..=MAX_WORD_BYTES).contains(&word.text.len()) || !word.text.chars().all(is_wordy) {
            return;
        }
        let (grammar, vocabulary) = (self.language.grammar(), self.language.vocabulary());
        let keywords = grammar.all_kinds().filter(|&kind| vocabulary.class(kind) == Class::Keyword);
        for kind in keywords.filter(|&kind| kind != word.kind()) {
            let Some(keyword) = grammar.kind(kind).sample.as_deref() else { continue };
            if self.class(word) != Class::Keyword {
                self.respell(word, keyword);
            }
            if vocabulary.skips_spaces {
                self.split_off(word, keyword);
            }
        }
    }

    fn respell(&mut self, word: &Word, keyword: &str) {
        let Some(slips) = slips(word.text, keyword) else { return };
        let slip = if keyword.len() > 3 { SLIP } else { SLIP_IN_SHORT_KEYWORD };
        let details = [slips as u32 * 8 + keyword.len().min(5) as u32];
        let shown = quoted(word.text);
        let piece = Piece::new(
            vec![replace(word.token.range(), keyword)],
            word.token.range(),
            format!("unexpected {shown}; did you mean `{keyword}`?"),
            format!("replace {shown} with `{keyword}`"),
        );
        let trust = vouched_if(slips == 0 || keyword.len() > 3, Trust::Plain);
        let prior = MISSPELT + slips as f32 * slip;
        self.offer(Damage::Misspelt, prior, &details, Piece { trust, ..piece });
    }

    fn split_off(&mut self, word: &Word, keyword: &str) {
        let after = word.text.strip_prefix(keyword).map(|_| keyword.len());
        let before = word.text.strip_suffix(keyword).map(str::len);
        for split in after.into_iter().chain(before).filter(|at| (1..word.text.len()).contains(at))
        {
            // `elseif` may be `else if`, but `for` is never `f or`.
            let (head, tail) = word.text.split_at(split);
            if self.class(word) == Class::Keyword
                && !(self.is_keyword(head) && self.is_keyword(tail))
            {
                continue;
            }
            let side = if split == keyword.len() { "after" } else { "before" };
            let piece = Piece::new(
                vec![insert(word.start() + split, " ")],
                word.token.range(),
                format!("missing a space {side} `{keyword}`"),
                "insert a space",
            )
            .presuming();
            let piece = Piece { trust: vouched_if(keyword.len() > 2, Trust::Plain), ..piece };
            let prior = if keyword.len() > 2 { RUN_TOGETHER } else { RUN_TOGETHER_SHORT };
            self.offer(Damage::RunTogether, prior, &[keyword.len().min(5) as u32], piece);
        }
    }
}

/// How many letters are wrong, whatever their case, if they are few enough for a typo.
fn slips(text: &str, keyword: &str) -> Option<usize> {
    let allowed = if keyword.len() > 5 { 2 } else { 1 };
    if keyword.len().abs_diff(text.len()) > allowed {
        return None;
    }
    let slips = strsim::osa_distance(&text.to_lowercase(), &keyword.to_lowercase());
    (slips <= allowed).then_some(slips)
}
