//! Going from one set of register values to another, evenly to the eye.

use std::time::Duration;

use ledbench_chips::{Channel, Chip, ChipId, DutyScale, FieldWrite, Reg, Role, Selector};

use crate::action::Action;
use crate::bench::Bench;
use crate::board::{BoardChip, FixtureId};
use crate::colour::{Wish, lightness_from_luminance, luminance_from_lightness};
use crate::registers::{Frame, Values};

#[derive(Debug)]
pub(super) struct Fade {
    end: Frame,
    /// The colours that `end` was worked out from.
    pub(super) wishes: Vec<(FixtureId, Wish)>,
    /// The registers that hold throughout. Shared generators give too few duties to fade, so
    /// their chips wait.
    meanwhile: Frame,
    ramps: Vec<Ramp>,
    length: Duration,
}

/// One channel's duty register, between two lightnesses.
#[derive(Debug)]
struct Ramp {
    place: (ChipId, Reg),
    scale: DutyScale,
    lightness: [f64; 2],
    /// Whether the LED is lit while its channel is inactive.
    is_inverted: bool,
}

impl Fade {
    pub(super) fn new(
        bench: &Bench,
        end: Frame,
        wishes: Vec<(FixtureId, Wish)>,
        length: Duration,
    ) -> Self {
        let mut fade = Self { end, wishes, meanwhile: Frame::new(), ramps: Vec::new(), length };
        let chips = bench.board().each_chip().filter(|(_, chip)| chip.part().has_own_pwms());
        for (id, chip) in chips {
            let mut last = Values::default();
            last.overlay(id, &fade.end);
            fade.meanwhile.extend(last.frame(id));
            let last = last.to_chip(chip.socket);
            // A new current gain acts at once, so the duties begin by making up for it.
            let gain = bench.model(id).map_or(1.0, |model| model.registers().current_factor());
            let making_up = gain / last.registers().current_factor();
            for channel in chip.leds() {
                let from = (bench.settled_lit_share(id, channel) * making_up).min(1.0);
                fade.add_ramp(id, chip, channel, from, &last);
            }
        }
        fade
    }

    fn add_ramp(&mut self, id: ChipId, chip: &BoardChip, channel: Channel, from: f64, last: &Chip) {
        let (part, to) = (chip.part(), chip.lit_share(last, channel));
        let Some(duty) = part.find(Role::Duty(channel)).filter(|_| from != to) else { return };
        if let Some(FieldWrite { reg, bits, value }) = part.selecting(channel, Selector::Pwm) {
            self.meanwhile.entry((id, reg)).and_modify(|byte| *byte = bits.with(*byte, value));
        }
        self.ramps.push(Ramp {
            place: (id, duty),
            scale: part.channel_scale(Selector::Pwm),
            lightness: [from, to].map(lightness_from_luminance),
            is_inverted: chip.is_inverted(channel, last.registers()),
        });
    }

    pub(super) fn is_over(&self, elapsed: Duration) -> bool {
        elapsed >= self.length
    }

    pub(super) fn step(&self, elapsed: Duration) -> Action {
        if self.is_over(elapsed) {
            return Action::Write(self.end.clone());
        }
        let share = elapsed.div_duration_f64(self.length);
        let codes = self.ramps.iter().map(|ramp| {
            let [from, to] = ramp.lightness;
            let lit = luminance_from_lightness(from + (to - from) * share);
            (ramp.place, ramp.scale.code(if ramp.is_inverted { 1.0 - lit } else { lit }))
        });
        Action::Write(self.meanwhile.clone().into_iter().chain(codes).collect())
    }
}
