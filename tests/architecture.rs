//! Imports run one way. Visibility cannot say so between the modules of one crate, so this test does.
#![allow(clippy::unwrap_used)]

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};
use syn::{Item, UseTree, Visibility};

/// A module may use only those before it.
const LAYERS: [&str; 9] =
    ["model", "input", "output", "price", "check", "losses", "metering", "adjusters", "js"];
/// The same for the page.
const PAGE_LAYERS: [&str; 12] = [
    "state",
    "samples",
    "transcribe",
    "sheets",
    "browser",
    "parts",
    "walkthrough",
    "pictures",
    "figures",
    "calculators",
    "jobs",
    "views",
];
/// The parts of a wing that put results into words.
const VIEWS: [&str; 7] = ["explain", "report", "export", "browse", "breakdown", "claim", "scenario"];

type ModulePath = Vec<String>;

/// What the core's files mention, as paths from the crate's root.
#[derive(Default)]
struct Imports {
    /// Each file's module, with something that it uses.
    uses: Vec<(ModulePath, ModulePath)>,
    /// What each `pub use` stands for.
    exports: BTreeMap<ModulePath, ModulePath>,
    /// The module of the file being read, and the names of its children.
    module: ModulePath,
    children: BTreeSet<String>,
}

impl Imports {
    fn of_the_core() -> Self {
        Self::under("src")
    }

    fn under(root: &str) -> Self {
        let mut imports = Self::default();
        for file in files_in(Path::new(root)).iter().filter(|file| !file.starts_with("src/bin")) {
            let parts = file.strip_prefix(root).unwrap().with_extension("");
            let parts = parts.iter().map(|part| part.to_str().unwrap().to_owned());
            imports.read(
                parts.filter(|part| part != "mod" && part != "lib").collect(),
                &std::fs::read_to_string(file).unwrap(),
            );
        }
        imports
    }

    fn read(&mut self, module: ModulePath, text: &str) {
        let file = syn::parse_file(text).unwrap();
        let child =
            |item: &Item| if let Item::Mod(child) = item { Some(child.ident.to_string()) } else { None };
        (self.module, self.children) = (module, file.items.iter().filter_map(child).collect());
        self.visit_file(&file);
    }

    /// `None` for a path into another crate.
    fn absolute(&self, path: &[String]) -> Option<ModulePath> {
        let ups = path.iter().take_while(|part| *part == "super").count();
        match path[0].as_str() {
            "crate" => Some(path[1..].to_vec()),
            "self" => Some([&self.module, &path[1..]].concat()),
            "super" => Some([&self.module[..self.module.len() - ups], &path[ups..]].concat()),
            first => self.children.contains(first).then(|| [&self.module, path].concat()),
        }
    }

    /// Each use, followed through any `pub use` to the module that defines the item.
    fn edges(&self) -> impl Iterator<Item = (&[String], ModulePath)> {
        self.uses.iter().map(|(module, path)| {
            let mut path = path.clone();
            // A function may share its name with its module, so an export never leads back to itself.
            let mut seen = BTreeSet::new();
            while let Some(target) = self.exports.get(&path).filter(|_| seen.insert(path.clone())) {
                path = target.clone();
            }
            (&module[..], path)
        })
    }
}

impl Visit<'_> for Imports {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        for path in leaves(&item.tree).iter().filter_map(|path| self.absolute(path)).collect::<Vec<_>>() {
            if !matches!(item.vis, Visibility::Inherited) {
                self.exports.insert([&self.module, &path[path.len() - 1..]].concat(), path.clone());
            }
            self.uses.push((self.module.clone(), path));
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let parts: Vec<String> = path.segments.iter().map(|segment| segment.ident.to_string()).collect();
        self.uses.extend(
            self.absolute(&parts).filter(|_| parts.len() > 1).map(|path| (self.module.clone(), path)),
        );
        visit::visit_path(self, path);
    }

    /// An inline module holds tests, which may use anything.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}

    fn visit_visibility(&mut self, _: &Visibility) {}
}

fn leaves(tree: &UseTree) -> Vec<ModulePath> {
    match tree {
        UseTree::Path(path) => {
            leaves(&path.tree).into_iter().map(|rest| [vec![path.ident.to_string()], rest].concat()).collect()
        }
        UseTree::Group(group) => group.items.iter().flat_map(leaves).collect(),
        UseTree::Name(syn::UseName { ident }) | UseTree::Rename(syn::UseRename { ident, .. })
            if ident != "self" =>
        {
            vec![vec![ident.to_string()]]
        }
        _ => vec![Vec::new()],
    }
}

fn files_in(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_in(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// The module, among a wing's own, that a path leads into. The wing's `mod.rs` is called `mod`.
fn room(path: &[String]) -> &str {
    let is_a_module = |name: &&String| {
        let base = Path::new("src").join(&path[0]).join(name);
        base.is_dir() || base.with_extension("rs").exists()
    };
    path.get(1).filter(is_a_module).map_or("mod", String::as_str)
}

#[test]
fn every_way_of_writing_an_import_is_seen() {
    let mut imports = Imports::default();
    let text =
        "use crate::{check::a, losses::{self, b}}; use super::super::c; fn f() { crate::js::d(); std::e(); }";
    imports.read(["price", "steps", "niv"].map(String::from).into(), text);
    let found: Vec<String> = imports.edges().map(|(_, path)| path.join("::")).collect();
    assert_eq!(found, ["check::a", "losses", "losses::b", "price::c", "js::d"]);
}

#[test]
fn no_layer_uses_a_later_one() {
    for (root, layers) in [("src", &LAYERS[..]), ("www/src", &PAGE_LAYERS)] {
        let place = |path: &[String]| layers.iter().position(|layer| *layer == path[0]).unwrap();
        for (module, used) in Imports::under(root).edges().filter(|(module, _)| !module.is_empty()) {
            assert!(place(&used) <= place(module), "{root}: {} uses {}", module.join("::"), used.join("::"));
        }
    }
}

#[test]
fn the_modules_of_a_layer_import_no_circle() {
    let imports = Imports::of_the_core();
    let within =
        imports.edges().filter(|(module, used)| module.first() == used.first() && room(module) != room(used));
    let name = |path: &[String]| format!("{}::{}", path[0], room(path));
    let mut edges: BTreeMap<(String, String), ModulePath> =
        within.map(|(module, used)| ((name(module), name(&used)), used)).collect();
    // An import is on no circle if nothing leads into it, or nothing leads on from it.
    loop {
        let (starts, ends): (BTreeSet<String>, BTreeSet<String>) = edges.keys().cloned().unzip();
        let before = edges.len();
        edges.retain(|(from, to), _| ends.contains(from) && starts.contains(to));
        if edges.len() == before {
            break;
        }
    }
    let circles: Vec<String> =
        edges.iter().map(|((from, _), used)| format!("{from} uses {}", used.join("::"))).collect();
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn no_calculation_uses_the_wording() {
    let imports = Imports::of_the_core();
    let is_a_calculation = |module: &[String]| {
        module.len() > 1
            && LAYERS[3..].contains(&module[0].as_str())
            && !module.iter().any(|part| VIEWS.contains(&part.as_str()))
    };
    let is_wording = |used: &[String]| used.iter().any(|part| part == "explain" || part == "working");
    let faults = imports.edges().filter(|(module, used)| is_a_calculation(module) && is_wording(used));
    let faults: BTreeSet<String> =
        faults.map(|(module, used)| format!("{} uses {}", module.join("::"), used.join("::"))).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}
