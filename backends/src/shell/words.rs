//! The words that a user types.

use ledbench_chips::Address;

/// Reads `128`, `0x80` or `0b1000_0000`.
pub fn parse_integer(text: &str) -> Option<u32> {
    let (digits, radix) = match text.as_bytes().trim_ascii() {
        [b'0', b'x' | b'X', digits @ ..] => (digits, 16),
        [b'0', b'b' | b'B', digits @ ..] => (digits, 2),
        digits => (digits, 10),
    };
    let mut digits =
        digits.iter().filter(|&&byte| byte != b'_').map(|&byte| char::from(byte).to_digit(radix));
    let first = digits.next()??;
    digits.try_fold(first, |sum, digit| sum.checked_mul(radix)?.checked_add(digit?))
}

/// As much of the user's text as is worth quoting back.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let printable = |c: char| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
    let cut = text.chars().nth(LONGEST).map(|_| '…');
    text.chars().take(LONGEST).map(printable).chain(cut).collect()
}

/// Checks a number that was read from `word` as a 7-bit address.
pub fn address_from(number: Option<u32>, word: &str) -> Result<Address, String> {
    let byte = number.and_then(|number| u8::try_from(number).ok());
    let refusal = || format!("`{}` is not an address: write 0x00 to 0x7F", excerpt(word));
    Address::new(byte.ok_or_else(refusal)?).map_err(|error| error.to_string())
}
