//! YAML that is too long for a line of `habits/yaml.txt`.

use darn_ls::Language;

/// With many plants, each bed is longer than the outline that is read around a failure.
fn garden(plants: usize) -> String {
    let plant = |n| {
        format!(
            "        plant{n}:\n          note: |\n            Water it.\n          height: {n}\n"
        )
    };
    let bed = |name| {
        format!(
            "    {name}:\n      plants:\n{}      soil: clay\n",
            (0..plants).map(plant).collect::<String>()
        )
    };
    format!("garden:\n  beds:\n{}{}  gate: open\n", bed("north"), bed("south"))
}

#[test]
fn a_line_that_lost_its_indentation_is_one_mistake_however_long_its_block() {
    let yaml = Language::builtin("yaml").unwrap();
    for plants in [3, 400] {
        let valid = garden(plants);
        let broken = valid.replacen("      plants:", "plants:", 1);
        let report = yaml.check(&broken).unwrap();
        assert_eq!(report.diagnostics.len(), 1, "{plants} plants");
        assert_eq!(report.first_fixes().apply(&broken), valid);
    }
}

#[test]
fn no_fix_makes_text_of_a_block_or_writes_a_colon_without_a_key() {
    let yaml = Language::builtin("yaml").unwrap();
    for (old, new) in [("plant1:", "plant1:: @"), ("height: 1", "height"), ("height: 2", "[2]")] {
        let broken = garden(20).replacen(old, new, 1);
        let report = yaml.check(&broken).unwrap();
        assert_eq!(report.diagnostics.len(), 1, "{new}");
        for fix in &report.diagnostics[0].fixes {
            let mended = fix.apply(&broken);
            let is_keyless = |line: &str| line.trim_start().starts_with(':') || line.contains("]:");
            assert!(!mended.lines().any(is_keyless), "{}", fix.title);
            // A mistake in the last line still shows, so that is no text.
            let probe = mended.replace("gate: open", "gate: @");
            assert!(!yaml.check(&probe).unwrap().diagnostics.is_empty(), "{}", fix.title);
        }
    }
}
