//! Which adapter to open, as one line of text.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use crate::{Adapter, Backend, Found, Setting, Target, Trouble};

/// An adapter, a device and its settings, such as `micropython:/dev/ttyACM0,scl=5,sda=4`.
///
/// A setting that has choices holds one of them. Any other holds letters, digits, `_` and `@` alone.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Spec {
    adapter: &'static Adapter,
    target: Option<String>,
    settings: BTreeMap<&'static str, String>,
}

/// Text that is not a [`Spec`]. It says what would be.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SpecError(String);

impl Spec {
    /// Its kind of adapter.
    pub fn adapter(&self) -> &'static Adapter {
        self.adapter
    }

    /// Its port, path or serial number.
    pub fn target(&self) -> Option<&str> {
        self.target.as_deref()
    }

    /// The value of a setting, if it was given.
    pub fn setting(&self, key: &str) -> Option<&str> {
        self.settings.get(key).map(String::as_str)
    }

    /// Opens the adapter with a 100 kHz bus. No register is written.
    pub fn open(&self) -> Result<Box<dyn Backend>, Trouble> {
        (self.adapter.open)(self)
    }

    /// Asks the board for its buses, if [`Adapter::has_buses`]. Nothing goes over any of them.
    pub fn buses(&self) -> Result<Vec<Found>, Trouble> {
        crate::remote::buses(self)
    }

    /// Whether a switch that is off by default has been turned on.
    pub(crate) fn is_on(&self, setting: Setting) -> bool {
        self.setting(setting.key) == Some("on")
    }

    pub(crate) fn with(&self, setting: Setting, value: String) -> Self {
        let mut spec = self.clone();
        spec.settings.insert(setting.key, value);
        spec
    }

    /// Whether it names the emulator.
    pub fn is_emulator(&self) -> bool {
        *self == Self::default()
    }
}

impl Default for Spec {
    fn default() -> Self {
        Self { adapter: &crate::emulator::ADAPTER, target: None, settings: BTreeMap::new() }
    }
}

fn joined<'a>(words: impl Iterator<Item = &'a str>) -> String {
    words.collect::<Vec<_>>().join(", ")
}

fn setting_of(adapter: &Adapter, text: &str) -> Result<(&'static str, String), String> {
    let (key, value) = text.split_once('=').unwrap_or((text, ""));
    let (key, value, id) = (key.trim(), value.trim(), adapter.id);
    let is_named = |setting: &&Setting| setting.key.eq_ignore_ascii_case(key);
    let Setting { key, choices, .. } = adapter.settings.iter().find(is_named).ok_or_else(|| {
        match joined(adapter.settings.iter().map(|setting| setting.key)) {
            keys if keys.is_empty() => format!("{id} has no options"),
            keys => format!("{id} has no option `{key}`: it has {keys}"),
        }
    })?;
    let is_word =
        !value.is_empty() && value.chars().all(|c| c.is_ascii_alphanumeric() || "_@".contains(c));
    match choices.iter().find(|choice| choice.eq_ignore_ascii_case(value)) {
        Some(choice) => Ok((key, (*choice).into())),
        None if choices.is_empty() && is_word => Ok((key, value.into())),
        None if choices.is_empty() => Err(format!("{key} takes a name or a number, as in {key}=5")),
        None => Err(format!("{key} takes one of {}", joined(choices.iter().copied()))),
    }
}

fn parse(text: &str) -> Result<Spec, String> {
    let mut parts = text.split(',');
    let head = parts.next().unwrap_or_default();
    let (id, target) = head.split_once(':').unwrap_or((head, ""));
    let adapter = Adapter::named(id).ok_or_else(|| {
        let ids = joined(Adapter::all().iter().map(|adapter| adapter.id));
        format!("`{id}` is not a backend: use one of {ids}")
    })?;

    let (id, target) = (adapter.id, Some(target.trim()).filter(|target| !target.is_empty()));
    match (adapter.target, target) {
        (Target::None, Some(_)) => return Err(format!("{id} takes nothing after a colon")),
        (Target::Required(kind), None) => return Err(format!("name the device: {id}:{kind}")),
        _ => {}
    }
    let settings: BTreeMap<_, _> =
        parts.map(|part| setting_of(adapter, part)).collect::<Result<_, _>>()?;
    let is_missing =
        |setting: &&Setting| setting.is_required && !settings.contains_key(setting.key);
    match adapter.settings.iter().find(is_missing) {
        Some(Setting { key, help, .. }) => Err(format!("{id} needs the option {key}=…. {help}")),
        None => Ok(Spec { adapter, target: target.map(str::to_owned), settings }),
    }
}

impl FromStr for Spec {
    type Err = SpecError;

    fn from_str(text: &str) -> Result<Self, SpecError> {
        parse(text).map_err(SpecError)
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.adapter.id)?;
        self.target.iter().try_for_each(|target| write!(f, ":{target}"))?;
        self.settings.iter().try_for_each(|(key, value)| write!(f, ",{key}={value}"))
    }
}
