//! Embeds each folder of `grammars/` as a built-in language.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=grammars");
    let mut folders: Vec<PathBuf> =
        fs::read_dir("grammars")?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<_>>()?;
    folders.retain(|folder| folder.is_dir());
    folders.sort();
    let output = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(output.join("grammar_texts.rs"), grammar_texts(&folders)?)?;
    folders.retain(|folder| folder.join("language.toml").is_file());

    let mut code = format!("static BUILTINS: [Builtin; {}] = [\n", folders.len());
    for folder in &folders {
        let name = folder
            .file_name()
            .and_then(|name| name.to_str())
            .ok_or("a language's name is not UTF-8")?;
        let about = include("str", name, "language.toml");
        let grammar = include("str", name, "grammar.darn");
        let model = match folder.join("model.bin").is_file() {
            true => format!("Some({})", include("bytes", name, "model.bin")),
            false => "None".into(),
        };
        writeln!(code, "    Builtin::new({name:?}, {about}, {grammar}, {model}),")?;
    }
    code += "];\n";
    Ok(fs::write(output.join("builtins.rs"), code)?)
}

/// The texts that a grammar can include.
fn grammar_texts(folders: &[PathBuf]) -> Result<String, Box<dyn Error>> {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut entries = vec![];
    for folder in folders {
        for entry in fs::read_dir(folder)? {
            let (language, file) = (name(folder), name(&entry?.path()));
            if file.ends_with(".darn") && !file.starts_with("broken.") {
                let text = include("str", &language, &file);
                entries.push(format!("(\"{language}/{file}\", {text}),\n"));
            }
        }
    }
    entries.sort();
    Ok(format!("&[\n{}]", entries.concat()))
}

fn include(form: &str, language: &str, file: &str) -> String {
    let path = format!("/grammars/{language}/{file}");
    format!("include_{form}!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))")
}
