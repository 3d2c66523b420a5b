//! The user's settings. docs/editors.md has their table.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Deserialize;
use serde_json::Value;
use tower_lsp::lsp_types::DiagnosticSeverity;

use crate::project::Patterns;

pub(super) const SECTION: &str = "darn";
/// Editors keep these in the same section, for their own use.
const EDITORS_OWN: [&str; 2] = ["path", "trace"];

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Settings {
    pub severity: Severity,
    pub delay: Duration,
    pub disable: Vec<String>,
    pub exclude: Vec<String>,
    pub inlay_hints: Switch,
    pub completion: Switch,
    pub folding: Switch,
    pub selection_ranges: Switch,
    pub semantic_tokens: Switch,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Severity {
    #[default]
    Error,
    Warning,
    Information,
    Hint,
    /// Another server draws the squiggles, and Darn only offers fixes.
    None,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Switch {
    #[default]
    Auto,
    On,
    Off,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Feature {
    InlayHints,
    Completion,
    Folding,
    SelectionRanges,
    SemanticTokens,
}

impl Feature {
    /// Those that a client hears of only where they are in use.
    pub const ON_DEMAND: [Feature; 4] =
        [Self::Completion, Self::Folding, Self::SelectionRanges, Self::SemanticTokens];

    pub fn protocol_name(self) -> &'static str {
        match self {
            Self::InlayHints => "inlayHint",
            Self::Completion => "completion",
            Self::Folding => "foldingRange",
            Self::SelectionRanges => "selectionRange",
            Self::SemanticTokens => "semanticTokens",
        }
    }
}

impl Settings {
    /// Reads settings that stand alone or under `darn`, with a complaint for each bad one, which keeps
    /// its default. Gives nothing if the value says nothing about Darn.
    pub fn read(value: &Value) -> Option<(Settings, Vec<String>)> {
        let section = value.get(SECTION).filter(|section| !section.is_null());
        let (mut settings, mut complaints, mut is_ours) =
            (Settings::default(), Vec::new(), section.is_some());
        let given = section.unwrap_or(value).as_object().into_iter().flatten();
        for (name, value) in given.filter(|(_, value)| !value.is_null()) {
            match settings.set(name, value) {
                Ok(is_known) => {
                    is_ours |= is_known;
                    complaints.extend((!is_known).then(|| format!("there is no setting {name:?}")));
                }
                Err(cause) => {
                    is_ours = true;
                    complaints.push(format!("the setting {name:?} is ignored: {cause}"));
                }
            }
        }
        is_ours.then_some((settings, complaints))
    }

    /// Some editors send every server the settings of all. Another's may share a name with one of
    /// Darn's, as in `{"exclude": ["build"], "lineLength": 80}`.
    pub fn are_another_servers(value: &Value) -> bool {
        let Some(given) = value.as_object().filter(|_| value[SECTION].is_null()) else {
            return false;
        };
        let is_foreign = |(name, value): (&String, &Value)| {
            value.is_object() || matches!(Settings::default().set(name, value), Ok(false))
        };
        given.iter().any(is_foreign) || given.keys().all(|name| EDITORS_OWN.contains(&&**name))
    }

    /// Those of [`Feature::ON_DEMAND`] that are on in such a language.
    pub fn in_use(&self, is_builtin: bool) -> Vec<Feature> {
        Feature::ON_DEMAND.into_iter().filter(|&it| self.offers(it, is_builtin)).collect()
    }

    pub fn offers(&self, feature: Feature, is_builtin: bool) -> bool {
        // Built-in languages have richer servers beside Darn.
        let (switch, by_default) = match feature {
            Feature::InlayHints => (self.inlay_hints, true),
            Feature::Completion => (self.completion, !is_builtin),
            Feature::Folding => (self.folding, !is_builtin),
            Feature::SelectionRanges => (self.selection_ranges, !is_builtin),
            Feature::SemanticTokens => (self.semantic_tokens, !is_builtin),
        };
        switch == Switch::On || switch == Switch::Auto && by_default
    }

    /// Patterns are relative to each workspace folder that holds the path, or else to the root.
    pub fn excludes(&self, path: &Path, folders: &[PathBuf]) -> bool {
        let mut roots: Vec<&Path> = folders
            .iter()
            .map(PathBuf::as_path)
            .filter(|folder| path.starts_with(folder))
            .collect();
        if roots.is_empty() {
            roots.extend(path.ancestors().last());
        }
        let matches =
            |root| Patterns::new(root, &self.exclude).is_ok_and(|patterns| patterns.matches(path));
        !self.exclude.is_empty() && roots.into_iter().any(matches)
    }

    fn set(&mut self, name: &str, value: &Value) -> Result<bool, Box<dyn std::error::Error>> {
        let switch = || match value {
            Value::Bool(true) => Ok(Switch::On),
            Value::Bool(false) => Ok(Switch::Off),
            _ => Switch::deserialize(value),
        };
        match name {
            "severity" => self.severity = Severity::deserialize(value)?,
            "delay" => {
                let milliseconds = value.as_f64().filter(|delay| (0.0..=60_000.0).contains(delay));
                let milliseconds = milliseconds.ok_or("expected milliseconds, from 0 to 60000")?;
                self.delay = Duration::from_secs_f64(milliseconds / 1000.0);
            }
            "disable" => self.disable = Vec::deserialize(value)?,
            "exclude" => {
                let lines = Vec::deserialize(value)?;
                Patterns::new(Path::new(""), &lines)?;
                self.exclude = lines;
            }
            "inlayHints" => self.inlay_hints = switch()?,
            "completion" => self.completion = switch()?,
            "folding" => self.folding = switch()?,
            "selectionRanges" => self.selection_ranges = switch()?,
            "semanticTokens" => self.semantic_tokens = switch()?,
            _ => return Ok(EDITORS_OWN.contains(&name)),
        }
        Ok(true)
    }
}

impl Severity {
    pub fn in_protocol(self) -> Option<DiagnosticSeverity> {
        match self {
            Self::Error => Some(DiagnosticSeverity::ERROR),
            Self::Warning => Some(DiagnosticSeverity::WARNING),
            Self::Information => Some(DiagnosticSeverity::INFORMATION),
            Self::Hint => Some(DiagnosticSeverity::HINT),
            Self::None => None,
        }
    }
}
