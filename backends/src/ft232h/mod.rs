//! FTDI's FT232H, FT2232H and FT4232H, whose serial engine (the MPSSE) clocks the bus.
//!
//! The engine cannot branch, so a whole batch is sent blind and its ACKs are read afterwards.

mod batch;
mod clock;
mod command;
#[cfg(feature = "d2xx")]
mod d2xx;
mod encoder;
mod engine;
mod listing;
mod model;
mod usb;
mod wiring;

use clock::Clock;
use encoder::Encoder;
use engine::Engine;
pub use engine::Link;
use ledbench_chips::Level;
pub use model::{Model, Port};

use crate::{
    Adapter, Backend, BatchError, Capabilities, Outcome, Setting, Spec, Speed, Target, Transfer,
    Trouble,
};

pub(crate) const ADAPTER: Adapter = Adapter {
    id: "ft232h",
    name: "FT232H, FT2232H or FT4232H",
    target: Target::Optional("SERIAL"),
    settings: &[Setting::optional(
        "port",
        &["A", "B"],
        "which port of an FT2232H or FT4232H has the bus; A unless given",
    )],
    wiring: "AD0 is SCL. Join AD1 and AD2: together they are SDA. Connect the grounds, and give \
             each line a pull-up resistor to 3.3 V.",
    open,
    find: usb::find,
};

fn open(spec: &Spec) -> Result<Box<dyn Backend>, Trouble> {
    let port = if spec.setting("port") == Some("B") { Port::B } else { Port::A };
    #[cfg(feature = "d2xx")]
    match d2xx::open(spec.target(), port) {
        Some(Ok(backend)) => return Ok(backend),
        // On Windows a chip has one driver. Elsewhere, nusb can take it from the serial driver.
        Some(Err(trouble)) if cfg!(windows) => return Err(trouble),
        _ => {}
    }
    usb::open(spec.target(), port)
}

/// Sets up a chip that has just entered MPSSE mode, and checks its wiring.
pub fn connect(
    link: impl Link + 'static,
    model: Model,
    port: Port,
) -> Result<Box<dyn Backend>, Trouble> {
    let name = format!("{model} (through {})", link.driver());
    let mut engine = Engine::start(Box::new(link), model)?;
    wiring::free_bus(&mut engine, port)?;
    let wiring_warning = wiring::inspect(&mut engine, port)?;
    let capabilities = Capabilities {
        longest_message: batch::LONGEST_MESSAGE,
        spare_pins: model.spare_pins(port).map(|(name, _)| name).collect(),
        stops_at_nack: false,
        can_recover: true,
        warnings: model.warning().into_iter().chain(wiring_warning).collect(),
        ..Capabilities::new(name)
    };
    Ok(Box::new(Ft232h { engine, encoder: Encoder::new()?, model, port, capabilities }))
}

struct Ft232h {
    engine: Engine,
    encoder: Encoder,
    model: Model,
    port: Port,
    capabilities: Capabilities,
}

impl Backend for Ft232h {
    fn capabilities(&self) -> Capabilities {
        self.capabilities.clone()
    }

    fn set_speed(&mut self, wanted: Speed) -> Result<Speed, Trouble> {
        let clock = Clock::at_most(wanted);
        self.engine.set_clock(clock)?;
        Ok(clock.speed())
    }

    fn run(&mut self, batch: &[Transfer]) -> Result<Vec<Outcome>, BatchError> {
        batch::run(&mut self.engine, &mut self.encoder, batch)
    }

    fn set_pin(&mut self, name: &str, level: Level) -> Result<(), Trouble> {
        let mut pins = self.model.spare_pins(self.port);
        let (_, pin) = pins.find(|(own, _)| own.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let (model, names) = (self.model, self.capabilities.spare_pins.join(", "));
            Trouble::Unsupported(format!(
                "The {model} has no spare pin called {name}. Use one of {names}."
            ))
        })?;
        self.engine.set_pin(pin, level)
    }

    fn recover(&mut self) -> Result<(), Trouble> {
        wiring::free_bus(&mut self.engine, self.port)
    }
}
