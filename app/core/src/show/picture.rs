//! Between a scene's lines and register values, by rehearsal on an emulator.

use ledbench_backends::Emulator;
use ledbench_chips::{Bits, Register, RegisterFile, Role, Selector, Switch};

use crate::action::Action;
use crate::bench::Bench;
use crate::board::script_lines::{colour_line, set_line};
use crate::board::{FixtureId, Scene};
use crate::colour::Wish;
use crate::files::FileError;
use crate::registers::Frame;
use crate::script::Script;

/// A scene, ready to be sent.
#[derive(Debug, Clone)]
pub struct Staging {
    /// Every register, as the scene's picture has it.
    pub picture: Frame,
    /// The lines that follow the picture.
    pub rest: Script,
    /// The colours that the picture was asked for.
    pub(super) wishes: Vec<(FixtureId, Wish)>,
}

impl Staging {
    /// Works `scene` out for the board of `bench`. Nothing is sent.
    pub fn new(bench: &Bench, scene: &Scene) -> Result<Self, FileError> {
        let mut rest =
            Script::parse(&scene.script, &format!("scene {}", scene.name), bench.board())?;
        let is_still =
            |action: &Action| matches!(action, Action::Set { .. } | Action::Colour { .. });
        let count = rest.steps.iter().take_while(|step| is_still(&step.action)).count();

        let mut rehearsal = dark_copy(bench);
        let mut coloured = Vec::new();
        for step in rest.steps.drain(..count) {
            if let Action::Colour { fixture, .. } = step.action {
                coloured.push(fixture);
            }
            let report = rehearsal.perform(step.action).into_result();
            report.map_err(|problem| FileError::at(&rest.name, step.line, problem.to_string()))?;
        }
        let chips = bench.board().each_chip();
        let picture = chips.flat_map(|(id, _)| rehearsal.values(id).frame(id)).collect();
        let wishes = coloured.into_iter().map(|id| (id, rehearsal.wish(id))).collect();
        Ok(Self { picture, rest, wishes })
    }
}

/// A virtual copy of the board with every LED dark. It keeps what belongs to the board rather
/// than to a look: the work's addresses, output stage and current gain, and whatever drives a GPIO
/// pin now.
fn dark_copy(bench: &Bench) -> Bench {
    let (mut kept, work) = (Frame::new(), bench.overlay().map(|_| bench.applied_work()));
    for (id, chip) in bench.board().each_chip() {
        let part = chip.part();
        let present = bench.live_values(id).to_file(part);
        let gpios = || part.channels().filter(|&channel| chip.is_gpio(channel));
        let gpio_selects = |selector| gpios().any(|channel| present.selector(channel) == selector);
        let is_kept = |role| match role {
            Role::Duty(channel) => chip.is_gpio(channel),
            Role::GroupDuty | Role::GroupRate => gpio_selects(Selector::Group),
            Role::Prescaler(g) | Role::GeneratorDuty(g) => gpio_selects(Selector::Shared(g)),
            _ => true,
        };
        let turned_off: &[_] = if gpio_selects(Selector::Group) {
            &[Switch::Sleep]
        } else {
            &[Switch::Sleep, Switch::Blink, Switch::ChangeOnAck]
        };
        let mut wanted = present;
        let hidden = work.as_ref().and_then(|work| work.chips.get(&id));
        for Register { address, .. } in part.registers().iter().filter(|r| is_set_up(r.role)) {
            hidden.and_then(|values| values.get(*address)).inspect(|&v| wanted.set(*address, v));
        }
        for write in turned_off.iter().filter_map(|&switch| part.turning(switch, false)) {
            wanted.apply(write);
        }
        let registers = part.registers().iter().filter(|r| r.writable != 0 && is_kept(r.role));
        kept.extend(registers.map(|r| ((id, r.address), wanted.get(r.address))));
    }
    let mut copy = Bench::new(bench.board().clone(), Box::new(Emulator::default()));
    copy.begin_gesture();
    copy.read_unknown();
    copy.perform(Action::Write(kept));
    copy.perform(Action::AllOff);
    copy
}

/// A scene whose picture is what `bench` holds: colours where they do, and registers for the rest.
pub fn scene_from(bench: &Bench, name: &str) -> Scene {
    let (board, mut lines) = (bench.board(), Vec::new());
    let mut rehearsal = dark_copy(bench);
    for (id, fixture) in board.each_fixture() {
        if !bench.duties(id).iter().any(|&duty| duty > 0.0) {
            continue;
        }
        let line = colour_line(fixture, bench.wish(id));
        let Ok(script) = Script::parse(&line, "", board) else { continue };
        script.steps.into_iter().for_each(|step| drop(rehearsal.perform(step.action)));
        lines.push(line);
    }
    for (id, chip) in board.each_chip() {
        let (wanted, reached) = (bench.values(id), rehearsal.values(id));
        let file = wanted.to_file(chip.part());
        for register in chip.part().registers().iter().filter(|r| is_in_use(&file, r.role)) {
            let [wanted, reached] =
                [wanted, reached].map(|v| v.get(register.address).map(|v| v & register.writable));
            lines.extend(
                wanted
                    .filter(|_| wanted != reached)
                    .map(|v| set_line(chip, register.address, Bits::ALL, v)),
            );
        }
    }
    Scene::new(name, lines.join("\n"))
}

fn is_set_up(role: Role) -> bool {
    role.holds_modes() || role.holds_address() || role == Role::CurrentGain
}

/// A duty that its channel has not selected is no part of a look.
fn is_in_use(registers: &RegisterFile, role: Role) -> bool {
    !matches!(role, Role::Duty(channel) if registers.selected_duty(channel).is_none())
}
