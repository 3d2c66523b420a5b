//! Where a line stands among the others, going by columns alone.

use super::line::{Line, Value, Wording};

/// In place of a key's hash.
pub(super) const NO_KEY: u32 = 0;
/// The parent of lines whose real one lies above the outline.
pub(super) const UNSEEN: u32 = 1;

/// In a long table of keys, each would else cost a look at all above it.
const MAX_SIBLINGS_COMPARED: usize = 200;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::repair) struct Place {
    pub role: Role,
    pub column: usize,
    /// How far right of its parent it stands, or in a text, of the first line.
    pub step: usize,
    pub is_item: bool,
    pub is_glued: bool,
    pub key: u32,
    pub wording: Wording,
    pub value: Value,
    pub below: Below,
    /// The nearest key that holds it, and whether an item does.
    pub parent: u32,
    pub is_in_item: bool,
    /// The key of the sibling above. The first has none.
    pub elder: Option<u32>,
    /// A sibling above has its key.
    pub is_repeated: bool,
    pub follows_prose: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::repair) enum Role {
    /// A comment or a divider.
    #[default]
    Aside,
    /// A key, an item or a value in a block.
    Child,
    /// It stands under `|`.
    Text,
    /// It goes on with a plain value.
    Wrapped,
    /// It stands in quotes or brackets that opened above.
    Enclosed,
    /// It cannot stand where it does.
    Misfit,
}

/// What stands under a line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::repair) enum Below {
    #[default]
    Nothing,
    Keys,
    Items,
    Words,
}

/// The column of a line, and whether it is an item and whether a key.
type Form = (usize, bool, bool);

/// An item or a key, under which later lines may stand.
#[derive(Clone, Copy, Default)]
struct Parent {
    column: usize,
    is_item: bool,
    /// Its key, or for an item that of its list.
    key: u32,
    value: Value,
    /// Its first child, and its latest misfit, whose like are no further mistakes.
    child: Option<Form>,
    misfit: Option<Form>,
    /// Where its children start among the walker's keys.
    first_key: usize,
}

#[derive(Clone)]
pub(super) struct Walker {
    top: Parent,
    parents: Vec<Parent>,
    /// Those of all the parents' children so far.
    keys: Vec<u32>,
    follows_prose: bool,
}

impl Walker {
    pub fn new(is_at_start: bool) -> Self {
        let key = if is_at_start { NO_KEY } else { UNSEEN };
        let top = Parent { key, value: Value::None, ..Parent::default() };
        Self { top, parents: vec![], keys: vec![], follows_prose: false }
    }

    /// `after` follows the lines, and gets no place.
    pub fn places(
        mut self,
        lines: impl Iterator<Item = Line>,
        after: Option<Line>,
    ) -> impl Iterator<Item = Place> {
        let lines: Vec<Line> = lines.collect();
        (0..lines.len()).map(move |at| match lines[at].is_comment {
            true => Place::default(),
            false => {
                let next = lines[at + 1..].iter().find(|next| !next.is_comment);
                self.place(&lines[at], next.or(after.as_ref()))
            }
        })
    }

    pub fn place(&mut self, line: &Line, next: Option<&Line>) -> Place {
        let divides = line.is_divider && line.indent == 0;
        if divides {
            *self = Self::new(true);
        }
        if line.is_comment || divides {
            return Place::default();
        }
        // Nothing tells its column, so the lines below are placed without it.
        if line.is_odd {
            return Place { role: Role::Misfit, ..Place::default() };
        }

        let (column, is_item, key) = (line.indent, line.bullet > 0, line.key.unwrap_or(NO_KEY));
        self.leave_for(column, is_item);
        let parent = self.parents.last_mut().unwrap_or(&mut self.top);
        let form = (column, is_item, !is_item && line.key.is_some());
        let role = parent.role_of(line, form);
        let first = parent.child.replace(parent.child.unwrap_or(form));
        let mut place = Place {
            role,
            column,
            step: column - parent.column.min(column),
            is_item,
            is_glued: line.is_glued,
            key,
            wording: line.wording,
            parent: parent.key,
            is_in_item: is_item || parent.is_item,
            follows_prose: std::mem::replace(&mut self.follows_prose, line.is_prose),
            elder: first.map(|_| NO_KEY),
            ..Place::default()
        };
        match role {
            Role::Text => place.step = first.map_or(place.step, |first| column - first.0),
            Role::Misfit => parent.misfit = Some(form),
            _ => {}
        }
        if !matches!(role, Role::Child | Role::Misfit) {
            return place;
        }

        let siblings = &self.keys[parent.first_key..];
        let mut latest = siblings.iter().rev().take(MAX_SIBLINGS_COMPARED);
        place.is_repeated = form.2 && latest.any(|&other| other == key);
        (place.elder, place.value) = (siblings.last().copied(), line.value);
        place.below = next.map_or(Below::Nothing, |next| below(line, next));
        self.keys.push(key);
        self.enter(line, place.parent);
        place
    }

    /// Ends the blocks that a line at this column is outside of.
    fn leave_for(&mut self, column: usize, is_item: bool) {
        let is_over = |parent: &mut Parent| {
            // A list may stand at its key's column.
            let is_keyed = parent.child.is_some_and(|child| !child.1 || child.0 > column);
            let takes_list = is_item && !parent.is_item && parent.value == Value::None && !is_keyed;
            parent.column > column || (parent.column == column && !takes_list)
        };
        while let Some(left) = self.parents.pop_if(is_over) {
            self.keys.truncate(left.first_key);
        }
        // What holds the first lines is out of sight, and may hold lines further left.
        if self.parents.is_empty() && self.top.key == UNSEEN {
            let is_other = |child: Form| (child.0, child.1) != (column, is_item);
            if self.top.child.is_some_and(is_other) {
                self.top.child = None;
                self.keys.clear();
            }
            if column == 0 && !is_item {
                self.top.key = NO_KEY;
            }
        }
    }

    fn enter(&mut self, line: &Line, list: u32) {
        let own = Parent { value: line.value, first_key: self.keys.len(), ..Parent::default() };
        if line.bullet > 0 {
            let child = line.key.map(|_| (line.key_column(), false, true));
            let value = child.map_or(line.value, |_| Value::None);
            self.parents.push(Parent {
                column: line.indent,
                is_item: true,
                key: list,
                value,
                child,
                ..own
            });
            self.keys.extend(line.key);
        }
        match line.key {
            Some(key) => {
                let (column, first_key) = (line.key_column(), self.keys.len());
                self.parents.push(Parent { column, key, first_key, ..own });
            }
            // A value on a line of its own is its parent's.
            None if line.bullet == 0 => {
                let parent = self.parents.last_mut().filter(|it| it.misfit.is_none());
                if let Some(parent) = parent.filter(|it| it.value == Value::None) {
                    parent.value = line.value;
                    parent.child = parent.child.filter(|_| line.value != Value::Text);
                } else if line.value == Value::OpenBracket {
                    self.parents.push(Parent { column: line.indent, ..own });
                }
            }
            None => {}
        }
    }
}

impl Parent {
    fn role_of(&self, line: &Line, form: Form) -> Role {
        let first = self.child.unwrap_or(form);
        match self.value {
            Value::OpenBracket => Role::Enclosed,
            // A quote that stands above keys more often lacks its end.
            Value::OpenQuote if line.key.is_none() => Role::Enclosed,
            Value::Text if form.0 >= first.0 => Role::Text,
            _ if self.misfit == Some(form) => Role::Child,
            Value::None if first == form => Role::Child,
            Value::Plain if line.key.is_none() && self.misfit.is_none() => Role::Wrapped,
            _ => Role::Misfit,
        }
    }
}

fn below(line: &Line, next: &Line) -> Below {
    let column = if line.key.is_some() { line.key_column() } else { line.indent };
    let takes_list = line.key.is_some() && line.value == Value::None && next.bullet > 0;
    match next {
        _ if next.indent < column + usize::from(!takes_list) => Below::Nothing,
        _ if line.value != Value::None || next.is_plain() => Below::Words,
        Line { bullet: 0, .. } => Below::Keys,
        _ => Below::Items,
    }
}
