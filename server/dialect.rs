//! What a broken-looking file may really be, as `grammars/` states it. docs/dialects.md has the keys.

use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use regex_automata::meta::Regex;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, PatternID};
use serde::Deserialize;

pub(crate) static COMMON: LazyLock<Common> = LazyLock::new(|| {
    toml::from_str(include_str!("../grammars/dialects.toml"))
        .unwrap_or_else(|error| panic!("grammars/dialects.toml: {error}"))
});

/// The content of `grammars/dialects.toml`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Common {
    /// The files in which a project says what it is.
    pub descriptions: Vec<String>,
    /// Those that a file of any language may be in, such as templates.
    #[serde(rename = "dialect")]
    pub dialects: Vec<Dialect>,
}

/// One `[[dialect]]`. Any one of the keys from `paths` to `faults` tells that a file is in it.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Dialect {
    pub title: String,
    pub paths: Vec<String>,
    pub markers: Vec<String>,
    pub mentions: Regexes,
    pub signs: Regexes,
    /// A sign does not count where one of these matches too.
    pub unless: Regexes,
    pub faults: Regexes,
    /// The text must also fail at one of these.
    pub only_at: Regexes,
    pub except: Vec<String>,
    /// The built-in language to check it as.
    pub language: Option<String>,
    pub masks: Masks,
}

#[derive(Default, Deserialize)]
#[serde(from = "Vec<Mask>")]
pub(crate) struct Masks {
    pub finds: Regexes,
    /// One for each of `finds`.
    pub stand_ins: Vec<Option<String>>,
}

/// Syntax that only the dialect has.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Mask {
    find: String,
    /// What the grammar sees in its place, with the last character repeated to the same length.
    /// With none, the match stays as it is and no mask looks into it.
    #[serde(rename = "as")]
    stand_in: Option<String>,
}

impl From<Vec<Mask>> for Masks {
    fn from(masks: Vec<Mask>) -> Self {
        let (finds, stand_ins): (Vec<_>, _) =
            masks.into_iter().map(|mask| (mask.find, mask.stand_in)).unzip();
        Self { finds: finds.into(), stand_ins }
    }
}

impl Dialect {
    /// A file in any other is passed over.
    pub fn can_be_checked(&self) -> bool {
        self.language.is_some() || !self.masks.finds.is_empty()
    }

    /// The first that counts.
    pub fn sign_in(&self, text: &[u8]) -> Option<Found> {
        let next = |last: &Found| self.signs.find(text, last.whole.start + 1);
        std::iter::successors(self.signs.find(text, 0), next)
            .find(|sign| !self.unless.matches_at(text, sign.whole.start))
    }
}

/// Regexes over bytes, compiled at the first search, as only a broken file needs them.
#[derive(Default, Deserialize)]
#[serde(from = "Vec<String>")]
pub(crate) struct Regexes {
    patterns: Vec<String>,
    compiled: OnceLock<Regex>,
}

pub(crate) struct Found {
    pub pattern: PatternID,
    pub whole: Range<usize>,
    /// The first group, or else the whole.
    pub core: Range<usize>,
}

impl From<Vec<String>> for Regexes {
    fn from(patterns: Vec<String>) -> Self {
        Self { patterns, compiled: OnceLock::new() }
    }
}

impl Regexes {
    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty()
    }

    /// The leftmost match at or after `from`, of the first pattern that matches there.
    pub fn find(&self, text: &[u8], from: usize) -> Option<Found> {
        if self.is_empty() || from > text.len() {
            return None;
        }
        let regex = self.regex();
        let mut groups = regex.create_captures();
        regex.search_captures(&Input::new(text).range(from..), &mut groups);
        let found = groups.get_match()?;
        let core = groups.get_group(1).map_or(found.range(), |group| group.range());
        Some(Found { pattern: found.pattern(), whole: found.range(), core })
    }

    fn matches_at(&self, text: &[u8], start: usize) -> bool {
        let input = Input::new(text).range(start..).anchored(Anchored::Yes);
        !self.is_empty() && self.regex().is_match(input)
    }

    fn regex(&self) -> &Regex {
        self.compiled.get_or_init(|| {
            let syntax =
                syntax::Config::new().unicode(false).utf8(false).multi_line(true).crlf(true);
            let config = Regex::config().utf8_empty(false);
            let built =
                Regex::builder().syntax(syntax).configure(config).build_many(&self.patterns);
            built.unwrap_or_else(|error| panic!("a dialect's regex: {error:?}"))
        })
    }
}
