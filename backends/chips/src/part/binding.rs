//! How Linux's devicetree names a part.

/// A part's devicetree binding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// The value of its `compatible` property.
    pub compatible: &'static str,
    /// The driver that reads the node, which decides its other properties.
    pub driver: LinuxDriver,
}

/// A driver in Linux's `drivers/leds`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinuxDriver {
    /// `leds-pca963x`.
    Pca963x,
    /// `leds-pca9532`.
    Pca9532,
    /// `leds-pca955x`.
    Pca955x,
    /// `leds-tlc591xx`.
    Tlc591xx,
}

impl LinuxDriver {
    pub(super) const fn binds(self, compatible: &'static str) -> Option<Binding> {
        Some(Binding { compatible, driver: self })
    }
}
