//! Numbers as spreadsheets format them.

/// What groups digits in threes and is never a decimal sign.
const SPACERS: [char; 4] = [' ', '\u{a0}', '\u{202f}', '\''];

/// A number that may have a decimal comma, a typeset minus, or thousands that cannot be taken for decimals.
pub(super) fn decimal(field: &str) -> Option<f64> {
    let field = field.replace('−', "-");
    let (whole, fraction) = field.rsplit_once([',', '.']).unwrap_or((&field, ""));
    // A sign that comes twice, as in 1,234,567, is not the decimal one.
    let is_repeated = field[whole.len()..]
        .chars()
        .next()
        .is_some_and(|sign| whole.contains(sign));
    let (whole, fraction) = if is_repeated {
        (&*field, "")
    } else {
        (whole, fraction)
    };
    let point = if fraction.is_empty() { "" } else { "." };
    format!(
        "{}{point}{fraction}",
        ungrouped(whole).as_deref().unwrap_or(whole)
    )
    .parse()
    .ok()
}

/// The digits of a whole number that is grouped in threes, such as `1,005`.
pub(crate) fn ungrouped(field: &str) -> Option<String> {
    let is_separator = |c: char| matches!(c, ',' | '.') || SPACERS.contains(&c);
    let (lead, rest) = field
        .trim_start_matches(['-', '−', '+'])
        .split_once(is_separator)?;
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let is_grouped = (1..=3).contains(&lead.len())
        && is_digits(lead)
        && !lead.starts_with('0')
        && rest
            .split(is_separator)
            .all(|group| group.len() == 3 && is_digits(group));
    is_grouped.then(|| field.replace(is_separator, ""))
}

/// Whether the field has one of these signs, once, where it could mark thousands as well as decimals.
pub(super) fn may_be_thousands(field: &str, signs: &[char]) -> bool {
    field.matches(signs).count() == 1 && ungrouped(field).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grouped_digits_are_read_and_stray_signs_are_not() {
        for field in [
            "-1234567.5",
            "−1.234.567,5",
            "-1,234,567.5",
            "-1\u{a0}234 567,50",
            "-1'234'567.5",
        ] {
            assert_eq!(decimal(field), Some(-1_234_567.5), "{field}");
        }
        assert_eq!(
            ["1,234,567", "1 234", "1,234", "2,5e3"].map(decimal),
            [1_234_567.0, 1234.0, 1.234, 2500.0].map(Some)
        );
        assert_eq!(["1,2,3", "1.5,2", "12 34", "", ","].map(decimal), [None; 5]);
    }
}
