//! From a file's bytes to text, and back to the same bytes.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{BIG5, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::text::MAX_TEXT_BYTES;

/// Reads a text file that declares no encoding.
pub(crate) fn read(path: &Path) -> Result<Decoded, ReadError> {
    decode(read_bytes(path, MAX_TEXT_BYTES)?, None)
}

pub(crate) fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>, ReadError> {
    let file = File::open(path)?;
    if file.metadata()?.len() > limit as u64 {
        return Err(ReadError::TooLarge(limit));
    }
    read_stream(file, limit)
}

pub(crate) fn read_stream(stream: impl Read, limit: usize) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    stream.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit { Err(ReadError::TooLarge(limit)) } else { Ok(bytes) }
}

/// Goes by a byte-order mark, then by the `declared` name, then by the bytes themselves.
pub(crate) fn decode(mut bytes: Vec<u8>, declared: Option<&[u8]>) -> Result<Decoded, ReadError> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(ReadError::Utf32);
    }
    let mark = Encoding::for_bom(&bytes);
    bytes.drain(..mark.map_or(0, |(_, length)| length));
    let told = mark.map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    if told.is_none() && is_binary(&bytes) {
        return Err(ReadError::Binary);
    }
    let told = told.or_else(|| by_name(declared?));
    let encoding =
        told.unwrap_or_else(|| if str::from_utf8(&bytes).is_ok() { UTF_8 } else { WINDOWS_1252 });
    let malformed = ReadError::Malformed(encoding.name());
    let (text, is_reversible) = if encoding == UTF_8 {
        (String::from_utf8(bytes).map_err(|_| malformed)?, true)
    } else {
        let text = encoding
            .decode_without_bom_handling_and_without_replacement(&bytes)
            .ok_or(malformed)?;
        let is_reversible = encode(&text, encoding).is_some_and(|again| again == bytes);
        (text.into_owned(), is_reversible)
    };
    let is_guess = told.is_none() && encoding != UTF_8;
    Ok(Decoded { text, encoding, has_mark: mark.is_some(), is_guess, is_reversible })
}

pub(crate) struct Decoded {
    /// Without a byte-order mark.
    pub text: String,
    encoding: &'static Encoding,
    has_mark: bool,
    /// Nothing told the encoding, and it is not UTF-8. Windows-1252 gives every byte a character of its own.
    is_guess: bool,
    /// Some East Asian encodings have two spellings for one character.
    is_reversible: bool,
}

impl Decoded {
    /// The bytes of `text` in this file's encoding. What is left of the file's own text keeps its bytes.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, Unencodable> {
        let marked = self.has_mark.then(|| format!("\u{FEFF}{text}"));
        let bytes = encode(marked.as_deref().unwrap_or(text), self.encoding);
        bytes.filter(|_| self.is_reversible).ok_or(Unencodable(self.encoding.name()))
    }

    /// If the encoding was guessed: the text in each that it fits and in which half of a character
    /// can look like ASCII, with that one's name.
    pub fn other_readings(&self) -> impl Iterator<Item = (&'static str, String)> {
        let may_differ =
            self.is_guess && uncertain(&self.text).any(|byte| byte.is_ascii_punctuation());
        let bytes = may_differ.then(|| encode(&self.text, self.encoding)).flatten();
        [SHIFT_JIS, GBK, BIG5].into_iter().filter_map(move |encoding| {
            let text =
                encoding.decode_without_bom_handling_and_without_replacement(bytes.as_ref()?)?;
            Some((encoding.name(), text.into_owned()))
        })
    }

    /// Whether changing the text to `changed` is right only if the encoding was guessed right.
    pub fn rests_on_guess(&self, changed: &str) -> bool {
        // A backslash that is half of a character would have been read as an escape.
        self.is_guess
            && (uncertain(&self.text).any(|byte| byte == b'\\')
                || uncertain(&self.text).ne(uncertain(changed)))
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReadError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("the file is larger than the limit of {} MiB", .0 >> 20)]
    TooLarge(usize),
    #[error("the file is binary: it holds NUL bytes")]
    Binary,
    #[error("the file is in UTF-32; save it as UTF-8 or UTF-16")]
    Utf32,
    #[error("the file says that it is in {0}, but holds bytes that are not")]
    Malformed(&'static str),
}

#[derive(Debug, thiserror::Error)]
#[error("the repair cannot be written in {0} without changing other bytes; save the file as UTF-8")]
pub(crate) struct Unencodable(&'static str);

/// How much of a file tells whether it is text.
const SAMPLE_BYTES: usize = 8192;

fn encode(text: &str, encoding: &'static Encoding) -> Option<Vec<u8>> {
    // encoding_rs reads UTF-16 but does not write it.
    if encoding == UTF_16LE || encoding == UTF_16BE {
        let to_bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        return Some(text.encode_utf16().flat_map(to_bytes).collect());
    }
    let (bytes, _, has_unmappable) = encoding.encode(text);
    (!has_unmappable).then(|| bytes.into_owned())
}

/// The bytes that may mean something else in another encoding. In those of East Asia, a character's
/// second byte can be ASCII from `@` on.
fn uncertain(text: &str) -> impl Iterator<Item = u8> {
    let previous = std::iter::once(0).chain(text.bytes());
    let pairs = text.bytes().zip(previous);
    pairs
        .filter(|&(byte, previous)| !byte.is_ascii() || (!previous.is_ascii() && byte >= b'@'))
        .map(|(byte, _)| byte)
}

/// Programs spell these names more freely than the web does: `latin-1`, `euc_jp`.
fn by_name(name: &[u8]) -> Option<&'static Encoding> {
    let name = str::from_utf8(name).ok()?;
    let spellings = [name.to_owned(), name.replace('_', "-"), name.replace(['_', '-'], "")];
    let encoding = spellings.iter().find_map(|name| Encoding::for_label(name.as_bytes()));
    encoding.filter(|encoding| encoding.is_ascii_compatible())
}

/// Source text is mostly ASCII, which in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(SAMPLE_BYTES)].chunks_exact(2);
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let fits = |low: usize| {
        let ascii = units.clone().filter(|unit| unit[1 - low] == 0 && is_text(unit[low])).count();
        ascii >= 2 && ascii * 2 > units.len() && units.clone().all(|unit| unit != [0, 0])
    };
    let encoding = [(0, UTF_16LE), (1, UTF_16BE)].into_iter().find(|&(low, _)| fits(low));
    encoding.filter(|_| bytes.len().is_multiple_of(2)).map(|(_, encoding)| encoding)
}

/// A stray NUL in what is otherwise text is a mistake to report, or part of a string.
fn is_binary(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let controls = || {
        sample.iter().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count()
    };
    sample.contains(&0) && (controls() > 1 + sample.len() / 100 || str::from_utf8(bytes).is_err())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_is_read_is_written_back_the_same() {
        let mut random = fastrand::Rng::with_seed(1);
        let marks: [&[u8]; 4] = [b"", b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
        let names: [Option<&[u8]>; 4] =
            [None, Some(b"latin-1"), Some(b"shift_jis"), Some(b"euc_kr")];
        let mut written = 0;
        for _ in 0..5000 {
            let mut bytes = marks[random.usize(..4)].to_vec();
            bytes.extend((0..random.usize(..12)).map(|_| random.u8(..)));
            let Ok(decoded) = decode(bytes.clone(), names[random.usize(..4)]) else { continue };
            let Ok(again) = decoded.encode(&decoded.text) else { continue };
            assert_eq!(again, bytes);
            written += 1;
        }
        assert!(written > 1000);
    }

    #[test]
    fn a_declared_encoding_is_used() {
        assert_eq!(decode(b"\x95\x5C".to_vec(), Some(b"Shift_JIS")).unwrap().text, "表");
        assert_eq!(decode(b"\xC3\xA9".to_vec(), Some(b"latin-1")).unwrap().text, "Ã©");
        assert!(matches!(
            decode(b"\xE9".to_vec(), Some(b"utf_8")),
            Err(ReadError::Malformed("UTF-8"))
        ));
    }

    #[test]
    fn a_second_spelling_of_a_character_is_not_rewritten() {
        let decoded = decode(b"\x87\x90".to_vec(), Some(b"shift_jis")).unwrap();
        assert!(decoded.encode(&decoded.text).is_err());
    }
}
