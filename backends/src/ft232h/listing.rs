//! Picks the chip that a spec means from those that a driver lists.

use super::model::{Model, Port};
use crate::{Found, Trouble};

/// A chip that is plugged in, and what its driver needs to open it.
#[derive(Debug)]
pub(super) struct Listed<Handle> {
    pub(super) model: Model,
    /// Empty if the board has no EEPROM, or a blank one.
    pub(super) serial: String,
    pub(super) handle: Handle,
}

impl<Handle> Listed<Handle> {
    pub(super) fn matches(&self, serial: Option<&str>) -> bool {
        serial.is_none_or(|serial| serial.eq_ignore_ascii_case(&self.serial))
    }

    pub(super) fn found(&self) -> Found {
        match self.serial.as_str() {
            "" => Found::new("ft232h", format!("{} with no serial number", self.model)),
            serial => Found::new(format!("ft232h:{serial}"), self.model.to_string()),
        }
    }
}

/// Never guesses between two, since opening a chip takes it from whatever else is using it.
pub(super) fn choose<Handle>(
    mut listed: Vec<Listed<Handle>>,
    serial: Option<&str>,
    port: Port,
) -> Result<Listed<Handle>, Trouble> {
    let specs = listed.iter().map(|chip| chip.found().spec).collect::<Vec<_>>().join(", ");
    listed.retain(|chip| chip.matches(serial));
    Err(Trouble::Disconnected(match (listed.pop(), serial) {
        (Some(_), _) if !listed.is_empty() => format!(
            "Several FTDI adapters are plugged in ({specs}). Name one by its serial number, or \
             unplug the others."
        ),
        (Some(chip), _) if chip.model.has_port(port) => return Ok(chip),
        (Some(chip), _) => format!("The {} has no port {port}. Leave that option out.", chip.model),
        (None, Some(serial)) if !specs.is_empty() => {
            format!("No FTDI adapter has the serial number {serial}. Try {specs}.")
        }
        (None, _) => "No FT232H, FT2232H or FT4232H is plugged in. Check the USB cable, as some \
                      carry only power."
            .into(),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(serials: &[&str], wanted: Option<&str>, port: Port) -> Result<String, String> {
        let list =
            |&serial: &&str| Listed { model: Model::Ft232h, serial: serial.into(), handle: () };
        let chip = choose(serials.iter().map(list).collect(), wanted, port);
        chip.map(|chip| chip.serial).map_err(|trouble| trouble.to_string())
    }

    #[test]
    fn a_lone_or_named_chip_is_chosen() {
        assert_eq!(chosen(&[""], None, Port::A).unwrap(), "");
        assert_eq!(chosen(&["FT1", "FT2"], Some("ft1"), Port::A).unwrap(), "FT1");
    }

    #[test]
    fn anything_else_is_explained() {
        let refusal = |serials, wanted, port| chosen(serials, wanted, port).unwrap_err();
        assert!(refusal(&[], Some("FT1"), Port::A).contains("USB cable"));
        assert!(refusal(&["FT1", "FT2"], None, Port::A).contains("ft232h:FT1, ft232h:FT2"));
        assert!(refusal(&["FT1"], Some("FT3"), Port::A).contains("FT3. Try ft232h:FT1."));
        assert!(refusal(&["FT1"], None, Port::B).contains("no port B"));
    }
}
