//! What each edit costs at each place.

mod model;

pub(crate) use model::{Model, ModelError};
