//! Imports run one way: a module of the core may use only those before it in this list.
#![allow(clippy::unwrap_used)]

use std::path::{Path, PathBuf};

const ORDER: &str = "error quantity calendar limits rules export charges price volumes read join pricing \
                     what_if explain scenario report check losses metering adjusters js bin lib";

fn files_in(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_in(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

#[test]
fn no_module_uses_a_later_one() {
    let place = |name: &str| ORDER.split(' ').position(|module| module == name);
    for file in files_in("src".into()) {
        let module = Path::new(file.iter().nth(1).unwrap()).file_stem().unwrap().to_str().unwrap();
        assert!(place(module).is_some(), "{module} has no place in the order");
        for path in std::fs::read_to_string(&file).unwrap().split("crate::").skip(1) {
            let used = path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            assert!(place(used) <= place(module), "{} uses {used}", file.display());
        }
    }
}
