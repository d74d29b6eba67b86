//! Holds the paths that modules name against a list of floors.

use std::collections::BTreeSet;
use std::path::Path;

use crate::source::{ItemPath, Sources, split};

/// Modules, by their paths from the folder. Each includes its submodules, unless those are listed
/// too. `a::*` stands for each submodule of `a`.
pub enum Floor {
    /// They may import one another.
    Together(&'static [&'static str]),
    /// They may not.
    Apart(&'static [&'static str]),
}

/// A module that a floor lists.
struct Listed {
    path: ItemPath,
    level: usize,
    may_import_its_floor: bool,
}

/// What breaks the order of `floors`, lowest first, in `folder`, whose own path is `root`.
///
/// The folder's own module and whatever is outside the folder are above every floor.
pub fn violations(folder: &Path, root: &str, floors: &[Floor]) -> Vec<String> {
    let root = split(root);
    let sources = Sources::read(folder, &root);
    let listed = list(floors, &root, &sources);
    let owner = |module: &ItemPath| {
        let holders = listed.iter().filter(|own| module.starts_with(&own.path));
        holders.max_by_key(|own| own.path.len())
    };
    let name = |path: &ItemPath| match path.strip_prefix(&root[..]) {
        Some(rest @ [_, ..]) => rest.join("::"),
        _ => path.join("::"),
    };

    let mut found = BTreeSet::new();
    for module in sources.modules().filter(|&module| *module != root && owner(module).is_none()) {
        found.insert(format!("{} is on no floor", name(module)));
    }
    for (module, target) in sources.imports() {
        let (Some(from), to) = (owner(module), owner(&target)) else { continue };
        let is_allowed = to.is_some_and(|to| {
            to.path == from.path
                || to.level < from.level
                || to.level == from.level && from.may_import_its_floor
        });
        if !is_allowed {
            found.insert(format!("{} imports {}", name(module), name(&target)));
        }
    }
    found.into_iter().collect()
}

fn list(floors: &[Floor], root: &[String], sources: &Sources) -> Vec<Listed> {
    let mut listed = Vec::new();
    for (level, floor) in floors.iter().enumerate() {
        let (Floor::Together(names) | Floor::Apart(names)) = floor;
        let may_import_its_floor = matches!(floor, Floor::Together(_));
        for name in *names {
            let pattern = [root, &split(name)].concat();
            let fits = |module: &&ItemPath| {
                module.len() == pattern.len()
                    && module
                        .iter()
                        .zip(&pattern)
                        .all(|(own, wanted)| own == wanted || wanted == "*")
            };
            let paths: Vec<_> = sources.modules().filter(fits).cloned().collect();
            assert!(!paths.is_empty(), "a floor lists `{name}`, which is no module");
            listed.extend(paths.into_iter().map(|path| Listed {
                path,
                level,
                may_import_its_floor,
            }));
        }
    }
    listed
}
