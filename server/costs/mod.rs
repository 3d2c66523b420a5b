//! What each edit costs at each place.

mod model;

pub(crate) use model::{MAX_MODEL_BYTES, Model, ModelError};
