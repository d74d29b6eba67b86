//! Going from one set of register values to another, evenly to the eye.

use std::time::Duration;

use ledbench_chips::{Channel, ChipId, Family, Reg, Role, Selector, mode2};

use crate::action::Action;
use crate::bench::Bench;
use crate::board::BoardChip;
use crate::colour::{lightness_from_luminance, luminance_from_lightness};
use crate::registers::{Frame, Values};

#[derive(Debug)]
pub(super) struct Fade {
    end: Frame,
    /// The registers that hold throughout. A PCA953x has too few duties to fade, and waits.
    meanwhile: Frame,
    ramps: Vec<Ramp>,
    length: Duration,
}

/// One channel's duty register, between two lightnesses.
#[derive(Debug)]
struct Ramp {
    place: (ChipId, Reg),
    lightness: [f64; 2],
    /// Whether the LED is lit while its channel is inactive.
    is_inverted: bool,
}

impl Fade {
    pub(super) fn new(bench: &Bench, end: Frame, length: Duration) -> Self {
        let mut fade = Self { end, meanwhile: Frame::new(), ramps: Vec::new(), length };
        let chips = bench
            .board()
            .each_chip()
            .filter(|(_, chip)| chip.part().family() == Family::PerChannel);
        for (id, chip) in chips {
            let mut last = Values::default();
            last.overlay(id, &fade.end);
            fade.meanwhile.extend(last.frame(id));
            for channel in chip.part().channels().filter(|&channel| !chip.is_gpio(channel)) {
                fade.add_ramp(id, chip, channel, bench.settled_lit_share(id, channel), last);
            }
        }
        fade
    }

    fn add_ramp(
        &mut self,
        id: ChipId,
        chip: &BoardChip,
        channel: Channel,
        from: f64,
        last: Values,
    ) {
        let (part, load, model) = (chip.part(), chip.load_on(channel), last.to_chip(chip.socket));
        let to = model.waveform(channel).lit_share(load);
        let Some(duty) = part.find(Role::Duty(channel)).filter(|_| from != to) else { return };
        let (selectors, bits) = part.selector_bits(channel);
        self.meanwhile
            .entry((id, selectors))
            .and_modify(|byte| *byte = bits.with(*byte, Selector::Pwm.code()));
        self.ramps.push(Ramp {
            place: (id, duty),
            lightness: [from, to].map(lightness_from_luminance),
            is_inverted: chip.is_inverted(channel, model.stored(mode2::REG)),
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
        let codes = self.ramps.iter().map(|&Ramp { place, lightness: [from, to], is_inverted }| {
            let lit = luminance_from_lightness(from + (to - from) * share);
            (place, (if is_inverted { 1.0 - lit } else { lit } * 256.0).round() as u8)
        });
        Action::Write(self.meanwhile.clone().into_iter().chain(codes).collect())
    }
}
