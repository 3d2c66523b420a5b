//! The fewest edits between two rows of tokens, by furthest-reaching diagonals.

use crate::kind::Kind;
use crate::table::Edit;

/// Memory grows as the square of the edits, to 256 MiB here.
const MAX_EDITS: usize = 8192;

/// `None` past [`MAX_EDITS`].
pub(super) fn shortest(old: &[Kind], new: &[Kind]) -> Option<Vec<Edit>> {
    // With `e` edits, `reach[e][e + d]` old tokens can be aligned with `d` more new ones. Negative if none can.
    let mut reach: Vec<Vec<i32>> = Vec::new();
    let goal = new.len() as i32 - old.len() as i32;
    // The best place to enter a diagonal from the level before, and the diagonal that it comes from.
    let enter = |before: &[i32], diagonal: i32| {
        let from = |(source, step): (i32, i32)| {
            let &reached = before.get(usize::try_from(source + before.len() as i32 / 2).ok()?)?;
            let place = reached + step;
            (reached >= 0 && place <= old.len() as i32 && place + diagonal <= new.len() as i32)
                .then_some((place, source))
        };
        [(diagonal, 1), (diagonal + 1, 1), (diagonal - 1, 0)].into_iter().filter_map(from).max()
    };
    let slide = |place: i32, diagonal: i32| {
        let pairs = old[place as usize..].iter().zip(&new[(place + diagonal) as usize..]);
        place + pairs.take_while(|(old, new)| old == new).count() as i32
    };
    let mut level = vec![slide(0, 0)];
    while level.get((goal + reach.len() as i32) as usize) != Some(&(old.len() as i32)) {
        let edits = i32::try_from(reach.len() + 1).ok().filter(|_| reach.len() < MAX_EDITS)?;
        let next = (-edits..=edits).map(|diagonal| {
            enter(&level, diagonal).map_or(-1, |(place, _)| slide(place, diagonal))
        });
        let next = next.collect();
        reach.push(std::mem::replace(&mut level, next));
    }
    let (mut edits, mut diagonal) = (Vec::new(), goal);
    for before in reach.iter().rev() {
        let (place, source) = enter(before, diagonal)?;
        let (gap, kind) = (place as usize, || new[(place + diagonal - 1) as usize]);
        edits.push(match source - diagonal {
            0 => Edit::Replace { token: gap - 1, kind: kind() },
            1 => Edit::Delete { token: gap - 1 },
            _ => Edit::Insert { gap, kind: kind() },
        });
        diagonal = source;
    }
    edits.reverse();
    Some(edits)
}
