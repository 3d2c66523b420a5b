//! The bodies of the fuzz targets, which need the crate's private parts. Only a fuzzing build has them.

use crate::builtin;
use crate::document::Document;
use crate::invariants::{assert_sound, assert_sound_after};
use crate::language::Language;
use crate::lsp::frames::Frames;
use crate::model::text_hash;

/// The first byte picks the format. For Yacc, a form feed parts the grammar from its lexer.
pub fn grammar(bytes: &[u8]) {
    let Some((format, source)) = bytes.split_first() else { return };
    let folder = tempfile::tempdir().expect("a temporary folder");
    let path = folder.path().join(["G.darn", "G.g4", "G.lark", "G.y"][usize::from(format % 4)]);
    for (path, part) in
        [&path, &path.with_extension("l")].into_iter().zip(source.split(|&byte| byte == 0x0c))
    {
        std::fs::write(path, part).expect("a temporary file");
    }
    if let Ok(imported) = crate::import::read_grammar(&path)
        && let Ok(language) = Language::from_grammar("fuzz", &imported.darn, None)
    {
        let _ = language.check("a (1");
    }
}

/// The bytes are tried as a file, and as the body behind a sound header.
pub fn model(bytes: &[u8]) {
    let header = [1, bytes.len() as u32, text_hash(bytes)].map(u32::to_le_bytes).concat();
    for file in [bytes.to_vec(), [&b"darnmodl"[..], &header, bytes].concat()] {
        if let Ok(language) = Language::builtin("json").expect("JSON is built in").with_model(file)
        {
            let text = "[1 2";
            let _ = assert_sound(&language, &mut Document::new(&language, text), text, None);
        }
    }
}

/// The fuzz target `frames`.
pub fn frames(bytes: &[u8]) {
    assert!(Frames(bytes).count() <= bytes.len());
}

/// The first byte picks the language, and the next two the part of the text that is typed last.
pub fn repair(bytes: &[u8]) {
    let [language, start, length, text @ ..] = bytes else { return };
    let name = builtin::all()[usize::from(*language) % builtin::all().len()].name;
    let (language, text) =
        (Language::builtin(name).expect("it is built in"), String::from_utf8_lossy(text));
    let boundary =
        |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let start = boundary(usize::from(*start) * text.len() / 255);
    let end = boundary(start + usize::from(length % 16));
    let mut before = [&text[..start], &text[end..]].concat();
    let mut document = Document::new(&language, &before);
    let _ = document.check(crate::repair::Effort::Fixes, None, &|| false);
    assert_sound_after(&language, &mut document, &mut before, start..start, &text[start..end]);
    document.close();
}
