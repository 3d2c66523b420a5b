//! The inlay hint that shows a missing closer where it belongs.

use tower_lsp::lsp_types::{InlayHint, InlayHintLabel, InlayHintTooltip, Range};

use crate::lsp::actions::text_edits;
use crate::lsp::diagnostics::Findings;

pub(in crate::lsp) fn missing_closers(findings: &Findings, range: Range) -> Vec<InlayHint> {
    let bytes = findings.text.bytes(range);
    let hints = findings.shown().filter_map(|mistake| {
        let (offset, closers) = mistake.missing_closer.as_ref()?;
        (bytes.start..=bytes.end).contains(offset).then(|| InlayHint {
            position: findings.text.position(*offset),
            // A bare `end` would look as if it were there already.
            label: InlayHintLabel::String(format!("‹missing {closers}›")),
            kind: None,
            text_edits: mistake.fixes.first().map(|fix| text_edits(findings.text, fix)),
            tooltip: Some(InlayHintTooltip::String(mistake.message.clone())),
            padding_left: Some(true),
            padding_right: Some(true),
            data: None,
        })
    });
    hints.collect()
}
