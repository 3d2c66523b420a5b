//! A file that has been read, and its check.

use crate::encoding::Decoded;
use crate::project::{Examiner, Finding};
use crate::report::{Fix, Report, Unchecked};

pub(super) struct Opened {
    pub file: Decoded,
    pub examiner: Box<Examiner>,
}

impl Opened {
    pub fn check(&mut self) -> Result<Finding, Unchecked> {
        let mut finding = self.examiner.check_text(&self.file.text)?;
        if let Finding::Checked(report) = &mut finding
            && !report.diagnostics.is_empty()
        {
            self.blame_encoding(report);
        }
        Ok(finding)
    }

    /// In Shift JIS, `"表"` ends with the byte of a backslash, so the string seems not to be closed.
    /// No fix is offered, as any would be made for the wrong text.
    fn blame_encoding(&self, report: &mut Report) {
        let better = self.file.other_readings().find(|(_, text)| {
            let other = self.examiner.language().check(text);
            other.is_ok_and(|other| other.diagnostics.len() < report.diagnostics.len())
        });
        let Some((encoding, _)) = better else { return };
        let mut characters = self.file.text.char_indices();
        let Some((start, first)) = characters.find(|(_, it)| !it.is_ascii()) else { return };

        report.diagnostics.truncate(1);
        report.minimal = Fix::default();
        let diagnostic = &mut report.diagnostics[0];
        diagnostic.range = start..start + first.len_utf8();
        diagnostic.message = format!(
            "the file is not UTF-8, and seems to be {encoding} or the like; save it as UTF-8"
        );
        (diagnostic.fixes, diagnostic.opener, diagnostic.doubt) = (Vec::new(), None, None);
    }
}
