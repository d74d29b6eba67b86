//! The list of adapters. Finding one is apart from opening it.

use crate::{Backend, Spec, Trouble};

#[cfg(target_family = "wasm")]
const ALL: &[Adapter] = &[crate::emulator::ADAPTER];

#[cfg(not(target_family = "wasm"))]
const ALL: &[Adapter] = &[
    crate::emulator::ADAPTER,
    crate::ft232h::ADAPTER,
    crate::serial::i2cdriver::ADAPTER,
    crate::serial::micropython::ADAPTER,
    crate::serial::buspirate::ADAPTER,
    crate::serial::firmata::ADAPTER,
    crate::linux::ADAPTER,
    crate::remote::SSH,
    crate::remote::CONSOLE,
];

/// A kind of adapter, and what it takes to open one.
#[derive(Debug)]
#[non_exhaustive]
pub struct Adapter {
    /// The first word of its [`Spec`].
    pub id: &'static str,
    /// What to call it in a list.
    pub name: &'static str,
    /// What follows the colon in its spec.
    pub target: Target,
    /// What may follow commas in its spec.
    pub settings: &'static [Setting],
    /// How to connect it to a board.
    pub wiring: &'static str,
    pub(crate) open: fn(&Spec) -> Result<Box<dyn Backend>, Trouble>,
    pub(crate) find: fn() -> Vec<Found>,
}

/// How a spec says which device is meant. The text names the kind of value, such as `PORT`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// There is only one.
    None,
    /// It may be left out when only one is plugged in.
    Optional(&'static str),
    /// It must be given.
    Required(&'static str),
}

/// One `key=value` of a spec.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Setting {
    /// Its key.
    pub key: &'static str,
    /// The words that it takes. If there are none, it takes a name or a number.
    pub choices: &'static [&'static str],
    /// Whether it must be given.
    pub is_required: bool,
    /// What it does.
    pub help: &'static str,
}

impl Setting {
    pub(crate) const fn required(key: &'static str, help: &'static str) -> Self {
        Self { key, choices: &[], is_required: true, help }
    }

    pub(crate) const fn optional(
        key: &'static str,
        choices: &'static [&'static str],
        help: &'static str,
    ) -> Self {
        Self { key, choices, is_required: false, help }
    }

    pub(crate) const fn switch(key: &'static str, help: &'static str) -> Self {
        Self::optional(key, &["on", "off"], help)
    }
}

/// Something that is plugged in, and may be an adapter.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Found {
    /// The spec that would open it, less any settings that only its user knows.
    pub spec: String,
    /// What is known of it without opening it.
    pub description: String,
}

impl Found {
    pub(crate) fn new(spec: impl Into<String>, description: impl Into<String>) -> Self {
        Self { spec: spec.into(), description: description.into() }
    }
}

impl Adapter {
    /// Every kind.
    pub fn all() -> &'static [Self] {
        ALL
    }

    /// The kind with this id, in any letter case.
    pub fn named(id: &str) -> Option<&'static Self> {
        ALL.iter().find(|adapter| adapter.id.eq_ignore_ascii_case(id.trim()))
    }

    /// Whether it reaches a board whose buses [`Spec::buses`] lists.
    pub fn has_buses(&self) -> bool {
        [&crate::remote::SSH, &crate::remote::CONSOLE].contains(&self)
    }

    /// What is plugged in. Nothing is opened, since opening a port resets many boards.
    pub fn find_all() -> Vec<Found> {
        ALL.iter().flat_map(|adapter| (adapter.find)()).collect()
    }
}

impl PartialEq for Adapter {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Adapter {}
