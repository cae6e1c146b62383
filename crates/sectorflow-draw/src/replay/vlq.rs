//! Lists of whole numbers as base64 VLQ, the encoding of source maps. It is a third the size of JSON.

const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// Encodes each number as its difference from the one before, which is short where they change slowly.
pub(super) fn encode(numbers: impl IntoIterator<Item = impl Into<i64>>) -> String {
    let (mut text, mut before) = (String::new(), 0);
    for number in numbers.into_iter().map(Into::into) {
        let step = number - std::mem::replace(&mut before, number);
        // The sign is the lowest bit. Each digit has five bits, and a sixth if more follow.
        let mut rest = step.unsigned_abs() << 1 | u64::from(step < 0);
        while rest >= 32 {
            text.push(DIGITS[32 | rest as usize & 31].into());
            rest >>= 5;
        }
        text.push(DIGITS[rest as usize].into());
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn differences_are_written_as_in_source_maps() {
        assert_eq!(super::encode([0, 1, 0, 16, 139]), "ACDgB2H");
    }
}
