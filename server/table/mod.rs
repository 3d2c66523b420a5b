//! The min-plus span table: for each symbol and each span of the input, the cheapest edits that turn the span into a
//! text of that symbol.
//!
//! This is CYK over the covering grammar of Rajasekaran and Nicolae, with its error rules left implicit so that an
//! edit can cost something different at each place. A span runs between two gaps, and the empty ones hold insertions.

mod alternatives;
mod blocks;
mod boolean;
mod closure;
mod differences;
mod kept;
mod kernel;
mod lane;
mod memory;
mod normal_form;
#[cfg(test)]
pub(crate) mod oracle;
mod plan;
mod product;
mod refill;
mod resweep;
mod shortcuts;
pub(crate) mod simplify;
mod skipped;
mod splits;
mod strip;
mod sweep;
#[cfg(test)]
mod tests;
mod tile;
mod trace;
pub(crate) mod unit;
mod weights;

use closure::Fill;
pub(crate) use closure::{Products, Tiles};
pub(crate) use kept::{RegionTable, TextTable};
use kernel::{Kernel, with_best_kernel};
pub(crate) use lane::Lane;
pub(crate) use memory::release_pages;
pub(crate) use normal_form::{EMPTY, NormalForm, Production, Side, Symbol, Unmerged};
use trace::Part;
use weights::Weights;

use crate::kind::Kind;

/// Sums saturate, so a repair that would cost [`FORBIDDEN`] or more does not exist.
pub(crate) type Cost = u16;

pub(crate) const FORBIDDEN: Cost = Cost::MAX;

/// The longest input for [`Table::alternatives`]. The table's time is cubic in its tokens.
pub(crate) const MAX_SEARCHED_TOKENS: usize = 320;

/// Tokens, and what each edit of them costs: at least 1, or [`FORBIDDEN`]. Only the holes of
/// [`blocks`], which no repair is read through, cost nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Input {
    /// Without [`Kind::END`].
    pub kinds: Vec<Kind>,
    /// A row for each gap, with a cost for each kind of the grammar.
    pub insert: Vec<Cost>,
    /// A row for each token. Its own kind matches for nothing, whatever stands here.
    pub replace: Vec<Cost>,
    pub delete: Vec<Cost>,
    /// The tokens need only become the start of a sentence. What would complete it is free, and is not reported.
    pub open_end: bool,
}

impl Input {
    /// Each edit costs the same.
    pub fn with_cost(form: &NormalForm, kinds: Vec<Kind>, cost: Cost) -> Self {
        let tokens = kinds.len();
        let (insert, replace) =
            (vec![cost; (tokens + 1) * form.kinds], vec![cost; tokens * form.kinds]);
        Self { kinds, insert, replace, delete: vec![cost; tokens], open_end: false }
    }
}

/// Gap `i` is the one before token `i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Edit {
    Insert { gap: usize, kind: Kind },
    Delete { token: usize },
    Replace { token: usize, kind: Kind },
}

impl Edit {
    /// Its gap or its token.
    pub fn place(self) -> usize {
        let (Edit::Insert { gap: place, .. }
        | Edit::Delete { token: place }
        | Edit::Replace { token: place, .. }) = self;
        place
    }

    /// `kinds` after `edits`, which are in text order.
    pub fn apply(edits: &[Edit], kinds: &[Kind]) -> Vec<Kind> {
        let (mut edited, mut next) = (Vec::new(), 0);
        for &edit in edits {
            let (removed, added) = match edit {
                Edit::Insert { gap, kind } => (gap..gap, Some(kind)),
                Edit::Delete { token } => (token..token + 1, None),
                Edit::Replace { token, kind } => (token..token + 1, Some(kind)),
            };
            edited.extend(kinds[next..removed.start].iter().copied().chain(added));
            next = removed.end;
        }
        edited.extend(&kinds[next..]);
        edited
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Repair {
    pub cost: u32,
    /// In text order.
    pub edits: Vec<Edit>,
}

/// Hears of each share of the work as it is done. The shares add up to about 1.
pub(crate) type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// Tells whether the work is no longer wanted.
pub(crate) type Cancelled<'a> = &'a (dyn Fn() -> bool + Sync);

/// A symbol over the tokens between two gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Item {
    pub symbol: Symbol,
    pub start: u32,
    pub end: u32,
}

/// Filled cells. Each cost is that of some derivation from the costs of other cells.
pub(crate) trait Cells {
    /// Whether some costs are explained only by a symbol that deletes a token at a side where none of its productions
    /// has one.
    const DELETES_EVERYWHERE: bool;

    fn get(&self, item: Item) -> Cost;
}

impl<C: Cells> Cells for &C {
    const DELETES_EVERYWHERE: bool = C::DELETES_EVERYWHERE;

    #[inline(always)]
    fn get(&self, item: Item) -> Cost {
        C::get(self, item)
    }
}

pub(crate) struct Table<'a, C = Tiles<Cost>> {
    form: &'a NormalForm,
    input: &'a Input,
    weights: Weights<Cost>,
    cells: C,
}

impl<'a> Table<'a> {
    pub fn fill(form: &'a NormalForm, input: &'a Input) -> Self {
        Self::fill_lanes(form, input, Products::MinPlus, &|_| {})
    }
}

impl<'a, L: Lane> Table<'a, Tiles<L>> {
    pub fn fill_lanes(
        form: &'a NormalForm,
        input: &'a Input,
        products: Products,
        progress: Progress,
    ) -> Self {
        let is_whole = input.kinds.len() < closure::MAX_WHOLE_GAPS;
        with_best_kernel!(|kernel| Self::fill_with(
            kernel, form, input, is_whole, products, progress
        ))
    }

    fn fill_with<K: Kernel<Lane = L>>(
        kernel: K,
        form: &'a NormalForm,
        input: &'a Input,
        is_whole: bool,
        products: Products,
        progress: Progress,
    ) -> Self {
        let weights = Weights::new(form, input);
        let padding = if is_whole { 0 } else { closure::padding(weights.gaps) };
        let lanes = weights.with_empty_spans(kernel, form, padding);
        let cells = if is_whole {
            let mut tiles = Tiles::unswept(form, weights.gaps, K::LANES);
            tiles.sweep(kernel, form, &lanes, 0);
            tiles
        } else {
            let side = weights.gaps.div_ceil(tile::SIDE);
            let mut tiles = Tiles::unfilled(form, side, side);
            tiles.close(kernel, form, lanes, Fill { products, progress, cancelled: &|| false });
            tiles
        };
        Self { form, input, weights, cells }
    }
}

impl<'a, C: Cells> Table<'a, C> {
    /// To read a repair from cells that were filled elsewhere.
    pub fn from_cells(form: &'a NormalForm, input: &'a Input, cells: C) -> Self {
        Self { form, input, weights: Weights::new(form, input), cells }
    }

    /// The cheapest repair, unless each one needs a forbidden edit.
    pub fn best(&self) -> Option<Repair> {
        let cost = self.cells.get(self.root());
        (cost != FORBIDDEN).then(|| {
            let mut edits = Vec::new();
            self.trace(Part::Item(self.root()), &mut edits);
            Repair { cost: cost.into(), edits }
        })
    }

    /// Up to `limit` distinct repairs that cost at most `slack` more than the best, which comes first. Each is the
    /// cheapest that holds some edit which no earlier one holds.
    pub fn alternatives(&self, limit: usize, slack: Cost) -> Vec<Repair> {
        alternatives::search(self, limit, slack)
    }

    fn root(&self) -> Item {
        Item { symbol: self.form.start, start: 0, end: self.input.kinds.len() as u32 }
    }
}
