//! The min-plus span table: for each symbol and each span of the input, the cheapest edits that turn the span into a
//! text of that symbol.
//!
//! This is CYK over the covering grammar of Rajasekaran and Nicolae, with its error rules left implicit so that an
//! edit can cost something different at each place. A span runs between two gaps, and the empty ones hold insertions.

mod alternatives;
mod buffer;
mod kernel;
mod normal_form;
#[cfg(test)]
pub(crate) mod oracle;
mod simplify;
mod sweep;
#[cfg(test)]
mod tests;
mod trace;
mod weights;

use buffer::Buffer;
use kernel::{Kernel, LANES, with_best_kernel};
pub(crate) use normal_form::NormalForm;
use normal_form::Symbol;
use weights::Weights;

use crate::grammar::Kind;

/// Sums saturate, so a repair that would cost [`FORBIDDEN`] or more does not exist.
pub(crate) type Cost = u16;

pub(crate) const FORBIDDEN: Cost = Cost::MAX;

/// Tokens, and what each edit of them costs: at least 1, or [`FORBIDDEN`].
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
        let (insert, replace) = (vec![cost; (tokens + 1) * form.kinds], vec![cost; tokens * form.kinds]);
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

pub(crate) struct Table<'a> {
    form: &'a NormalForm,
    input: &'a Input,
    weights: Weights,
    cells: Buffer,
    stride: usize,
}

impl<'a> Table<'a> {
    pub fn fill(form: &'a NormalForm, input: &'a Input) -> Self {
        with_best_kernel!(|kernel| Self::fill_with(kernel, form, input))
    }

    /// The cheapest repair, unless each one needs a forbidden edit.
    pub fn best(&self) -> Option<Repair> {
        let cost = self.inside(self.root());
        (cost != FORBIDDEN).then(|| {
            let mut edits = Vec::new();
            self.trace(self.root(), &mut edits);
            Repair { cost: cost.into(), edits }
        })
    }

    /// Up to `limit` distinct repairs that cost at most `slack` more than the best, which comes first. Each is the
    /// cheapest that holds some edit which no earlier one holds.
    pub fn alternatives(&self, limit: usize, slack: Cost) -> Vec<Repair> {
        alternatives::search(self, limit, slack)
    }

    fn fill_with<K: Kernel>(kernel: K, form: &'a NormalForm, input: &'a Input) -> Self {
        let gaps = input.kinds.len() + 1;
        let mut weights = Weights::new(form, input);
        sweep::fill_empty_spans(kernel, form, &mut weights);
        let stride = (gaps.div_ceil(LANES) | 1) * LANES;
        let mut cells = Buffer::new(form.symbols() * gaps * stride + 2 * stride);
        sweep::fill_triangle(kernel, form, &weights, gaps, stride, &mut cells);
        Self { form, input, weights, cells, stride }
    }

    fn root(&self) -> Item {
        Item { symbol: self.form.start, start: 0, end: self.input.kinds.len() as u32 }
    }

    fn inside(&self, item: Item) -> Cost {
        let row = item.symbol as usize * (self.input.kinds.len() + 1) + (item.end - item.start) as usize;
        self.cells[row * self.stride + item.start as usize]
    }
}

/// A symbol over the tokens between two gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Item {
    symbol: Symbol,
    start: u32,
    end: u32,
}
