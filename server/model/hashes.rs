//! The hashes by which a model knows features and token names. They are part of its format.

/// Names one fact about a place. A model stores these, so what a key stands for never changes.
pub(crate) type Feature = u32;

pub(crate) fn feature(number: u32, parts: &[u32]) -> Feature {
    let mix = |hash: u64, part: u32| {
        let product = (hash ^ u64::from(part)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        product ^ product >> 29
    };
    (parts.iter().copied().fold(mix(1 << 40, number), mix) >> 16) as Feature
}

/// FNV-1a.
pub(crate) fn text_hash(text: impl AsRef<[u8]>) -> u32 {
    text.as_ref()
        .iter()
        .fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
