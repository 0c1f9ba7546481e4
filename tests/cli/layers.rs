//! The top-level modules import in one direction only, and each name from the module that defines it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Each may use only those before it.
const LAYERS: &str = "page degree_class location error named label monitor sys stop publish oracle local csr file_oracle input \
                      convert export generate check exact estimate run remote open assemble";

/// The source files at or below `path`, but for those that only tests use.
fn sources(path: PathBuf) -> Vec<PathBuf> {
    let name = path.file_stem().unwrap().to_str().unwrap();
    if name.ends_with("tests") || ["testing", "fixture", "lib", "main"].contains(&name) {
        return Vec::new();
    }
    path.read_dir().map_or_else(
        |_| vec![path.clone()],
        |entries| entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
    )
}

#[test]
fn each_module_uses_only_those_before_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let level = |module: &str| LAYERS.split(' ').position(|layer| layer == module);
    let (mut uses, mut faults) = (0, Vec::new());
    for file in sources(root.clone()) {
        let top = file.strip_prefix(&root).unwrap().iter().next().unwrap().to_str().unwrap();
        let own = level(top.trim_end_matches(".rs")).unwrap_or_else(|| panic!("{top} has no place among the layers"));
        let text = std::fs::read_to_string(&file).unwrap();
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        for path in code.flat_map(|line| line.split("crate::").skip(1)) {
            let used = path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            uses += 1;
            faults.extend(
                level(used).is_none_or(|used| used > own).then(|| format!("{}: crate::{path}", file.display())),
            );
        }
    }
    assert!(uses > 300 && faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_algorithms_never_know_the_file() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for file in ["local", "estimate"].into_iter().flat_map(|folder| sources(root.join(folder))) {
        let text = std::fs::read_to_string(&file).unwrap();
        assert!(!text.contains("crate::csr") && !text.contains("crate::file_oracle"), "{}", file.display());
    }
}

/// A `mod.rs` is left out, since it both serves its folder and uses it.
#[test]
fn no_files_import_each_other() {
    let (root, mut left) = (Path::new(env!("CARGO_MANIFEST_DIR")), BTreeMap::new());
    for (folder, top) in [("src", "src"), ("tools", "src"), ("python/src", "python/src")] {
        for file in sources(root.join(folder)).into_iter().filter(|file| !file.ends_with("mod.rs")) {
            let imported = |line: &str| {
                let line = line.strip_prefix("use ")?.trim_end_matches(';').replace("crate::commands", "tools");
                let mut words = line.split("::");
                let start = match words.next()? {
                    "crate" => root.join(top),
                    "tools" => root.join("tools"),
                    "super" => file.parent()?.to_owned(),
                    _ => return None,
                };
                let places = words.scan(start, |path, word| Some((path.push(word), path.with_extension("rs")).1));
                places.into_iter().find(|path| path.is_file())
            };
            let imports = Vec::from_iter(std::fs::read_to_string(&file).unwrap().lines().filter_map(imported));
            left.insert(file, imports);
        }
    }
    assert!(left.values().flatten().count() > 500);
    while let Some((free, _)) = left.iter().find(|(_, used)| used.iter().all(|used| !left.contains_key(used))) {
        left.remove(&free.clone());
    }
    assert!(left.is_empty(), "a circle among {:#?}", left.keys());
}
