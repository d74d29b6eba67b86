//! What the values in a chip's registers say about its part.

use ledbench_chips::{Address, Part, Reg, Register, Role, Selector, Unmodelled};

use crate::registers::Values;
use crate::text::{either, joined};

/// How well `values` suit `part`; more is better. It is `None` if they rule the part out.
pub(crate) fn weight(part: &Part, values: &Values) -> Option<i64> {
    let mut weight = defaults_held(part, values) as i64;
    for (selector, is_high) in pins(part, values) {
        match (selector, is_high) {
            (Selector::On, true) => return None,
            // Something else may pull a free pin low, but an LED pulls it high.
            (Selector::Off, false) => weight -= 1,
            _ => {}
        }
    }
    Some(weight)
}

/// The selector and the level of each pin for which `values` has both.
fn pins(part: &Part, values: &Values) -> impl Iterator<Item = (Selector, bool)> {
    let inputs = part.registers().iter().filter(|own| matches!(own.role, Role::Input(_)));
    inputs.flat_map(move |input| {
        input.fields.iter().filter_map(move |field| {
            let (reg, bits) = part.selector_bits(field.channel?);
            let selector = part.selector(bits.get(values.get(reg)?));
            Some((selector, field.bits.is_set(values.get(input.address)?)))
        })
    })
}

/// Whether `value` is the power-up value of `register`. Zero is too common to count.
pub(super) fn is_telling_default(register: &Register, value: u8) -> bool {
    register.power_up != 0 && value & register.writable == register.power_up
}

/// The number of registers that hold a power-up value other than zero.
pub(super) fn defaults_held(part: &Part, values: &Values) -> usize {
    let is_held = |register: &&Register| {
        values.get(register.address).is_some_and(|value| is_telling_default(register, value))
    };
    part.registers().iter().filter(is_held).count()
}

/// Whether `part` has group addresses, and `values` has each as it is at power-up.
pub(super) fn holds_group_addresses(part: &Part, values: &Values) -> bool {
    let is_held = |own: &Register| values.get(own.address) == Some(own.power_up | own.fixed);
    part.all_call_address().is_some() && part.group_calls().all(|(_, register)| is_held(register))
}

/// Each part whose software reset is at `address`.
pub(crate) fn parts_reset_at(address: Address) -> impl Iterator<Item = &'static Part> {
    let is_reset = move |part: &&Part| part.resets_at(address);
    Part::all().iter().filter(is_reset)
}

/// Each part that holds `address` as a Sub Call or All Call address at power-up.
pub(crate) fn parts_grouped_at(address: Address) -> impl Iterator<Item = &'static Part> {
    let holds_it = move |own: &Register| Address::from_shifted(own.power_up | own.fixed) == address;
    Part::all().iter().filter(move |part| part.group_calls().any(|(_, own)| holds_it(own)))
}

/// Whether `address` is some part's All Call address at power-up.
pub(crate) fn is_all_call(address: Address) -> bool {
    Part::all().iter().any(|part| part.all_call_address() == Some(address))
}

/// The registers by which `relative` is known, with their values. All Call is the last.
pub(crate) fn sign_of(relative: &Unmodelled) -> Vec<(Reg, u8)> {
    let Some((first, values)) = relative.sign else { return Vec::new() };
    (first.get()..).map(Reg::new).zip(values).collect()
}

/// A sentence on each of `others`, which says how it differs from `part`.
pub(crate) fn contrasts(part: &Part, others: &[&Part]) -> String {
    let sentence = |other: &&Part| match &other.differences_from(part)[..] {
        [] => String::new(),
        differences => format!(" A {} {}.", other.name(), joined(differences)),
    };
    others.iter().map(sentence).collect()
}

/// The names of `parts`, to follow the word "a".
pub(crate) fn names(parts: &[&Part]) -> String {
    either(&Vec::from_iter(parts.iter().map(|part| part.name())))
}
