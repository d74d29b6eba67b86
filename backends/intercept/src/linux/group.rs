//! A signal that the program sends to its whole process group, as `trap "kill 0" EXIT` does.
//!
//! The program stays in the group of this process, so that the terminal gives both of them Ctrl+C
//! and Ctrl+Z, and lets both read. Its own signals to that group reach only its own processes.

use std::collections::BTreeMap;
use std::fs;

use libc::pid_t;

use super::caller::Caller;

/// The process group of this process.
pub(super) fn ours() -> pid_t {
    // SAFETY: it takes no pointer, and cannot fail.
    unsafe { libc::getpgrp() }
}

#[derive(Clone, Copy)]
struct Status {
    parent: pid_t,
    group: pid_t,
}

impl Status {
    fn of(process: pid_t) -> Option<Self> {
        let line = fs::read(format!("/proc/{process}/stat")).ok()?;
        // The fields follow the name, which is in brackets and may hold any byte.
        let fields = str::from_utf8(line.rsplit(|&byte| byte == b')').next()?).ok()?;
        let mut numbers = fields.split_whitespace().skip(1).map(|field| field.parse().ok());
        Some(Self { parent: numbers.next()??, group: numbers.next()?? })
    }
}

/// The processes of the caller's program that `kill(target, …)` is for, each after its parent.
/// It is `None` if the call is for another group than ours.
pub(super) fn members(caller: Caller, target: pid_t) -> Option<Vec<pid_t>> {
    let status = Status::of(caller.0);
    if target == 0 && status.is_some_and(|status| status.group != ours()) {
        return None;
    }
    let all = all_processes();
    let mut family = Vec::from_iter(status.and_then(|status| keeper_above(status, &all)));
    let mut next = 0;
    while let Some(&parent) = family.get(next) {
        let children = all.iter().filter(|(_, status)| status.parent == parent);
        family.extend(children.map(|(&child, _)| child));
        next += 1;
    }
    // The first is the keeper.
    Some(family.into_iter().skip(1).filter(|process| all[process].group == ours()).collect())
}

fn all_processes() -> BTreeMap<pid_t, Status> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let numbers = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    numbers.filter_map(|process| Some((process, Status::of(process)?))).collect()
}

/// The ancestor that is a child of this process.
fn keeper_above(status: Status, all: &BTreeMap<pid_t, Status>) -> Option<pid_t> {
    let parent_of = |process: &pid_t| Some(all.get(process)?.parent);
    let this = std::process::id().cast_signed();
    let mut ancestors = std::iter::successors(Some(status.parent), parent_of).take(all.len());
    ancestors.find(|process| parent_of(process) == Some(this))
}

pub(super) fn signal(members: &[pid_t], signal: i32) {
    for &process in members {
        // SAFETY: it takes no pointer. It fails for a process that has ended meanwhile.
        unsafe { libc::kill(process, signal) };
    }
}
