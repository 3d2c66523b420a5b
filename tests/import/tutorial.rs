//! The steps that open docs/grammars.md.

use std::fs;
use std::process::Command;

use crate::Grammar;

const PAGE: &str = include_str!("../../docs/grammars.md");

fn blocks(language: &str) -> String {
    PAGE.split("```").filter_map(|block| block.strip_prefix(language)).collect()
}

#[test]
fn the_tutorial_leads_to_a_repair() {
    let (darn, config, recipe) = (blocks("darn"), blocks("toml"), blocks("recipe"));
    let grammar = Grammar::new(&[
        ("recipe.darn", &darn),
        ("darn.toml", &config),
        ("pancakes.recipe", &recipe),
    ]);
    grammar.warns(&[]);
    let mut fix = Command::new(env!("CARGO_BIN_EXE_darn"));
    assert!(
        fix.args(["fix", "--write", "."])
            .current_dir(&grammar.folder)
            .output()
            .unwrap()
            .status
            .success()
    );
    let mended = fs::read_to_string(grammar.folder.path().join("pancakes.recipe")).unwrap();
    assert_eq!(mended, recipe.replace("(eggs, banana;", "(eggs, banana);"));
}
