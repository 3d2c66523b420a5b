//! Tells when two URIs name one document.

use std::path::PathBuf;

use tower_lsp::lsp_types::Url;

/// A URI without the choices that clients make differently: what to escape, and the case of escapes
/// and drive letters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct DocumentKey(Vec<u8>);

impl From<&Url> for DocumentKey {
    fn from(uri: &Url) -> Self {
        let mut bytes: Vec<u8> = percent_encoding::percent_decode_str(uri.as_str()).collect();
        if let [b'f', b'i', b'l', b'e', b':', b'/', b'/', b'/', drive, b':', ..] = &mut bytes[..] {
            drive.make_ascii_lowercase();
        }
        Self(bytes)
    }
}

/// The path of a file on this machine.
pub(super) fn local_path(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}

/// A path to tell the language by. That of a remote document is relative, as it is not on this machine.
pub(super) fn naming_path(uri: &Url) -> PathBuf {
    local_path(uri).unwrap_or_else(|| {
        percent_encoding::percent_decode_str(uri.path())
            .decode_utf8_lossy()
            .trim_start_matches('/')
            .into()
    })
}

/// A cell may hold magics and fragments that its language does not take.
pub(super) fn is_notebook_cell(uri: &Url) -> bool {
    uri.scheme().contains("notebook") || uri.path().ends_with(".ipynb") && uri.fragment().is_some()
}
