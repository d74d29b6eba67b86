//! Register values in words.

use super::{Access, Bits, Field, FieldKind, Register, Role, mode1, mode2};
use crate::{Address, Socket};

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
        !self.fields.iter().fold(0, |mask, field| mask | field.bits.mask())
    }

    /// What `value` in this register says, in a few words.
    pub fn meaning(&self, value: u8, socket: &Socket) -> String {
        let Some(field) = self.fields.first() else { return String::new() };
        match self.role {
            Role::Mode1 => mode1_meaning(value),
            Role::Mode2 => self.mode2_meaning(value),
            Role::Selectors(_) => self.selectors_meaning(value),
            Role::Input(_) => self.input_meaning(value),
            Role::SubCall(_) | Role::AllCall => format!("Address {}", Address::from_shifted(value)),
            Role::Duty(_) | Role::GroupDuty | Role::GeneratorDuty(_) => {
                format!("{:.1} %", f64::from(value) / 2.56)
            }
            Role::GroupRate | Role::Prescaler(_) => {
                let period_s = field.period_s(value, socket).unwrap_or(f64::NAN);
                let decimals = if period_s < 0.01 { 1 } else { 2 };
                format!("{:.decimals$} Hz", period_s.recip())
            }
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
        let labels: Vec<_> = self
            .fields
            .iter()
            .filter_map(|field| field.choice_in(value))
            .map(|c| c.label)
            .collect();
        match labels.as_slice() {
            [first, rest @ ..] if rest.iter().all(|label| label == first) => {
                format!("{first} for all four")
            }
            _ => labels.join(" · "),
        }
    }

    fn input_meaning(&self, value: u8) -> String {
        let low = self.fields.iter().filter(|field| !field.bits.is_set(value));
        let low: Vec<_> = low.filter_map(|field| Some(field.channel?.get().to_string())).collect();
        match low.len() {
            0 => "All pins high".into(),
            count if count == self.fields.len() => "All pins low".into(),
            _ => format!("Low: LED{}", low.join(", ")),
        }
    }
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
