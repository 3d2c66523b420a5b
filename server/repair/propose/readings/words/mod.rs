//! Readings of one word or two. This file chooses the words to look at.

mod hints;
mod keywords;
mod lookalikes;
mod marks;
mod names;
mod split;

use super::Reader;

/// The failure, and so many words before it.
const NEAR_WORDS: usize = 5;

impl Reader<'_> {
    pub(super) fn read_words(&mut self) {
        let line = self.failing_line();
        let previous_line = (0..*line.start()).rfind(|&at| self.words[at].token.starts_line);
        for at in 0..=self.failure {
            // A line's first word decides how all of it is read: `fro a, b in c:`.
            if at + NEAR_WORDS >= self.failure || at == *line.start() || Some(at) == previous_line {
                self.read_as_keyword(&self.words[at]);
                self.follow_hints(at);
                self.swap(at);
                self.join_at_hyphen(at);
                self.unquote(at);
                self.join_to_known_name(at);
                self.join_suffix(at);
            }
        }
        line.clone().for_each(|at| self.open_within_name(at));
        self.replace_lookalikes(&self.words[*line.end()]);
        self.join_split_words();
    }
}
