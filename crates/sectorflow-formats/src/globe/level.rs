//! Flight levels as files spell them.

pub(super) const EXPECTED: &str =
    "a flight level in hundreds of feet, 0 or more, such as 245 or FL245";

/// `245`, `FL245`, `F245` or `24500 ft`; 0 for the ground, and infinity for `UNL`.
pub(super) fn parse(text: &str) -> Option<f64> {
    let text = text.trim().to_ascii_uppercase();
    let number = |digits: &str| {
        digits
            .trim()
            .parse()
            .ok()
            .filter(|level: &f64| level.is_finite())
    };
    let level = match &*text {
        "GND" | "SFC" => 0.0,
        "UNL" | "UNLTD" | "UNLIMITED" => f64::INFINITY,
        _ => match text.strip_suffix("FT") {
            Some(feet) => number(feet)? / 100.0,
            None => number(
                ["FL", "F"]
                    .iter()
                    .find_map(|mark| text.strip_prefix(mark))
                    .unwrap_or(&text),
            )?,
        },
    };
    (level >= 0.0).then_some(level)
}

/// What to say of a level that no aircraft reaches, as a height in feet would be.
pub(super) fn warning(highest: f64) -> Option<String> {
    (highest > 1000.0)
        .then(|| format!("a level of {highest} looks like feet, but is taken as hundreds of feet"))
}
