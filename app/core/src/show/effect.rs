//! Each fixture's colour as a function of time.

use std::f64::consts::TAU;
use std::time::Duration;

use palette::{FromColor, Hsv, Srgb};

use crate::action::Action;
use crate::bench::Bench;
use crate::board::{Effect, FixtureId};
use crate::colour::{Tone, Wish, luminance_from_lightness};

const WHEEL_PERIOD_S: f64 = 8.0;
const BREATH_PERIOD_S: f64 = 5.0;
const CHASE_FIXTURES_PER_S: f64 = 5.0;
/// How many fixtures the spot of a chase trails over.
const CHASE_TAIL: f64 = 3.0;
/// A large board is updated in parts, so that each update stays within a frame.
const MOST_PER_STEP: usize = 48;

#[derive(Debug)]
pub(super) struct Motion {
    effect: Effect,
    /// Each fixture's wish when the effect began.
    bases: Vec<Wish>,
    next: usize,
    last_step: Duration,
    /// How far it has come, in seconds at the usual speed.
    time_s: f64,
}

impl Motion {
    pub(super) fn new(bench: &Bench, effect: Effect) -> Self {
        let lit = |wish: Wish| match wish.brightness {
            0.0 => Wish { tone: Tone::Temperature(3000.0), brightness: 1.0 },
            _ => wish,
        };
        let bases = bench.board().each_fixture().map(|(id, _)| lit(bench.wish(id)));
        Self { effect, bases: bases.collect(), next: 0, last_step: Duration::ZERO, time_s: 0.0 }
    }

    pub(super) fn step(&mut self, elapsed: Duration, speed: f64) -> Action {
        self.time_s += speed * elapsed.saturating_sub(self.last_step).as_secs_f64();
        self.last_step = elapsed;
        let count = self.bases.len();
        let indices = (0..count).cycle().skip(self.next).take(count.min(MOST_PER_STEP));
        let wishes = indices.map(|index| (FixtureId(index), self.wish(index, self.time_s)));
        let wishes: Vec<_> = wishes.collect();
        self.next = (self.next + wishes.len()) % count.max(1);
        Action::Colours(wishes)
    }

    fn wish(&self, index: usize, time_s: f64) -> Wish {
        let (base, count) = (self.bases[index], self.bases.len() as f64);
        let dimmed = |lightness| Wish {
            brightness: base.brightness * luminance_from_lightness(lightness),
            ..base
        };
        match self.effect {
            Effect::Wheel => {
                let turns = time_s / WHEEL_PERIOD_S + index as f64 / count;
                let srgb = Srgb::from_color(Hsv::new(360.0 * turns.fract(), 1.0, 1.0));
                Wish { tone: Tone::Srgb(srgb.into()), ..base }
            }
            Effect::Breathe => dimmed(0.6 + 0.4 * (TAU * time_s / BREATH_PERIOD_S).cos()),
            Effect::Chase => {
                let behind = (time_s * CHASE_FIXTURES_PER_S - index as f64)
                    .rem_euclid(count.max(CHASE_TAIL + 1.0));
                dimmed((1.0 - behind / CHASE_TAIL).max(0.0))
            }
        }
    }
}
