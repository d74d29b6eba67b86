//! Finds the paths that each module of a folder names, and the modules that they lead to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};

/// Such as `["crate", "ui", "theme"]`.
pub type ItemPath = Vec<String>;

/// More than any real chain of re-exports. It ends a circle such as `use name::name`.
const MOST_RE_EXPORTS: usize = 8;

#[derive(Default)]
pub struct Sources {
    /// The module of each file.
    modules: BTreeSet<ItemPath>,
    /// For each name that a `use` brings into a module, what it stands for.
    aliases: BTreeMap<ItemPath, ItemPath>,
    /// A file's module, and a path that is named in it.
    mentions: BTreeSet<(ItemPath, ItemPath)>,
}

pub fn split(path: &str) -> ItemPath {
    path.split("::").map(String::from).collect()
}

impl Sources {
    /// Reads every Rust file under `folder`, whose own module is `root`.
    pub fn read(folder: &Path, root: &[String]) -> Self {
        let mut sources = Self::default();
        sources.read_folder(folder, root);
        sources
    }

    pub fn modules(&self) -> impl Iterator<Item = &ItemPath> {
        self.modules.iter()
    }

    /// Each module with each that it imports, directly or through re-exports.
    pub fn imports(&self) -> impl Iterator<Item = (&ItemPath, ItemPath)> {
        self.mentions.iter().flat_map(move |(module, path)| {
            let chain = std::iter::successors(Some(path.clone()), |path| self.behind_alias(path));
            chain.take(MOST_RE_EXPORTS).map(move |path| (module, self.module_of(&path).to_vec()))
        })
    }

    /// The innermost module on `path`, or all of a path that leads out of the folder.
    fn module_of<'a>(&self, path: &'a [String]) -> &'a [String] {
        let mut prefixes = (1..=path.len()).rev().map(|length| &path[..length]);
        prefixes.find(|&prefix| self.modules.contains(prefix)).unwrap_or(path)
    }

    fn behind_alias(&self, path: &[String]) -> Option<ItemPath> {
        let (alias, rest) = path.split_at_checked(self.module_of(path).len() + 1)?;
        Some([self.aliases.get(alias)?, rest].concat())
    }

    fn read_folder(&mut self, folder: &Path, parent: &[String]) {
        for entry in folder.read_dir().unwrap() {
            let path = entry.unwrap().path();
            let module = match path.file_stem().unwrap().to_str().unwrap() {
                "mod" | "lib" => parent.to_vec(),
                name => [parent, &[name.into()]].concat(),
            };
            if path.is_dir() {
                self.read_folder(&path, &module);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let tokens = std::fs::read_to_string(&path).unwrap().parse().unwrap();
                self.scan(tokens, &module, &module);
                self.modules.insert(module);
            }
        }
    }

    /// `scope` is the module that `tokens` are in: that of the `file`, or one written inside it.
    fn scan(&mut self, tokens: TokenStream, file: &ItemPath, scope: &[String]) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let mut rest = &tokens[..];
        while let [first, after @ ..] = rest {
            rest = match rest {
                [_, TokenTree::Group(_), tail @ ..] if is(first, "pub") => tail,
                [_, TokenTree::Ident(name), TokenTree::Group(body), tail @ ..]
                    if is(first, "mod") =>
                {
                    self.scan(body.stream(), file, &[scope, &[name.to_string()]].concat());
                    tail
                }
                [_, next, tail @ ..] if is(first, "pub") && is(next, "use") => {
                    self.scan_use(tail, true, file, scope)
                }
                [_, TokenTree::Ident(_) | TokenTree::Group(_), ..] if is(first, "use") => {
                    self.scan_use(after, false, file, scope)
                }
                [TokenTree::Group(group), ..] => {
                    self.scan(group.stream(), file, scope);
                    after
                }
                [TokenTree::Ident(_), ..] => {
                    let (path, tail) = take_path(rest);
                    // Alone, these are the keywords of `self.field` and the like.
                    if !matches!(path.join("::").as_str(), "self" | "super" | "crate") {
                        self.mentions.insert((file.clone(), absolute(&path, scope)));
                    }
                    tail
                }
                _ => after,
            };
        }
    }

    /// Takes what follows `use`, and returns the tokens after it.
    fn scan_use<'a>(
        &mut self,
        tokens: &'a [TokenTree],
        is_re_export: bool,
        file: &ItemPath,
        scope: &[String],
    ) -> &'a [TokenTree] {
        let (tree, rest) = tokens.split_at(tokens.iter().position(|token| is(token, ";")).unwrap());
        for (path, name) in leaves(tree, &[]) {
            let path = absolute(&path, scope);
            // The names of a glob cannot be followed to their users, so it counts here.
            if !is_re_export || name.is_none() {
                self.mentions.insert((file.clone(), path.clone()));
            }
            if let Some(name) = name {
                self.aliases.insert([scope, &[name]].concat(), path);
            }
        }
        rest
    }
}

fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(ident) => ident == text,
        TokenTree::Punct(punct) => text.chars().eq([punct.as_char()]),
        _ => false,
    }
}

/// The `a::b::c` that `tokens` start with, and the tokens after it.
fn take_path(mut tokens: &[TokenTree]) -> (ItemPath, &[TokenTree]) {
    let mut path = Vec::new();
    while let [TokenTree::Ident(name), rest @ ..] = tokens {
        path.push(name.to_string());
        match rest {
            [first, second, tail @ ..] if is(first, ":") && is(second, ":") => tokens = tail,
            _ => return (path, rest),
        }
    }
    (path, tokens)
}

/// Each path of a `use` tree, with the name that it gets. A glob gets none.
fn leaves(tree: &[TokenTree], prefix: &[String]) -> Vec<(ItemPath, Option<String>)> {
    let (own, rest) = take_path(tree);
    let path: ItemPath = prefix.iter().cloned().chain(own).filter(|name| name != "self").collect();
    let name = match rest {
        [TokenTree::Group(group)] => {
            let tokens: Vec<_> = group.stream().into_iter().collect();
            let branches = tokens.split(|token| is(token, ",")).filter(|tree| !tree.is_empty());
            return branches.flat_map(|branch| leaves(branch, &path)).collect();
        }
        [] => path.last().cloned(),
        [word, name] if is(word, "as") => Some(name.to_string()),
        _ => None,
    };
    vec![(path, name)]
}

/// `path` from the crate's root. That of another crate ends up inside `scope`, and so is harmless.
fn absolute(path: &[String], scope: &[String]) -> ItemPath {
    let mut whole = scope.to_vec();
    for name in path {
        match name.as_str() {
            "crate" => whole.truncate(1),
            "super" => whole.truncate(whole.len() - 1),
            "self" => {}
            _ => whole.push(name.clone()),
        }
    }
    whole
}
