//! What sets two parts apart, for a user who must choose between them.

use super::row::Design;
use super::{Part, Selector, Stage};

impl Part {
    pub(super) fn qualities(&self) -> Vec<String> {
        let mut phrases = vec![format!("has {} outputs", self.channels().len())];
        match &self.row.design {
            Design::PerChannel(own) => {
                let hz = f64::from(own.timing.oscillator_hz) / own.timing.pwm.period_ticks as f64;
                phrases.push(format!("runs its PWM at {:.1} kHz", hz / 1e3));
                let stage = match own.stage {
                    _ if own.has_current_sinks => "regulates its current",
                    Stage::Configurable => "can drive high",
                    Stage::OpenDrain => "only pulls low",
                };
                phrases.push(stage.into());
            }
            Design::Shared(own) => {
                let on = own.selectors.iter().take_while(|&&code| code != Selector::On).count();
                phrases.push(format!("turns an LED on with selector {on:02b}"));
                phrases.push(format!("blinks at up to {} Hz", own.fastest_hz));
            }
        }
        phrases.push(format!("sinks {} mA a pin", self.ratings().sink_ma));
        phrases
    }
}
