//! The layers of `src/input/`.

use std::collections::BTreeMap;
use std::path::Path;

const LAYERS: [&str; 8] = ["sink", "export_marks", "base", "source", "text", "table", "formats", "detect"];

/// Each module at or below `path`, with the `use` lines of its file as paths from `input`.
fn imports(path: &Path, module: &str, found: &mut BTreeMap<String, Vec<String>>) {
    if path.is_dir() {
        for path in path.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let stem = path.file_stem().unwrap().to_str().unwrap();
            imports(&path, &if stem == "mod" { module.into() } else { format!("{module}::{stem}") }, found);
        }
        return;
    }
    let parent = module.rsplit_once("::").map_or("", |(parent, _)| parent);
    let absolute = |line: &str| {
        let (start, rest) = line.strip_prefix("use ")?.split_once("::")?;
        match start {
            "crate" => rest.strip_prefix("input::").map(String::from),
            "super" => Some(format!("{parent}::{rest}").trim_start_matches(':').into()),
            "self" => Some(format!("{module}::{rest}")),
            _ => None,
        }
    };
    found.insert(module.into(), std::fs::read_to_string(path).unwrap().lines().filter_map(absolute).collect());
}

#[test]
fn each_layer_uses_only_those_below() {
    let (root, mut modules) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src/input"), BTreeMap::new());
    for layer in LAYERS {
        let folder = root.join(layer);
        imports(&if folder.is_dir() { folder } else { folder.with_extension("rs") }, layer, &mut modules);
    }
    let level = |path: &str| LAYERS.iter().position(|layer| path.split([':', ';']).next() == Some(layer)).expect(path);
    for (module, paths) in &modules {
        paths.iter().for_each(|path| assert!(level(path) <= level(module), "{module} uses {path}"));
    }
    assert!(modules.values().flatten().count() > 100);
}
