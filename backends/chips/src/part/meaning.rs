//! Register values in words.

use super::{Access, Bits, Field, FieldKind, Register, Role, Selector, mode1, mode2};
use crate::{Address, RegisterFile, Socket};

/// The gain that `value` in IREF puts on the output current, from 1/12 to 127/128.
///
/// An output sinks 18.9 V over the external resistor, times this.
pub fn current_gain(value: u8) -> f64 {
    let [multiplier, range] = [7, 6].map(|bit| Bits::single(bit).is_set(value));
    let fine = f64::from(value.reverse_bits() >> 2);
    let voltage_gain = if range { 2.0 } else { 1.0 } * (1.0 + fine / 64.0) / 4.0;
    if multiplier { voltage_gain } else { voltage_gain / 3.0 }
}

impl Field {
    /// The period that `value` gives on the chip in `socket`, if this field is a period.
    pub fn period_s(&self, value: u8, socket: &Socket) -> Option<f64> {
        let FieldKind::Period { step_ticks } = self.kind else { return None };
        Some((f64::from(value) + 1.0) * step_ticks as f64 * socket.tick_s())
    }
}

impl Register {
    /// The bits that read 0 whatever is written.
    pub fn unused_bits(&self) -> u8 {
        !self.fields.iter().fold(self.unspecified, |mask, field| mask | field.bits.mask())
    }

    /// The bits that only echo the control byte that was used to read it.
    #[doc(hidden)]
    pub fn echo_bits(&self) -> u8 {
        if self.role == Role::Mode1 { mode1::AI.mask() } else { 0 }
    }

    /// What `value` in this register says, in a few words.
    pub fn meaning(&self, value: u8, socket: &Socket) -> String {
        let Some(field) = self.fields.first() else { return String::new() };
        match self.role {
            Role::Mode1 => mode1_meaning(value),
            Role::Mode2 => self.mode2_meaning(value),
            Role::Selectors(_) => self.selectors_meaning(value),
            Role::Input(_) => self.input_meaning(value),
            Role::SubCall(_) | Role::AllCall => {
                format!("Address {}", Address::from_shifted(value | self.fixed))
            }
            Role::Duty(_) | Role::GroupDuty | Role::GeneratorDuty(_) => {
                percent(socket.part.channel_scale(Selector::Pwm).share(value))
            }
            Role::CurrentGain => format!("Gain {:.3}", current_gain(value)),
            Role::Errors(_) if value == 0 => "No flags".into(),
            Role::Errors(_) => format!("Flags: {}", self.channels_where(value, true)),
            Role::GroupRate | Role::Prescaler(_) => {
                let period_s = field.period_s(value, socket).unwrap_or(f64::NAN);
                let decimals = if period_s < 0.01 { 1 } else { 2 };
                format!("{:.decimals$} Hz", period_s.recip())
            }
        }
    }

    /// Like [`Register::meaning`], but a duty is on the scale that the chip's `others` give it.
    pub fn meaning_among(&self, others: &RegisterFile, value: u8, socket: &Socket) -> String {
        match self.fields.first().map(|field| field.kind) {
            Some(FieldKind::Duty) => percent(others.scale(self.role).share(value)),
            _ => self.meaning(value, socket),
        }
    }

    fn mode2_meaning(&self, value: u8) -> String {
        let is_live = |bits: Bits| {
            self.fields.iter().any(|field| field.bits == bits && field.access == Access::ReadWrite)
        };
        let mut phrases = vec![if mode2::DMBLNK.is_set(value) { "Blink" } else { "Dim" }];
        if is_live(mode2::OUTDRV) {
            phrases.push(if mode2::OUTDRV.is_set(value) { "totem pole" } else { "open drain" });
        }
        if is_live(mode2::INVRT) && mode2::INVRT.is_set(value) {
            phrases.push("inverted");
        }
        phrases.push(if mode2::OCH.is_set(value) { "change on ACK" } else { "change on STOP" });
        if self.changes_reserved_bits(value) {
            phrases.push("reserved bits changed");
        }
        phrases.join(" · ")
    }

    /// Whether `value` moves bits that the sheet says to leave alone.
    pub fn changes_reserved_bits(&self, value: u8) -> bool {
        let mut reserved = self.fields.iter().filter(|field| field.access == Access::Reserved);
        reserved.any(|field| field.bits.is_set(value ^ self.power_up))
    }

    fn selectors_meaning(&self, value: u8) -> String {
        let choices = self.fields.iter().filter_map(|field| field.choice_in(value));
        let labels: Vec<_> = choices.map(|choice| choice.label).collect();
        match labels.as_slice() {
            [first, rest @ ..] if rest.iter().all(|label| label == first) => {
                format!("{first} for {}", if rest.len() == 1 { "both" } else { "all four" })
            }
            _ => labels.join(" · "),
        }
    }

    fn input_meaning(&self, value: u8) -> String {
        match self.fields.iter().filter(|field| !field.bits.is_set(value)).count() {
            0 => "All pins high".into(),
            count if count == self.fields.len() => "All pins low".into(),
            _ => format!("Low: {}", self.channels_where(value, false)),
        }
    }

    /// Such as `LED0, 3`: the channels whose bit in `value` is `is_set`.
    fn channels_where(&self, value: u8, is_set: bool) -> String {
        let fields = self.fields.iter().filter(|field| field.bits.is_set(value) == is_set);
        let numbers: Vec<_> =
            fields.filter_map(|own| Some(own.channel?.get().to_string())).collect();
        format!("LED{}", numbers.join(", "))
    }
}

fn percent(share: f64) -> String {
    format!("{:.1} %", share * 100.0)
}

fn mode1_meaning(value: u8) -> String {
    let mut phrases = vec![
        if mode1::SLEEP.is_set(value) { "Asleep" } else { "Awake" }.to_owned(),
        if mode1::ALLCALL.is_set(value) { "All Call on" } else { "All Call off" }.to_owned(),
    ];
    let enabled = (1..).zip(mode1::SUB).filter(|(_, bits)| bits.is_set(value));
    phrases.extend(enabled.map(|(n, _)| format!("Sub Call {n}")));
    phrases.join(" · ")
}
