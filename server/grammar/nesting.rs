//! The shape of data in brackets, as `%data` states it.

use super::syntax::{Node, Term};

#[derive(Clone)]
pub(crate) struct Nesting {
    /// The brackets around keys and their values.
    pub table: [char; 2],
    /// The brackets around values alone.
    pub list: [char; 2],
    /// It follows a key.
    pub colon: char,
    /// It stands between items.
    pub comma: char,
    /// What a fix writes for a value that is cut off.
    pub missing: String,
}

impl Nesting {
    /// Nothing unless they are like `table "{" ":" "}" list "[" "," "]" missing "null"`.
    pub(super) fn from_arguments(arguments: &[Term]) -> Option<Self> {
        let literal = |at: usize| match &arguments.get(at)?.node {
            Node::Literal(text) => Some(text),
            _ => None,
        };
        let mark = |at: usize| literal(at)?.parse().ok().filter(char::is_ascii);
        let nesting = Self {
            table: [mark(1)?, mark(3)?],
            colon: mark(2)?,
            list: [mark(5)?, mark(7)?],
            comma: mark(6)?,
            missing: literal(9)?.clone(),
        };
        let has_word = |(at, word): (usize, &str)| matches!(&arguments[at].node, Node::Name(name) if name == word);
        let has_words = [(0, "table"), (4, "list"), (8, "missing")].into_iter().all(has_word);
        (has_words && arguments.len() == 10).then_some(nesting)
    }

    pub fn openers(&self) -> [char; 2] {
        [self.table[0], self.list[0]]
    }

    pub fn closers(&self) -> [char; 2] {
        [self.table[1], self.list[1]]
    }

    /// Whether a key or a value follows the mark.
    pub fn precedes_item(&self, mark: char) -> bool {
        [self.colon, self.comma].contains(&mark) || self.openers().contains(&mark)
    }
}
