use std::collections::HashMap;
use std::fmt::{self, Display};

/// What a library lends.
#[derive(Clone, Debug, PartialEq)]
pub enum Loan {
    Book { title: String, pages: u32 },
    Film(String, u16),
}

#[derive(Default)]
pub struct Shelf {
    loans: HashMap<String, Vec<Loan>>,
    limit: usize,
}

impl Shelf {
    pub fn lend(&mut self, reader: &str, loan: Loan) -> Result<usize, String> {
        let held = self.loans.entry(reader.to_owned()).or_default();
        if held.len() == self.limit {
            return Err(format!("{reader} has too many"));
        }
        held.push(loan);
        Ok(held.len())
    }

    pub fn pages(&self, reader: &str) -> Option<u32> {
        let mut total = 0;
        for loan in self.loans.get(reader)? {
            match loan {
                Loan::Book { pages, .. } => total += pages,
                Loan::Film(_, minutes) => {
                    total += u32::from(*minutes);
                }
            }
        }
        Some(total)
    }

    pub fn readers(&self) -> Vec<&String> {
        let mut names: Vec<_> = self.loans.keys().filter(|name| !name.is_empty()).collect();
        names.sort();
        names
    }
}

impl Display for Shelf {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let names = self.readers();
        if let Some(first) = names.first() {
            f.write_str(first)
        } else {
            f.write_str("nobody")
        }
    }
}
