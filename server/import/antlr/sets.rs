//! ANTLR's literals and sets of characters.

use crate::import::cursor::{control_character, take_number};
use crate::import::term::{Term, escape_char};

/// The inside of a regex class.
pub(super) struct Set {
    items: String,
    ignores_case: bool,
    /// Properties that Rust's `regex` lacks. Each counts as any character beyond ASCII.
    pub unknown: Vec<String>,
}

impl Set {
    pub fn new(ignores_case: bool) -> Self {
        Self { items: String::new(), ignores_case, unknown: vec![] }
    }

    /// Adds what stands between `[` and `]`.
    pub fn add_bracketed(&mut self, mut source: &str) {
        while !source.is_empty() {
            if let Some(rest) = source.strip_prefix("\\p{").or(source.strip_prefix("\\P{"))
                && let Some((name, after)) = rest.split_once('}')
            {
                self.add_property(name, source.starts_with("\\P"));
                source = after;
                continue;
            }
            let low = take_code(&mut source);
            let high = match source.strip_prefix('-').filter(|rest| !rest.is_empty()) {
                Some(rest) => {
                    source = rest;
                    take_code(&mut source)
                }
                None => low,
            };
            self.add_range(low, high);
        }
    }

    /// Where case is ignored, ANTLR changes the case of a range's ends, not of all that is in it.
    pub fn add_range(&mut self, low: u32, high: u32) {
        let (lower, upper) = (recased(low, char::to_lowercase), recased(low, char::to_uppercase));
        let (lower_high, upper_high) =
            (recased(high, char::to_lowercase), recased(high, char::to_uppercase));
        let has_twin = (lower == low) == (lower_high == high)
            && lower != upper
            && lower_high.checked_sub(lower) == upper_high.checked_sub(upper);
        if self.ignores_case && has_twin {
            self.push(lower, lower_high);
            self.push(upper, upper_high);
        } else {
            self.push(low, high);
        }
    }

    pub fn into_term(self, is_negated: bool) -> Term {
        match (self.items.is_empty(), is_negated) {
            (true, false) => Term::NEVER,
            (true, true) => any_character(),
            (false, _) => {
                Term::Regex(format!("[{}{}]", if is_negated { "^" } else { "" }, self.items))
            }
        }
    }

    /// Text never holds half of a surrogate pair, so those are left out.
    fn push(&mut self, low: u32, high: u32) {
        let low = char::from_u32(low).unwrap_or(if low < 0xE000 { '\u{E000}' } else { char::MAX });
        let high =
            char::from_u32(high).unwrap_or(if high < 0xE000 { '\u{D7FF}' } else { char::MAX });
        if low <= high {
            self.items += &escape_char(low);
        }
        if low < high {
            self.items += &format!("-{}", escape_char(high));
        }
    }

    fn add_property(&mut self, name: &str, is_negated: bool) {
        let class = match name.to_lowercase().as_str() {
            "emojipresentation=emojidefault" => r"\p{Emoji_Presentation}".into(),
            "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]".into(),
            "emojipresentation=text" => r"\P{Emoji}".into(),
            _ => format!("\\p{{{name}}}"),
        };
        if regex_syntax::parse(&class).is_err() {
            self.unknown.push(name.into());
            self.items += if is_negated { r"\s\S" } else { r"[^\x00-\x7F]" };
        } else {
            self.items += &if is_negated { format!("[^{class}]") } else { class };
        }
    }
}

pub(super) fn any_character() -> Term {
    Term::Regex("(?s:.)".into())
}

/// The code points of what stands between a literal's quotes.
pub(super) fn codes(mut source: &str) -> Vec<u32> {
    std::iter::from_fn(|| (!source.is_empty()).then(|| take_code(&mut source))).collect()
}

/// `None` if the literal holds half of a surrogate pair.
pub(super) fn text(source: &str) -> Option<String> {
    let units = codes(source).into_iter().flat_map(|code| match char::from_u32(code) {
        Some(c) => c.encode_utf16(&mut [0; 2]).to_vec(),
        None => vec![code as u16],
    });
    char::decode_utf16(units).collect::<Result<_, _>>().ok()
}

fn take_code(source: &mut &str) -> u32 {
    let mut chars = source.chars();
    let first = chars.next().unwrap_or_default();
    let escaped = if first == '\\' { chars.next() } else { None };
    *source = chars.as_str();
    match escaped {
        None => first.into(),
        Some('u') => match source.strip_prefix('{').and_then(|rest| rest.split_once('}')) {
            Some((mut digits, rest)) => {
                *source = rest;
                take_number(&mut digits, 16, 8).unwrap_or('u'.into())
            }
            None => take_number(source, 16, 4).unwrap_or('u'.into()),
        },
        Some(letter) => {
            control_character(letter).filter(|_| !"av".contains(letter)).unwrap_or(letter).into()
        }
    }
}

fn recased<Chars: ExactSizeIterator<Item = char>>(code: u32, recase: fn(char) -> Chars) -> u32 {
    char::from_u32(code)
        .map(recase)
        .filter(|chars| chars.len() == 1)
        .and_then(|mut chars| chars.next())
        .map_or(code, u32::from)
}
