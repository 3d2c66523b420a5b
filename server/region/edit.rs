//! An edit of a region's tokens.

use crate::index::{Gap, SlotIndex};
use crate::kind::Kind;
use crate::table::Edit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SlotEdit {
    Insert { gap: Gap, kind: Kind },
    Delete { slot: SlotIndex },
    Replace { slot: SlotIndex, kind: Kind },
}

impl SlotEdit {
    pub fn insert_before(slot: SlotIndex, kind: Kind) -> Self {
        Self::Insert { gap: Gap { before: slot }, kind }
    }

    /// The slot that it changes, or before which it inserts.
    pub fn slot(self) -> SlotIndex {
        match self {
            Self::Insert { gap, .. } => gap.before,
            Self::Delete { slot } | Self::Replace { slot, .. } => slot,
        }
    }

    /// The kind that it writes.
    pub fn written(self) -> Option<Kind> {
        match self {
            Self::Insert { kind, .. } | Self::Replace { kind, .. } => Some(kind),
            Self::Delete { .. } => None,
        }
    }

    /// The slot whose token it takes away.
    pub fn removed(self) -> Option<SlotIndex> {
        match self {
            Self::Insert { .. } => None,
            Self::Delete { slot } | Self::Replace { slot, .. } => Some(slot),
        }
    }
}

/// A region's slots are the table's input.
impl From<Edit> for SlotEdit {
    fn from(edit: Edit) -> Self {
        match edit {
            Edit::Insert { gap, kind } => Self::insert_before(SlotIndex(gap), kind),
            Edit::Delete { token } => Self::Delete { slot: SlotIndex(token) },
            Edit::Replace { token, kind } => Self::Replace { slot: SlotIndex(token), kind },
        }
    }
}
