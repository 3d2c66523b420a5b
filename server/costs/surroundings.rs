//! How the text around a mistake is written: its spacing, its names and its runs of tokens.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::index::TokenIndex;
use crate::kind::Kind;
use crate::memo::Memo;
use crate::model::{feature, text_hash};
use crate::text::{Parser, Tree, Word};
use crate::vocabulary::starts_name;

/// A key must not cost a pass over the file, so only so many tokens count on each side.
const REACH: usize = 320;

/// By the spelling and the text of the tokens that count, and the middle one's place among them.
pub(crate) type KnownSurroundings = Memo<(u64, String, usize), Arc<Surroundings>>;

pub(crate) struct Surroundings {
    /// How often each separator stands between two kinds. The end stands for any kind.
    separators: FxHashMap<(Kind, Kind), [u16; 3]>,
    runs: FxHashMap<u32, u16>,
    /// By the hash of each text that starts as a name does.
    uses: FxHashMap<u32, u16>,
    pub line_break: &'static str,
    /// One step of indentation.
    pub indent: String,
}

impl Surroundings {
    /// The runs that are counted: so many kinds, or so many texts.
    pub const RUNS: [(usize, bool); 5] = [(2, false), (3, false), (5, false), (2, true), (3, true)];

    /// The same as [`Self::new`] gives.
    pub fn recalled(
        parser: &Parser,
        tree: &Tree,
        token: TokenIndex,
        known: &mut KnownSurroundings,
    ) -> Arc<Self> {
        const OWN_BYTES: usize = 24 << 10;
        let (first, last) = (token.back(REACH), (token + REACH - 1).min(tree.end()));
        let start = tree.word(first).start() - tree.word(first).skipped.len();
        let text = tree.text(start..tree.word(last).end());
        let bytes = OWN_BYTES + text.len();
        let key = (parser.spelling(tree, first..last + 1), text, token - first);
        known.get_or(key, bytes, |_| Arc::new(Self::new(tree, token)))
    }

    pub fn new(tree: &Tree, token: TokenIndex) -> Self {
        let mut words = tree.words(token.back(REACH)..token + REACH);
        let mut runs = FxHashMap::with_capacity_and_hasher(3 * words.len(), Default::default());
        let labels = [false, true].map(|by_text| labels(&words, by_text));
        for (length, by_text) in Self::RUNS {
            labels[usize::from(by_text)]
                .windows(length)
                .for_each(|run| *runs.entry(feature(length as u32, run)).or_default() += 1);
        }

        let mut uses = FxHashMap::default();
        for name in words.iter().filter(|word| word.text.starts_with(starts_name)) {
            *uses.entry(text_hash(name.text)).or_default() += 1;
        }

        words.retain(|word| !word.text.is_empty() || word.kind() == Kind::END);
        let mut separators: FxHashMap<_, [u16; 3]> = FxHashMap::default();
        let mut steps: FxHashMap<&str, usize> = FxHashMap::default();
        let mut outer_indent = "";
        for pair in words.windows(2).filter(|pair| pair[1].kind() != Kind::END) {
            let (a, b) = (pair[0].kind(), pair[1].kind());
            let separator = if pair[1].token.starts_line {
                2
            } else {
                usize::from(!pair[1].skipped.is_empty())
            };
            for key in [(a, b), (a, Kind::END), (Kind::END, b)] {
                separators.entry(key).or_default()[separator] += 1;
            }
            if pair[1].token.starts_line {
                let indent = indentation(pair[1].skipped);
                if let Some(step) = indent
                    .strip_prefix(std::mem::replace(&mut outer_indent, indent))
                    .filter(|step| !step.is_empty())
                {
                    *steps.entry(step).or_default() += 1;
                }
            }
        }
        let indent = steps
            .into_iter()
            .max_by_key(|&(step, count)| (count, std::cmp::Reverse(step)))
            .map_or("    ", |step| step.0)
            .into();
        let middle = words.partition_point(|word| word.end() <= tree.word(token).start());
        let (before, after) = words.split_at(middle.min(words.len()));
        let line_break = after
            .iter()
            .take(1)
            .chain(before.iter().rev())
            .chain(after)
            .find_map(|word| line_break(word.skipped))
            .unwrap_or("\n");
        Self { separators, runs, uses, line_break, indent }
    }

    /// How often a name or a keyword stands nearby.
    pub fn uses(&self, name: &str) -> u16 {
        self.uses.get(&text_hash(name)).copied().unwrap_or(0)
    }

    /// How often nothing, a space and a line break stand between two kinds. `None` is any kind.
    pub fn separators(&self, before: Option<Kind>, after: Option<Kind>) -> [u16; 3] {
        self.separators
            .get(&(before.unwrap_or(Kind::END), after.unwrap_or(Kind::END)))
            .copied()
            .unwrap_or_default()
    }

    /// How often the rarest run occurs that overlaps `changed` words, or spans their gap if there are none.
    pub fn rarest_run(
        &self,
        words: &[Word],
        changed: std::ops::Range<usize>,
        (length, by_text): (usize, bool),
    ) -> Option<u16> {
        let near = &words[(changed.start + 1).saturating_sub(length).min(words.len())
            ..(changed.end + length - 1).min(words.len())];
        labels(near, by_text)
            .windows(length)
            .map(|run| self.runs.get(&feature(length as u32, run)).copied().unwrap_or(0))
            .min()
    }
}

fn labels(words: &[Word], by_text: bool) -> SmallVec<[u32; 16]> {
    let text = |word: &Word| text_hash(&word.text.as_bytes()[..word.text.len().min(24)]);
    words
        .iter()
        .map(|word| u32::from(word.kind().0) ^ if by_text { text(word) } else { 0 })
        .collect()
}

/// The spaces and tabs that start the last line of some skipped text.
pub(crate) fn indentation(skipped: &str) -> &str {
    let line = &skipped[skipped.rfind(['\r', '\n']).map_or(0, |at| at + 1)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

fn line_break(skipped: &str) -> Option<&'static str> {
    let rest = &skipped[skipped.find(['\r', '\n'])?..];
    ["\r\n", "\r", "\n"].into_iter().find(|line_break| rest.starts_with(line_break))
}
