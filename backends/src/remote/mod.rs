//! A bus of another computer, reached by typing commands at its shell.

mod console;
mod firmware;
mod linux;
mod session;
mod sighting;
mod ssh;
mod terminal;
mod tools;
mod uboot;
mod zephyr;

pub use ssh::open_with;

use crate::serial::port::{DTR, RTS};
use crate::shell::Refusal;
use crate::{Adapter, Backend, Found, Setting, Spec, Target, Trouble};

const BUS: Setting = Setting::optional("bus", &[], "Which of the board's I²C buses.");
const SUDO: Setting =
    Setting::switch("sudo", "Runs the tools as root. sudo must need no password.");
const FORCE: Setting = Setting::switch("force", "Also reaches addresses that a driver holds.");
const TIMEOUT: Setting =
    Setting::optional("timeout", &[], "The longest wait for a reply, in ms; 5000 by default.");

pub(crate) const SSH: Adapter = Adapter {
    id: "ssh",
    name: "Linux board over SSH",
    target: Target::Required("[USER@]HOST"),
    settings: &[BUS, ssh::PORT, SUDO, FORCE, TIMEOUT],
    wiring: "No wires. The board needs i2c-tools or BusyBox, and your own ssh must log in to it \
             without asking anything.",
    open: |spec| open(ssh::log_in(spec)?, spec),
    find: Vec::new,
};

pub(crate) const CONSOLE: Adapter = Adapter {
    id: "console",
    name: "Board's serial console",
    target: Target::Required("PORT"),
    settings: &[BUS, console::BAUD, SUDO, FORCE, TIMEOUT, DTR, RTS],
    wiring: "Leave the board at the prompt of a Linux shell, U-Boot or Zephyr's shell, and close \
             your terminal program.",
    open: |spec| open(console::attach(spec)?, spec),
    find: || crate::serial::find::ports_for("console"),
};

/// A bus that a board has.
struct BusName {
    /// The value of `bus=` that chooses it.
    id: String,
    description: String,
}

/// A shell that has answered, before a bus is chosen.
trait Shell {
    /// What to call the board in a sentence.
    fn place(&self) -> String;

    fn buses(&mut self) -> Result<Vec<BusName>, Trouble>;

    /// What to do if it has none.
    fn how_to_get_a_bus(&self) -> &'static str {
        "Enable one in its devicetree"
    }

    /// Makes a backend of `bus`. Nothing goes over it.
    fn open(self: Box<Self>, bus: &str, is_forced: bool) -> Result<Box<dyn Backend>, Trouble>;
}

fn open(mut shell: Box<dyn Shell>, spec: &Spec) -> Result<Box<dyn Backend>, Trouble> {
    match spec.setting(BUS.key) {
        Some(bus) => shell.open(bus, spec.is_on(FORCE)),
        None => Err(choose_a_bus(shell.as_mut(), "Say which bus is meant.")),
    }
}

/// The buses of the board that `spec` reaches, each with the spec that opens it.
pub(crate) fn buses(spec: &Spec) -> Result<Vec<Found>, Trouble> {
    let mut shell = match spec.adapter() {
        adapter if *adapter == SSH => ssh::log_in(spec)?,
        adapter if *adapter == CONSOLE => console::attach(spec)?,
        _ => return Ok(Vec::new()),
    };
    let buses = shell.buses()?;
    if buses.is_empty() {
        return Err(no_buses(shell.as_ref()));
    }
    let found = |bus: BusName| Found::new(spec.with(BUS, bus.id).to_string(), bus.description);
    Ok(buses.into_iter().map(found).collect())
}

/// `why`, and then the buses that there are.
fn choose_a_bus(shell: &mut dyn Shell, why: &str) -> Trouble {
    let entry = |bus: &BusName| format!("bus={} ({})", bus.id, bus.description);
    match shell.buses() {
        Ok(buses) if buses.is_empty() => no_buses(shell),
        Ok(buses) => {
            let entries: Vec<_> = buses.iter().map(entry).collect();
            Trouble::Disconnected(format!("{why} Choose {}.", entries.join(" or ")))
        }
        Err(trouble) => trouble,
    }
}

fn no_such_bus(shell: &mut dyn Shell, bus: &str) -> Trouble {
    let why = format!("There is no I²C bus {bus} on {}.", shell.place());
    choose_a_bus(shell, &why)
}

fn no_buses(shell: &dyn Shell) -> Trouble {
    let (place, remedy) = (shell.place(), shell.how_to_get_a_bus());
    Trouble::Disconnected(format!("There is no I²C bus on {place}. {remedy}."))
}

/// The trouble for a refusal that means the same at every shell. `said` is the board's own text.
fn trouble(refusal: Option<Refusal>, place: &str, said: &str) -> Trouble {
    let said = sighting::quoted(said);
    match refusal {
        Some(Refusal::Stalled) => Trouble::Bus(format!(
            "The bus of {place} is stalled: {said}. Check the power and the pull-up resistors, and \
             look for a line held low."
        )),
        Some(Refusal::LostArbitration) => Trouble::Bus(format!(
            "The bus of {place} lost arbitration: {said}. Look for a second master, noise, or SDA \
             held low."
        )),
        Some(Refusal::Invalid | Refusal::Unsupported) => {
            Trouble::Unsupported(format!("The bus of {place} cannot carry this transfer: {said}."))
        }
        _ => Trouble::Disconnected(format!(
            "The answer from {place} was {said}. Mend that, and connect again."
        )),
    }
}

fn fixed_speed(place: &str) -> Trouble {
    Trouble::Unsupported(format!("The bus clock of {place} is set there, in its devicetree."))
}
