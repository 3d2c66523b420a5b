//! Imports run one way: no module of `server/`, `lsp/` or `repair/` needs one that needs it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// For each module, those that it names.
type Imports = BTreeMap<String, BTreeSet<String>>;

fn source_files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let files =
        entries.flat_map(|path| if path.is_dir() { source_files(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// The paths that start with `crate` or `super` outside tests and comments, from the crate's root.
fn paths_in(source: &str, module: &[String]) -> Vec<Vec<String>> {
    let source = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String = source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let is_path = |c: char| c.is_alphanumeric() || c == '_' || c == ':';
    let mut paths = vec![];
    for (start, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
        if code[..start].ends_with(is_path) || code[..start].ends_with("pub(in ") {
            continue;
        }
        let (head, rest) = code[start..].split_at(code[start..].find(|c| !is_path(c)).unwrap());
        let group = rest.strip_prefix('{').map_or("", |rest| &rest[..rest.find('}').unwrap()]);
        for member in
            group.split(',').filter(|member| group.is_empty() || !member.trim().is_empty())
        {
            let mut path = module.to_vec();
            for name in format!("{head}{}", member.trim()).split("::") {
                match name {
                    "crate" => path.clear(),
                    "super" => _ = path.pop(),
                    _ => path.push(name.into()),
                }
            }
            paths.push(path);
        }
    }
    paths
}

/// Among the modules right under `parent`. An item of `parent` itself counts as the module `mod`.
fn imports_under(parent: &[&str]) -> Imports {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("server");
    let folder = root.join(parent.join("/"));
    let child = |path: &[String]| {
        let name = path.get(parent.len()).filter(|name| {
            folder.join(name).is_dir() || folder.join(format!("{name}.rs")).is_file()
        });
        name.cloned().unwrap_or("mod".into())
    };
    let mut imports = Imports::new();
    for file in source_files(&folder).iter().filter(|file| !file.ends_with("tests.rs")) {
        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let mut module: Vec<String> =
            relative.iter().map(|name| name.to_str().unwrap().into()).collect();
        module.retain(|name| name != "mod" && name != "lib");
        let paths = paths_in(&std::fs::read_to_string(file).unwrap(), &module);
        let inner = paths.iter().filter(|path| path.iter().zip(parent).all(|(a, b)| a == b));
        let named = inner.map(|path| child(path)).filter(|name| *name != child(&module));
        imports.entry(child(&module)).or_default().extend(named);
    }
    // A parent declares all its modules.
    let children: BTreeSet<String> =
        imports.keys().filter(|name| *name != "mod").cloned().collect();
    imports.insert("mod".into(), children);
    imports
}

/// What is left once every module that needs no other, or that no other needs, has been taken away.
fn circles(mut imports: Imports) -> Imports {
    loop {
        let before = imports.clone();
        imports.retain(|name, named| {
            named.retain(|name| before.contains_key(name));
            !named.is_empty() && before.values().any(|named| named.contains(name))
        });
        if imports == before {
            return imports;
        }
    }
}

#[test]
fn imports_run_one_way() {
    for parent in [&[][..], &["lsp"], &["repair"]] {
        let imports = imports_under(parent);
        assert!(imports.values().filter(|named| !named.is_empty()).count() > 5, "{imports:?}");
        assert_eq!(circles(imports), Imports::new(), "in server/{}", parent.join("/"));
    }
}

#[test]
fn an_import_from_a_higher_layer_is_found() {
    let mut imports = imports_under(&[]);
    assert!(imports["grammar"].contains("lexer"));
    imports.get_mut("lexer").unwrap().insert("grammar".into());
    assert!(circles(imports).keys().eq(["grammar", "lexer"]));
}
