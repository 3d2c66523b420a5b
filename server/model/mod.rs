//! Learnt weights, and the file that holds them.
//!
//! The file is `darnmodl`; the format's version, the length of the rest and its checksum, each four bytes with the
//! lowest first; then, in LEB128 numbers: the number of token names, and each name's length and bytes; the number of
//! rows; and for each row, in order of key, its key less the one before, its number of weights, and for each weight
//! its column and one signed byte. Column 0 serves every kind, and column n the n-th name.

mod hashes;
mod rows;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

pub(crate) use hashes::{Feature, feature, text_hash};
use rows::Rows;

use crate::grammar::Grammar;
use crate::kind::Kind;

pub(crate) const MAX_MODEL_BYTES: usize = 16 << 20;
const MAGIC: &[u8] = b"darnmodl";
const VERSION: u32 = 1;
const HEADER_BYTES: usize = MAGIC.len() + 12;

/// The column whose weight serves every kind. No edit makes the end, so its column is free.
pub(crate) const EVERY_KIND: Kind = Kind::END;

/// Without weights, every edit costs what the prior says.
#[derive(Default)]
pub(crate) struct Model {
    /// The file's rows, which only a broken text needs unpacked.
    packed: Cow<'static, [u8]>,
    rows_start: usize,
    /// The grammar's kind for each column. A name that the grammar has lost has none.
    kinds: Vec<Option<Kind>>,
    kind_count: usize,
    rows: OnceLock<Rows>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ModelError {
    #[error("this is not a model from `darn train`")]
    NotAModel,
    #[error("the model has format {0}, which needs a newer Darn")]
    Newer(u32),
    #[error("the model is damaged or cut short")]
    Damaged,
    #[error("the model is larger than the limit of 16 MiB")]
    TooLarge,
}

impl Model {
    pub fn read(packed: Cow<'static, [u8]>, grammar: &Grammar) -> Result<Self, ModelError> {
        if packed.len() > MAX_MODEL_BYTES {
            return Err(ModelError::TooLarge);
        }
        let (header, body) = packed
            .strip_prefix(MAGIC)
            .ok_or(ModelError::NotAModel)?
            .split_at_checked(12)
            .ok_or(ModelError::Damaged)?;
        let field = |at: usize| {
            u32::from_le_bytes([header[at], header[at + 1], header[at + 2], header[at + 3]])
        };
        if field(0) > VERSION {
            return Err(ModelError::Newer(field(0)));
        }
        if (field(0), field(4) as usize, field(8)) != (VERSION, body.len(), text_hash(body)) {
            return Err(ModelError::Damaged);
        }
        let mut reader = Reader(body);
        let kinds = reader.kinds(grammar).ok_or(ModelError::Damaged)?;
        let (rows_start, kind_count) = (packed.len() - reader.0.len(), grammar.kinds.len());
        Ok(Self { rows_start, packed, kinds, kind_count, rows: OnceLock::new() })
    }

    pub fn write(rows: &BTreeMap<Feature, Vec<(Kind, i8)>>, grammar: &Grammar) -> Vec<u8> {
        let mut body = vec![];
        write_number(&mut body, grammar.kinds.len() as u32 - 1);
        for kind in &grammar.kinds[1..] {
            write_number(&mut body, kind.name.len() as u32);
            body.extend(kind.name.bytes());
        }
        write_number(&mut body, rows.len() as u32);
        let mut last_key = 0;
        for (&key, weights) in rows {
            write_number(&mut body, key - std::mem::replace(&mut last_key, key));
            write_number(&mut body, weights.len() as u32);
            for &(kind, weight) in weights {
                write_number(&mut body, kind.0.into());
                body.push(weight as u8);
            }
        }
        let mut file = Vec::with_capacity(HEADER_BYTES + body.len());
        file.extend(MAGIC);
        file.extend(
            [VERSION, body.len() as u32, text_hash(&body)]
                .iter()
                .flat_map(|field| field.to_le_bytes()),
        );
        file.extend(body);
        file
    }

    /// Does the work that the first repair would otherwise wait for.
    pub fn unpack(&self) {
        self.rows();
    }

    pub fn rows(&self) -> &Rows {
        let read = || Reader(&self.packed[self.rows_start..]).rows(&self.kinds, self.kind_count);
        self.rows.get_or_init(|| read().unwrap_or_default())
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn kinds(&mut self, grammar: &Grammar) -> Option<Vec<Option<Kind>>> {
        let by_name: FxHashMap<&[u8], Kind> =
            grammar.all_kinds().map(|kind| (grammar.kind(kind).name.as_bytes(), kind)).collect();
        let mut kinds = vec![Some(EVERY_KIND)];
        for _ in 0..self.number()? {
            let length = self.number()? as usize;
            kinds.push(by_name.get(self.0.split_off(..length)?).copied());
        }
        Some(kinds)
    }

    fn rows(&mut self, kinds: &[Option<Kind>], kind_count: usize) -> Option<Rows> {
        let count = self.number()?;
        let mut rows = Rows::new(kind_count, (count as usize).min(self.0.len()));
        let (mut key, mut weights) = (0u32, vec![]);
        for _ in 0..count {
            key = key.checked_add(self.number()?)?;
            weights.clear();
            for _ in 0..self.number()? {
                let (kind, weight) =
                    (*kinds.get(self.number()? as usize)?, *self.0.split_off_first()? as i8);
                weights.extend(kind.map(|kind| (kind, weight)));
            }
            // One weight a kind, or the sums could overflow.
            weights.sort_unstable();
            weights.dedup_by_key(|entry| entry.0);
            rows.insert(key, &weights);
        }
        Some(rows)
    }

    fn number(&mut self) -> Option<u32> {
        let mut number = 0;
        for shift in (0..32).step_by(7) {
            let byte = *self.0.split_off_first()?;
            number |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }
}

fn write_number(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Format 1, with the names `stray text`, `"a"` and `"b"`, and one row.
    const STORED: &[u8] = include_bytes!("../../tests/repair/format-1.model");

    fn grammar(text: &str) -> Grammar {
        Grammar::compile(text, None).unwrap()
    }

    fn sums(model: &Model) -> [i32; 4] {
        [None, Some(Kind(1)), Some(Kind(2)), Some(Kind(3))]
            .map(|kind| model.rows().sum(&[70_000], kind))
    }

    #[test]
    fn format_1_is_written_and_read() {
        let grammar = grammar(r#"s = "a" "b" ;"#);
        let row = vec![(EVERY_KIND, -3), (Kind(3), 100)];
        assert_eq!(Model::write(&BTreeMap::from([(70_000, row)]), &grammar), STORED);
        assert_eq!(sums(&Model::read(STORED.into(), &grammar).unwrap()), [-3, -3, -3, 97]);
    }

    #[test]
    fn weights_follow_their_tokens_in_a_changed_grammar() {
        let model = Model::read(STORED.into(), &grammar(r#"s = "b" "c" ;"#)).unwrap();
        assert_eq!(sums(&model), [-3, -3, 97, -3]);
    }

    #[test]
    fn a_damaged_or_newer_model_is_refused() {
        let read = |bytes: Vec<u8>| Model::read(bytes.into(), &grammar("s = ;")).err();
        for at in 0..STORED.len() {
            assert!(read(STORED[..at].to_vec()).is_some());
            let mut changed = STORED.to_vec();
            changed[at] ^= 2;
            assert!(read(changed).is_some());
        }
        assert_eq!(read([MAGIC, &[2; 1], &[0; 11]].concat()), Some(ModelError::Newer(2)));
    }

    #[test]
    fn features_keep_their_hashes() {
        assert_eq!(feature(103, &[text_hash("NAME"), 7]), 3_478_547_131);
    }
}
