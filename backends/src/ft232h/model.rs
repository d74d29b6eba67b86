//! How the three chips differ.

/// A chip with an MPSSE that can clock I²C.
#[derive(Debug, Clone, Copy, PartialEq, Eq, derive_more::Display)]
pub enum Model {
    /// One port, with open-drain outputs.
    #[display("FT232H")]
    Ft232h,
    /// Two ports of sixteen pins.
    #[display("FT2232H")]
    Ft2232h,
    /// Four ports of eight pins, of which A and B have an MPSSE.
    #[display("FT4232H")]
    Ft4232h,
}

/// One of a chip's engines. Its letter begins the names of its pins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, derive_more::Display)]
pub enum Port {
    /// The first, or the only one.
    A,
    /// The second.
    B,
}

/// A pin that the bus does not need, as its bit in a bank.
#[derive(Debug, Clone, Copy)]
pub(super) enum SparePin {
    /// In the D bank, beside the bus.
    D(u8),
    /// In the C bank.
    C(u8),
}

impl Model {
    pub(super) fn has_open_drain(self) -> bool {
        self == Self::Ft232h
    }

    pub(super) fn has_port(self, port: Port) -> bool {
        port == Port::A || self != Self::Ft232h
    }

    pub(super) fn spare_pins(self, port: Port) -> impl Iterator<Item = (String, SparePin)> {
        // The FT4232H has no C bank. D4 is left out since, as DTR, it is driven in serial mode.
        let has_c_bank = self != Self::Ft4232h;
        (if has_c_bank { 0..8 } else { 5..8 }).map(move |number| match has_c_bank {
            true => (format!("{port}C{number}"), SparePin::C(1 << number)),
            false => (format!("{port}D{number}"), SparePin::D(1 << number)),
        })
    }

    pub(super) fn warning(self) -> Option<String> {
        (!self.has_open_drain()).then(|| {
            format!(
                "The {self} has no open-drain outputs and drives SCL and SDA high at 3.3 V, so \
                 use it only on a 3.3 V bus with no other master and no chip that stretches the \
                 clock."
            )
        })
    }
}
