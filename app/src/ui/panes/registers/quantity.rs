//! A field's code in real units, to and from text.

use ledbench_chips::{DutyScale, Field, FieldKind, Socket};
use ledbench_core::internal::{
    check_commas, hertz, parse_address, parse_duration, parse_integer, parse_number, percent,
    seconds,
};

/// One way of reading a field.
#[derive(Debug, Clone, Copy)]
pub(super) enum Quantity {
    Code { most: u8 },
    Duty(DutyScale),
    Period { step_s: f64 },
    Frequency { step_s: f64 },
    Address,
}

pub(super) fn parse_hex(text: &str) -> Result<u8, String> {
    let digits = text.strip_prefix("0x").or(text.strip_prefix("0X")).unwrap_or(text);
    u8::from_str_radix(digits, 16).map_err(|_| "Write a byte in hex, from 00 to FF.".into())
}

impl Quantity {
    /// `scale` is that of the field, if it is a duty.
    pub(super) fn all_of(field: &Field, scale: DutyScale, socket: &Socket) -> Vec<Self> {
        let code = Self::Code { most: field.bits.max() };
        match (field.kind, field.period_s(0, socket)) {
            (_, Some(step_s)) => {
                vec![Self::Period { step_s }, Self::Frequency { step_s }, code]
            }
            (FieldKind::Address, _) => vec![Self::Address],
            (FieldKind::Duty, _) => vec![Self::Duty(scale), code],
            _ => vec![code],
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Code { .. } => "code",
            Self::Duty(_) => "duty",
            Self::Period { .. } => "period",
            Self::Frequency { .. } => "frequency",
            Self::Address => "address",
        }
    }

    pub(super) fn text(self, code: u8) -> String {
        let steps = f64::from(code) + 1.0;
        match self {
            Self::Code { .. } => code.to_string(),
            Self::Duty(scale) => percent(scale.share(code)),
            Self::Period { step_s } => seconds(steps * step_s),
            Self::Frequency { step_s } => hertz((steps * step_s).recip()),
            Self::Address => format!("0x{code:02X}"),
        }
    }

    /// The code that comes nearest to `text`.
    pub(super) fn parse(self, text: &str) -> Result<u8, String> {
        check_commas(text)?;
        let code = match self {
            Self::Address => return Ok(parse_address(text)?.get()),
            Self::Code { .. } => parse_integer(text).map(f64::from),
            // 0 % and 100 % give what comes nearest on the chip.
            Self::Duty(scale) => parse_number(text, "%")
                .filter(|percent| (0.0..=100.0).contains(percent))
                .map(|percent| scale.code(percent / 100.0).into()),
            Self::Period { step_s } => (parse_duration(text).ok().map(|time| time.as_secs_f64()))
                .or(parse_number(text, ""))
                .map(|period_s| period_s / step_s - 1.0),
            Self::Frequency { step_s } => {
                parse_number(text, "Hz").map(|hz| (hz * step_s).recip() - 1.0)
            }
        };
        let most = if let Self::Code { most } = self { most } else { u8::MAX };
        let code = code.map(f64::round).filter(|code| (0.0..=most.into()).contains(code));
        code.map(|code| code as u8).ok_or_else(|| {
            format!("Write a {} from {} to {}.", self.name(), self.text(0), self.text(most))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The PCA9532's period is (PSC + 1)/152 s.
    const STEP_S: f64 = 1.0 / 152.0;

    const DUTY: Quantity = Quantity::Duty(DutyScale::top_bits(8));

    #[test]
    fn real_units_give_the_nearest_code() {
        let (period, frequency) =
            (Quantity::Period { step_s: STEP_S }, Quantity::Frequency { step_s: STEP_S });
        assert_eq!(["1 s", "1", "1000ms"].map(|text| period.parse(text)), [151; 3].map(Ok));
        assert_eq!(["2 Hz", "2,0hz"].map(|text| frequency.parse(text)), [75; 2].map(Ok));
        assert_eq!(["25 %", "100"].map(|text| DUTY.parse(text)), [64, 255].map(Ok));
    }

    #[test]
    fn a_duty_is_the_real_share_on_a_reversed_or_coarse_scale() {
        let reversed = Quantity::Duty(DutyScale::REVERSED);
        assert_eq!(["25 %", "100", "0"].map(|text| reversed.parse(text)), [0xC0, 0, 0xFF].map(Ok));
        assert_eq!(reversed.text(0xC0), percent(0.25));
        let coarse = Quantity::Duty(DutyScale::top_bits(4));
        assert_eq!((coarse.parse("30 %"), coarse.text(0xFF)), (Ok(0x50), percent(0.9375)));
    }

    #[test]
    fn a_number_must_fit_its_field() {
        let six_bits = Quantity::Code { most: 63 };
        assert_eq!(six_bits.parse("63"), Ok(63));
        assert_eq!(six_bits.parse("64"), Err("Write a code from 0 to 63.".into()));
    }

    #[test]
    fn a_comma_that_may_separate_thousands_is_refused() {
        let step_s = STEP_S;
        for quantity in [DUTY, Quantity::Period { step_s }, Quantity::Frequency { step_s }] {
            assert!(quantity.parse("1,000").unwrap_err().contains("thousands"), "{quantity:?}");
        }
    }

    #[test]
    fn a_value_out_of_reach_is_answered_with_the_range() {
        let refusal = Quantity::Period { step_s: STEP_S }.parse("2 s");
        assert_eq!(refusal, Err("Write a period from 6.579 ms to 1.684 s.".into()));
        assert!(
            ["0", "-1", "nan"]
                .iter()
                .all(|text| { Quantity::Frequency { step_s: STEP_S }.parse(text).is_err() })
        );
    }
}
