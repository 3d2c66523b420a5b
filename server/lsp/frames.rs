//! Cuts the input into messages, mends what can be mended, and finds the next frame after a bad one.

use std::io::{BufRead, Read};

use serde_json::Value;

/// Room for the largest text, with escapes.
const MAX_FRAME_BYTES: u64 = 256 << 20;
/// Only the end of a longer line can be a header.
const MAX_HEADER_BYTES: usize = 1024;

/// The messages of a stream, until it ends or fails.
pub(crate) struct Frames<R>(pub R);

#[derive(Debug, thiserror::Error)]
pub(crate) enum BadFrame {
    #[error("a frame has no valid Content-Length header")]
    NoLength,
    #[error("a frame is larger than the limit of 256 MiB")]
    TooLarge,
    #[error("a frame is not JSON: {0}")]
    NotJson(serde_json::Error),
}

impl<R: BufRead> Iterator for Frames<R> {
    type Item = Result<Value, BadFrame>;

    fn next(&mut self) -> Option<Self::Item> {
        // The body of a refused frame is not skipped by its length, which may be the very fault. It
        // becomes the start of the next header line, where it is passed over.
        let length = match self.headers()? {
            None => return Some(Err(BadFrame::NoLength)),
            Some(length) if length > MAX_FRAME_BYTES => return Some(Err(BadFrame::TooLarge)),
            Some(length) => length,
        };
        let mut body = Vec::with_capacity(length as usize);
        let read = self.0.by_ref().take(length).read_to_end(&mut body).ok()?;
        (read as u64 == length).then(|| parse(body))
    }
}

impl<R: BufRead> Frames<R> {
    /// Reads through the blank line after a frame's headers, and gives the length that they state.
    fn headers(&mut self) -> Option<Option<u64>> {
        let (mut length, mut has_begun) = (None, false);
        loop {
            let line = self.end_of_line()?.to_ascii_lowercase();
            if line.trim_ascii().is_empty() {
                if has_begun {
                    return Some(length);
                }
                continue;
            }
            has_begun = true;
            if let Some((_, number)) = String::from_utf8_lossy(&line).rsplit_once("content-length:")
            {
                length = number.trim().parse().ok().or(length);
            }
        }
    }

    fn end_of_line(&mut self) -> Option<Vec<u8>> {
        let mut line = Vec::new();
        while line.last() != Some(&b'\n') {
            line.drain(..line.len().saturating_sub(MAX_HEADER_BYTES));
            self.0
                .by_ref()
                .take(1 << 16)
                .read_until(b'\n', &mut line)
                .ok()
                .filter(|&read| read > 0)?;
        }
        Some(line)
    }
}

fn parse(mut body: Vec<u8>) -> Result<Value, BadFrame> {
    serde_json::from_slice(&body).or_else(|_| {
        replace_invalid_utf8(&mut body);
        replace_lone_surrogates(&mut body);
        serde_json::from_slice(&body).map_err(BadFrame::NotJson)
    })
}

/// An editor counts such a byte as one column in every encoding. So does `?`, but not U+FFFD.
fn replace_invalid_utf8(mut body: &mut [u8]) {
    while let Err(error) = std::str::from_utf8(body) {
        body = &mut body[error.valid_up_to()..];
        body[0] = b'?';
    }
}

/// U+FFFD keeps a surrogate's length, in UTF-16 and in UTF-8.
fn replace_lone_surrogates(body: &mut [u8]) {
    let escape = |body: &[u8], at: usize| {
        let digits = body.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while let Some(skipped) = body.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += skipped;
        match (escape(body, at), escape(body, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => at += 12,
            (Some(0xD800..=0xDFFF), _) => body[at..at + 6].copy_from_slice(b"\\ufffd"),
            _ => at += 2,
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn frame(body: &[u8]) -> Vec<u8> {
        [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
    }

    #[test]
    fn mended_text_keeps_its_length() {
        let mended = |body: &[u8]| Frames(&frame(body)[..]).next().unwrap().unwrap();
        assert_eq!(
            mended(br#""\ud83d \ude00 \ud83d\ud83d\ude00 \\ud83d""#),
            "\u{fffd} \u{fffd} \u{fffd}😀 \\ud83d"
        );
        assert_eq!(mended(b"\"caf\xe9 \xf0\x9f\x98 \xc3\xa9\""), "caf? ??? é");
    }

    #[test]
    fn the_frame_after_any_damage_is_read() {
        let pieces: [&[u8]; 9] = [
            b"\r\n",
            b"\n",
            b"{\"a\":",
            b"\xff",
            b"\\ud83d",
            b"\\",
            b"\"",
            b"Content-Length: x",
            &[b'y'; 70_000],
        ];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let damage: Vec<u8> = (0..random.usize(..8))
                .flat_map(|_| pieces[random.usize(..pieces.len())])
                .copied()
                .collect();
            let damage = if random.bool() { frame(&damage) } else { damage };
            let input = [damage, frame(b"[1]")].concat();
            assert_eq!(Frames(&input[..]).last().unwrap().unwrap(), json!([1]));
        }
    }
}
