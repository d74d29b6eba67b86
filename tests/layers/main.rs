//! Imports point one way. These tests read the sources.
#![cfg(test)]

mod checker;
mod source;

use std::path::Path;

use checker::Floor::{Apart, Together};
use checker::{Floor, violations};

fn assert_layered(folder: &str, root: &str, floors: &[Floor]) {
    let found = violations(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), root, floors);
    assert!(found.is_empty(), "in {folder}:\n{}", found.join("\n"));
}

#[test]
fn the_cores_imports_point_down() {
    let floors = [
        Apart(&["platform"]),
        Apart(&["text"]),
        Apart(&["files", "registers"]),
        Apart(&["light", "terminal"]),
        Apart(&["board"]),
        Apart(&["master"]),
        Apart(&["mirror"]),
        Apart(&["capture", "power"]),
        Apart(&["guess", "export", "colour"]),
        Apart(&["examine"]),
        Apart(&["doctor"]),
        Apart(&["action"]),
        Apart(&["bench"]),
        Apart(&["reports", "script"]),
        Apart(&["show"]),
        Apart(&["internal", "released"]),
    ];
    assert_layered("app/core/src", "crate", &floors);
}

#[test]
fn the_windows_imports_point_down() {
    let floors = [
        Apart(&["platform", "theme"]),
        Apart(&["tint", "widgets"]),
        Apart(&["shared", "store"]),
        Apart(&["context"]),
        Apart(&["controls"]),
        Apart(&["panes::*", "dialogs::*"]),
        Apart(&["panes", "dialogs"]),
        Apart(&["window"]),
    ];
    assert_layered("app/src/ui", "crate::ui", &floors);
}

/// The violations in a small crate, in which `files` replace the empty ones.
fn violations_with(files: &[(&str, &str)]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let empty = ["lib", "low", "left", "right", "rooms/mod", "rooms/a", "rooms/b", "top"];
    for (name, text) in empty.map(|name| (name, "")).iter().chain(files) {
        let path = folder.path().join(name).with_extension("rs");
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let floors = [
        Apart(&["low"]),
        Together(&["left", "right"]),
        Apart(&["rooms::*"]),
        Apart(&["rooms", "top"]),
    ];
    violations(folder.path(), "crate", &floors)
}

#[test]
fn an_upward_import_is_found_however_it_is_written() {
    for text in [
        "use crate::top;",
        "use crate::top::*;",
        "use super::top::Thing as Other;",
        "use crate::{low::Own, top::{self, Thing}};",
        "use {std::fmt, crate::top::Thing};",
        "pub(crate) use crate::top::Thing;",
        "pub use crate::top::*;",
        "pub use crate::top::Thing; fn f(_: Thing) {}",
        "fn f(_: crate::top::Thing) {}",
        "fn f() { println!(\"{}\", super::top::g::<u8>()); }",
        "fn f() { for _ in 0..crate::top::COUNT {} }",
        "mod inner { use super::super::top::Thing; }",
    ] {
        assert_eq!(violations_with(&[("low", text)]), ["low imports top"], "{text}");
    }
}

#[test]
fn what_is_no_upward_import_passes() {
    for (file, text) in [
        ("low", "/// [`crate::top`]\nconst A: &str = \"crate::top\"; // use crate::top;"),
        ("low", "mod tests { use super::*; }"),
        ("low", "use std::top::Thing; pub(in crate::top) fn f() {}"),
        ("left", "use crate::{low, right::Thing};"),
        ("rooms/mod", "mod a; use a::Thing;"),
        ("rooms/a/inner", "use super::Thing;"),
    ] {
        assert_eq!(violations_with(&[(file, text)]), [""; 0], "{text}");
    }
}

#[test]
fn modules_that_are_kept_apart_import_neither_each_other_nor_their_parent() {
    let found =
        violations_with(&[("rooms/a", "use super::b::Thing;"), ("rooms/b", "use super::All;")]);
    assert_eq!(found, ["rooms::a imports rooms::b", "rooms::b imports rooms"]);
}

#[test]
fn a_re_export_is_no_import_but_a_use_of_it_is() {
    let kept = ("low", "pub use crate::top::{Thing as Old};");
    assert_eq!(violations_with(&[kept]), [""; 0]);
    for text in ["use crate::low::Old;", "use crate::low; fn f() { low::Old::new(); }"] {
        assert_eq!(violations_with(&[kept, ("left", text)]), ["left imports top"], "{text}");
    }
}

#[test]
fn every_module_needs_a_floor() {
    assert_eq!(violations_with(&[("new", "")]), ["new is on no floor"]);
}
