//! The accuracy gate: how often the first fixes undo a slip, in each language that has a model.
//!
//! It notices when the fixes get worse, as they do when a model is older than the features that it
//! weighs. `cargo test --test accuracy -- --nocapture` prints the figures. The samples are
//! model-written, and no model is trained on them.

mod slips;

use std::fmt::{self, Display};
use std::fs;
use std::path::{Path, PathBuf};

use darn_ls::Language;

use slips::Slips;

const SLIPS: usize = 150;
const MISSES_SHOWN: usize = 8;

struct Gate {
    language: &'static str,
    sample: &'static str,
    /// The least percentage of slips to undo: about three points under the figure last measured.
    floor: usize,
}

macro_rules! gates {
    ($($language:ident: $sample:literal, $floor:literal;)*) => {
        const GATES: &[Gate] =
            &[$(Gate { language: stringify!($language), sample: $sample, floor: $floor }),*];
        $(
            #[test]
            fn $language() {
                assert_reaches_floor(stringify!($language));
            }
        )*
    };
}

gates! {
    c: "marks.c", 82;
    css: "shop.css", 90;
    dot: "pipeline.dot", 91;
    go: "queue.go", 84;
    graphql: "library.graphql", 91;
    java: "Warehouse.java", 84;
    javascript: "cart.js", 82;
    json: "service.json", 90;
    json5: "game.json5", 89;
    jsonc: "workspace.jsonc", 97;
    lua: "inventory.lua", 90;
    protobuf: "parcels.proto", 93;
    python: "ledger.py", 84;
    rust: "shelf.rs", 91;
    sqlite: "recipes.sql", 87;
    toml: "site.toml", 95;
    tsx: "Tasks.tsx", 87;
    typescript: "cache.ts", 87;
    xml: "orchard.xml", 97;
    yaml: "kitchen.yaml", 62;
}

#[test]
fn every_model_has_a_gate() {
    for entry in fs::read_dir(in_project("grammars")).unwrap() {
        let folder = entry.unwrap().path();
        let gated = GATES.iter().any(|gate| folder.ends_with(gate.language));
        assert_eq!(gated, folder.join("model.bin").exists(), "{}", folder.display());
    }
}

#[test]
fn a_language_without_its_model_fails() {
    let gate = Gate::of("lua");
    let grammar = read("grammars/lua/grammar.darn");
    let score = gate.measure(&Language::from_grammar("lua", &grammar, None).unwrap());
    println!("lua without its model: {score}");
    assert!(!gate.passes(&score), "{score} reaches the floor of {}%; raise it", gate.floor);
}

fn assert_reaches_floor(name: &str) {
    let gate = Gate::of(name);
    let score = gate.measure(&Language::builtin(name).unwrap());
    println!("{name}: {score}, and the floor is {}%", gate.floor);
    assert!(
        gate.passes(&score),
        "{name} fell under its floor. If features or priors have changed, train the models again \
         (tools/train_all.py). Some of the misses:\n\n{}",
        score.misses[..score.misses.len().min(MISSES_SHOWN)].join("\n")
    );
}

impl Gate {
    fn of(language: &str) -> &'static Gate {
        GATES.iter().find(|gate| gate.language == language).unwrap()
    }

    fn passes(&self, score: &Score) -> bool {
        100 * score.undone() >= self.floor * SLIPS
    }

    fn measure(&self, language: &Language) -> Score {
        let text = read(&format!("tests/accuracy/samples/{}", self.sample));
        assert_eq!(language.check(&text).unwrap().diagnostics, [], "{} is valid", self.sample);

        let (mut tried, mut misses) = (0, vec![]);
        for broken in Slips::new(self.language, &text).take(10 * SLIPS) {
            let report = language.check(&broken).unwrap();
            // Some slips leave the text valid.
            if report.diagnostics.is_empty() {
                continue;
            }
            let repaired = report.first_fixes().apply(&broken);
            if !visible(&repaired).eq(visible(&text)) {
                let (slip, fix) = (difference(&text, &broken), difference(&broken, &repaired));
                misses.push(format!("slip {slip}\n fix {fix}\n"));
            }
            tried += 1;
            if tried == SLIPS {
                return Score { misses };
            }
        }
        panic!("only {tried} slips in {} were noticed", self.sample);
    }
}

struct Score {
    /// Each slip that the first fixes did not undo, with what they did instead.
    misses: Vec<String>,
}

impl Score {
    fn undone(&self) -> usize {
        SLIPS - self.misses.len()
    }
}

impl Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let percentage = 100.0 * self.undone() as f64 / SLIPS as f64;
        write!(f, "{} of {SLIPS} slips undone ({percentage:.1}%)", self.undone())
    }
}

fn visible(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| !c.is_whitespace())
}

/// The first line in which two texts differ.
fn difference(old: &str, new: &str) -> String {
    let same = old.lines().zip(new.lines()).take_while(|(old, new)| old == new).count();
    let [old, new] = [old, new].map(|text| text.lines().nth(same).unwrap_or_default().trim());
    format!("on line {}: `{old}` became `{new}`", same + 1)
}

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Git may have changed the line ends, and with them the slips.
fn read(path: &str) -> String {
    fs::read_to_string(in_project(path)).unwrap().replace("\r\n", "\n")
}
