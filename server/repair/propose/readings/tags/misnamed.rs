//! An end tag and its start tag, of which one is misspelt: `<title>…</titel>`.

use super::Tag;
use crate::repair::phrases::quoted;
use crate::repair::piece::{Piece, Trust};
use crate::repair::propose::readings::{Damage, Reader, vouched_if, when};

const NEAR_NAME: f32 = 2.0;
const OTHER_NAME: f32 = 5.5;
/// The two tags are neither on one line nor aligned.
const OUT_OF_LINE: f32 = 3.0;
/// People take more care over the start tag, unless other tags bear the end tag out.
const START_TAG: f32 = 2.0;
const COMMONER_GAIN: f32 = 4.5;
const NEIGHBOURS: usize = 400;

impl Reader<'_> {
    pub(super) fn rename(&mut self, start: Tag, end: Tag) {
        if start.name == end.name {
            return;
        }
        let tree = self.region.tree;
        let (first, last) = (tree.word(start.token), tree.word(end.token));
        let distance =
            strsim::damerau_levenshtein(&start.name.to_lowercase(), &end.name.to_lowercase());
        let is_near = distance <= (start.name.len() / 3).min(2);
        let is_in_line = first.token.indent == last.token.indent;
        let prior = if is_near { NEAR_NAME } else { OTHER_NAME } + when(!is_in_line, OUT_OF_LINE);

        let neighbours = tree.words(end.token.back(NEIGHBOURS)..end.token + NEIGHBOURS);
        let uses = |tag: Tag| {
            let others =
                neighbours.iter().filter(|word| word.start() != tree.word(tag.token).start());
            others.filter(|word| self.parser.name_in(word) == Some(tag.name)).count()
        };
        let is_end_commoner = uses(start) == 0 && uses(end) > 0;
        let details = [is_near.into(), is_in_line.into(), is_end_commoner.into()];
        let trust = vouched_if(is_near, Trust::Guess);

        let mut piece = self.respelling(last.token.range(), &start.end_tag());
        piece.wording.message =
            format!("expected {}, not {},", quoted(&start.end_tag()), quoted(last.text));
        let opener = Some(self.shown_tag(start));
        self.offer(Damage::MisnamedEndTag, prior, &details, Piece { opener, trust, ..piece });

        let mut piece = self.respelling(first.token.range(), &start.start.spelt(end.name));
        let line = self.parser.line_of(tree, last.start());
        let shown = quoted(&tree.text(self.shown_tag(start)));
        piece.wording.message =
            format!("{shown} does not match {} on line {line}", quoted(last.text));
        let prior = prior + START_TAG - when(is_end_commoner, COMMONER_GAIN);
        self.offer(Damage::MisnamedStartTag, prior, &details, Piece { trust, ..piece });
    }
}
