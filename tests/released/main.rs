//! What release d4eda40 offered, used as it was then. Nothing here may be changed to make it pass.
//!
//! `project/` holds a grammar, a `darn.toml` and a model, each of format 1. That release trained the
//! model.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::process::Command;

use darn_ls::{
    Diagnostic, Distance, DistanceError, Engine, Fix, GrammarError, Language, Report, TextEdit,
    Unchecked,
};

const MENDED: &str = "recipe \"tea\" {\n  250 ml water,\n  2 g leaves\n}\n";

/// The exit status and the output, in `project/`.
fn darn(arguments: &str) -> (i32, String) {
    let project = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/project");
    let mut command = Command::new(env!("CARGO_BIN_EXE_darn"));
    let output = command.current_dir(project).args(arguments.split(' ')).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn a_program_still_builds_and_runs() {
    fn is_plain_data<T: Clone + std::fmt::Debug + Eq + Send + Sync>(_: &T) {}
    let json: Language = Language::builtin("json").unwrap();
    let checked: Result<Report, Unchecked> = json.clone().check("[1 2]");
    is_plain_data(&checked);
    let Report { diagnostics, distance, lower_bound, minimal, cut_short, .. } = checked.unwrap();
    assert_eq!((json.name(), distance, lower_bound, cut_short), ("json", 1, 1, false));
    let Diagnostic { range, message, fixes, .. } = &diagnostics[0];
    assert!(!range.is_empty() && message.contains(','));
    let Fix { title, edits, changes_content, .. } = &fixes[0];
    let TextEdit { range, text, .. } = &edits[0];
    assert_eq!((&**title, range, &**text, changes_content), ("Insert `,`", &(2..2), ",", &false));
    assert_eq!(minimal.apply("[1 2]"), "[1, 2]");
    assert_eq!(Report::default().first_fixes().edits, Fix::default().edits);

    let gamma = NonZeroUsize::new(1);
    for engine in
        [Engine::default(), Engine::Cyk, Engine::Valiant, Engine::Bounded(2)].into_iter().chain([
            Engine::Earley,
            Engine::TopDown,
            Engine::Grid(gamma),
            Engine::NonuniformGrid(gamma),
        ])
    {
        let Distance { edits, corrected, .. } = json.distance("[1 2]", engine).unwrap();
        assert!(edits == 1 && json.distance(&corrected, engine).unwrap().exact, "{engine:?}");
    }
    let refusal: DistanceError = json.distance("[]", Engine::Linear).unwrap_err();
    is_plain_data(&refusal);
    let Err(GrammarError { range, .. }) = Language::from_grammar("a", "a = b ;", None) else {
        panic!("`b` is not defined")
    };
    assert_eq!(range, Range { start: 4, end: 5 });
}

#[test]
fn a_project_still_opens_with_its_grammar_and_model() {
    assert_eq!(darn("fix tea.recipe"), (0, MENDED.into()));
    let (status, report) = darn("check --format json .");
    let report = report.lines().find(|line| line.contains("tea.recipe")).unwrap();
    let report: serde_json::Value = serde_json::from_str(report).unwrap();
    assert_eq!((status, &report["language"]), (1, &"recipe".into()));
    let first = &report["diagnostics"][0];
    assert_eq!([&first["line"], &report["distance"], &report["lower_bound"]], [2, 1, 1]);
    assert_eq!(first["fixes"][0]["edits"][0]["text"], ",");
}

#[test]
fn the_commands_still_take_their_flags() {
    let folder = tempfile::tempdir().unwrap();
    let [valid, model] = ["a.recipe", "a.model"].map(|name| folder.path().join(name));
    std::fs::write(&valid, MENDED).unwrap();
    let (valid, model) = (valid.display(), model.display());
    for (arguments, status) in [
        ("check -g recipe.darn --start file --skip-unknown --format github tea.recipe", 1),
        ("check -l recipe --format sarif tea.recipe", 1),
        ("check --language toml --format human darn.toml", 0),
        ("fix --minimal --diff --skip-unknown tea.recipe", 0),
        (&format!("fix --grammar recipe.darn -w --force {valid}"), 0),
        ("distance --engine bounded --bound 2 --tree --format json tea.recipe", 0),
        ("distance --engine grid --gamma 2 tea.recipe", 0),
        ("grammar check --start file recipe.darn", 0),
        (&format!("train -g recipe.darn --slips 30 --seed 2 -o {model} {valid}"), 0),
        ("languages", 0),
        ("completions bash", 0),
        ("man", 0),
    ] {
        assert_eq!(darn(arguments).0, status, "darn {arguments}");
    }
}
