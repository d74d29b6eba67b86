//! The writes that give one LED, or a shared signal, a setting.

use ledbench_chips::{Channel, ChipId, Role, Selector, Switch};

use super::drive::Drive;
use super::led::{LedSetting, Leds, Pulses, Signal};
use super::tune::{Lighting, Tuning};
use crate::text::{hertz, listed, percent};

impl Leds<'_> {
    fn set_pulses(&mut self, signal: Signal, pulses: Pulses) {
        self.0.turn(Switch::Blink, pulses.blink_period_s.is_some());
        if let Some(period_s) = pulses.blink_period_s {
            let nearest = (period_s / self.blink_step_s(signal) - 1.0).round() as u8;
            self.0.set(signal.rate_role(), nearest.max(*signal.blink_codes().start()));
        } else if signal != Signal::Group {
            self.0.set(signal.rate_role(), 0);
        }
        // The rate comes first, since on some parts it decides how fine the duty is.
        self.0.set_duty(signal.duty_role(), pulses.duty);
    }

    /// What `signal` would do if it were asked for `pulses`.
    fn rounded(&self, signal: Signal, pulses: Pulses) -> Pulses {
        let mut trial = self.clone();
        trial.set_pulses(signal, pulses);
        trial.pulses(signal)
    }

    fn others_on(&self, signal: Signal, channel: Channel) -> Vec<Channel> {
        self.users(signal).into_iter().filter(|&other| other != channel).collect()
    }

    /// Returns a note if the LED or its neighbours do something that was not asked for.
    fn set(&mut self, channel: Channel, setting: LedSetting) -> Result<Option<String>, String> {
        let (has_own_pwms, is_inverted) = (self.0.has_own_pwms(), self.0.is_inverted(channel));
        let (duty, blink_period_s) = match setting {
            LedSetting::Off => (0.0, None),
            LedSetting::On => (1.0, None),
            LedSetting::Dim(duty) | LedSetting::Grouped(duty) => (duty, None),
            LedSetting::Blink { duty, period_s } => (duty, Some(period_s)),
        };
        if duty > 0.0 {
            self.0.check_can_light(channel)?;
        }
        let pulses = Pulses { duty: self.0.lit_for(channel, duty), blink_period_s };
        let name = &self.0.chip.name;
        match setting {
            LedSetting::Grouped(_) if !has_own_pwms => {
                return Err(format!("{name} has no group signal."));
            }
            LedSetting::Grouped(_) if is_inverted => {
                return Err(format!(
                    "The group cannot dim {name} {channel}: it is lit while its output is inactive."
                ));
            }
            LedSetting::Grouped(_) => self.0.modulate_in_group(channel, duty),
            LedSetting::Blink { .. } if has_own_pwms => {
                return Ok(self.blink_in_group(channel, pulses));
            }
            LedSetting::Blink { .. } => return self.take_generator(channel, pulses),
            _ if pulses.duty <= 0.0 => self.0.select(channel, Selector::Off),
            _ if pulses.duty >= 1.0 => self.0.select(channel, Selector::On),
            _ if has_own_pwms => self.0.modulate(channel, duty),
            _ => return self.take_generator(channel, pulses),
        }
        Ok(None)
    }

    /// An LED that blinks already keeps its brightness. Any other flashes at its brightest.
    fn blink_in_group(&mut self, channel: Channel, pulses: Pulses) -> Option<String> {
        let before = self.pulses(Signal::Group);
        let is_blinking = before.blink_period_s.is_some()
            && self.0.selector(channel) == Selector::Group
            && self.0.get(Role::Duty(channel)) > 0;
        self.set_pulses(Signal::Group, pulses);
        if !is_blinking {
            self.0.modulate_in_group(channel, 1.0);
        }
        let others = self.others_on(Signal::Group, channel);
        let has_moved_others = !others.is_empty() && self.pulses(Signal::Group) != before;
        let (name, others) = (&self.0.chip.name, listed(&others));
        has_moved_others
            .then(|| format!("{name} has one group signal, so this also sets {others}."))
    }

    /// Joins a generator that gives `pulses`, or takes a spare one, or joins the nearer one.
    /// A generator that another channel uses is never changed.
    fn take_generator(
        &mut self,
        channel: Channel,
        pulses: Pulses,
    ) -> Result<Option<String>, String> {
        let mut signals = self.signals();
        signals.sort_by_key(|&signal| self.signal_of(channel) != Some(signal));
        let (spare, taken): (Vec<_>, Vec<_>) =
            signals.into_iter().partition(|&signal| self.others_on(signal, channel).is_empty());
        let fits = |&signal: &Signal| self.pulses(signal) == self.rounded(signal, pulses);
        if let Some(signal) = taken.iter().copied().find(fits) {
            self.0.select(channel, signal.selector());
            return Ok(None);
        }
        if let Some(&signal) = spare.first() {
            self.set_pulses(signal, pulses);
            self.0.select(channel, signal.selector());
            return Ok(None);
        }

        let distance = |signal: Signal| {
            let given = self.pulses(signal);
            let apart = match (given.blink_period_s, pulses.blink_period_s) {
                (Some(given_s), Some(wanted_s)) => (given_s / wanted_s).ln().abs(),
                (None, None) => 0.0,
                _ => return None,
            };
            Some((signal, apart + (given.duty - pulses.duty).abs()))
        };
        let nearest = taken.into_iter().filter_map(distance).min_by(|a, b| a.1.total_cmp(&b.1));
        let busy = format!("Other channels use both of {}'s generators", self.0.chip.name);
        let Some((signal, _)) = nearest else {
            let verb = if pulses.blink_period_s.is_some() { "blinks" } else { "dims" };
            return Err(format!("{busy}, and neither {verb}. Free one, or change its setting."));
        };
        self.0.select(channel, signal.selector());
        let (duty, rate) = (percent(self.level(channel)), hertz(self.frequency_hz(signal)));
        Ok(Some(format!("{busy}, so {channel} shares {signal}: {duty} at {rate}.")))
    }
}

fn prepared(lighting: &impl Lighting, id: ChipId) -> Result<Leds<'_>, String> {
    let chip = lighting.board().chip(id).ok_or("that chip is no longer on the board")?;
    Ok(Leds(Drive::ready(id, chip, lighting.values(id))))
}

/// An error says why the LED cannot do that.
pub(crate) fn tune_led(
    lighting: &impl Lighting,
    id: ChipId,
    channel: Channel,
    setting: LedSetting,
) -> Result<Tuning, String> {
    let mut leds = prepared(lighting, id)?;
    let chip = leds.0.chip;
    if !chip.part().has_channel(channel) || chip.is_gpio(channel) {
        return Err(format!("{} has no LED on {channel}.", chip.name));
    }
    let notes = Vec::from_iter(leds.set(channel, setting)?);
    Ok(Tuning { edits: leds.0.edits, wishes: Vec::new(), notes })
}

/// An error says that the chip has no such signal.
pub(crate) fn tune_signal(
    lighting: &impl Lighting,
    id: ChipId,
    signal: Signal,
    pulses: Pulses,
) -> Result<Tuning, String> {
    let mut leds = prepared(lighting, id)?;
    if !leds.signals().contains(&signal) {
        return Err(format!("{} has no {signal}.", leds.0.chip.name));
    }
    leds.set_pulses(signal, pulses);
    Ok(Tuning { edits: leds.0.edits, ..Tuning::default() })
}
