//! The moves of lines to other columns that would mend the failure.

use super::Outline;
use super::change::Oddity;
use super::extents::Extent;
use super::place::{Place, Role, Walker};
use super::shift::{BULLET_WIDTH, Bulleting, Move};

/// Only to choose what is worth a trial, which then counts the mistakes itself.
const MISFIT: f32 = 3.0;

const MOVES_WEIGHED: usize = 60;
const MOVES_OFFERED: usize = 14;
/// How much dearer than the best a move may be, and still be tried.
const SLACK: f32 = 9.0;

pub(in crate::repair) struct Choice {
    pub moved: Move,
    /// Without the cost of its change, which ranking adds for every candidate.
    pub prior: f32,
    /// What a model may learn from.
    pub details: Vec<u32>,
    /// The text shows that it is the right one.
    pub is_borne_out: bool,
}

/// A move that leaves the failing line in place, with the places that it gives.
struct Fitting {
    moved: Move,
    extent: Extent,
    prior: f32,
    places: Vec<Place>,
}

impl Outline {
    pub(super) fn likeliest_moves(&self) -> Vec<Choice> {
        let mut fitting: Vec<Fitting> = vec![];
        for first in self.suspects() {
            let walker = self.walker_before(first);
            let mut seen = vec![];
            for (moved, extent) in self.moves_of(first) {
                if seen.contains(&moved) {
                    continue;
                }
                seen.push(moved.clone());
                if let Some(places) = self.fitted(&walker, &moved) {
                    let prior = self.prior(&moved, extent);
                    fitting.push(Fitting { moved, extent, prior, places });
                }
            }
        }
        fitting.sort_by(|a, b| a.prior.total_cmp(&b.prior));
        fitting.truncate(MOVES_WEIGHED);

        let weighed = |Fitting { moved, extent, prior, places }| {
            let change = self.change(moved.lines.clone(), places);
            if change.swallows_block() || change.makes(Oddity::WideStep) {
                return None;
            }
            let cost = prior + change.cost() + MISFIT * change.of(Oddity::Misfit) as f32;
            let (details, is_borne_out) =
                (self.details(&moved, extent), self.bears_out(&moved, &change));
            Some((cost, Choice { moved, prior, details, is_borne_out }))
        };
        let mut choices: Vec<(f32, Choice)> = fitting.into_iter().filter_map(weighed).collect();
        choices.sort_by(|a, b| a.0.total_cmp(&b.0));
        let most = choices.first().map_or(0.0, |best| best.0 + SLACK);
        let likely = choices.into_iter().take_while(|(cost, _)| *cost <= most);
        likely.map(|(_, choice)| choice).take(MOVES_OFFERED).collect()
    }

    fn moves_of(&self, first: usize) -> Vec<(Move, Extent)> {
        let (head, mut moves) = (&self.lines[first], vec![]);
        let glue = usize::from(head.is_glued);
        // Each way, with where the text starts before it, and the width of the bullet after it.
        let mut ways = vec![(Bulleting::Kept, head.key_column(), head.bullet)];
        match head.bullet {
            _ if head.is_odd || self.places[first].role == Role::Text => {}
            0 => ways.push((Bulleting::Added, head.indent + glue, BULLET_WIDTH)),
            _ => ways.push((Bulleting::Dropped, head.key_column(), 0)),
        }
        for (bulleting, column, bullet) in ways {
            let by = if bulleting == Bulleting::Added { column } else { head.indent };
            let mut extents = self.extents(first, by);
            if bulleting != Bulleting::Kept {
                extents.retain(|it| !matches!(it.0, Extent::WithText | Extent::Level));
            }
            for (extent, end) in extents {
                let mut targets = self.targets(first, end, bullet);
                if bulleting == Bulleting::Dropped {
                    targets.extend([head.indent, column]);
                }
                for target in targets {
                    let columns = (target + bullet) as isize - column as isize;
                    let is_idle = columns == 0 && bulleting == Bulleting::Kept && !head.is_odd;
                    let end = if columns == 0 && !head.is_odd { first + 1 } else { end };
                    if !is_idle {
                        moves.push((Move { lines: first..end, columns, bulleting }, extent));
                    }
                }
            }
        }
        moves
    }

    /// The new places, if the failing line then fits, and no more lines misfit than before. Any other
    /// move would fail its trial, and only after all the lines below were lexed in other blocks.
    fn fitted(&self, walker: &Walker, moved: &Move) -> Option<Vec<Place>> {
        if self.takes_all_below(moved) {
            return None;
        }
        let affected = self.affected(&moved.lines);
        let is_misfit = |place: &Place| place.role == Role::Misfit;
        let mut allowed = self.places[affected.clone()].iter().filter(|it| is_misfit(it)).count();
        let old = &self.places[self.failing];

        let lines = moved.lines.clone().map(|index| moved.of(index, &self.lines[index]));
        let new = self.places_with(walker.clone(), moved.lines.clone(), lines);
        let mut places = Vec::with_capacity(affected.len());
        for (line, place) in affected.zip(new) {
            if line == self.failing && is_misfit(&place) {
                return None;
            }
            // A line that seems to fit fails for what it holds, which only a text may, or for another line.
            let is_unchanged = line == self.failing && place.role == old.role;
            allowed = allowed.checked_sub((is_misfit(&place) || is_unchanged).into())?;
            places.push(place);
        }
        Some(places)
    }

    /// Whether it goes far left, where it holds all the lines in sight and any number beyond.
    fn takes_all_below(&self, moved: &Move) -> bool {
        let column = self.moved_head(moved).indent;
        let mut below = self.code(moved.lines.end..self.lines.len());
        !self.reaches_end
            && moved.columns < -2 * self.step as isize
            && below.all(|line| self.lines[line].indent > column)
    }
}
