//! Names and numbers as they appear in drawings.

use sectorflow_formats::run::Run;

/// Makes any string inert as the text of an XML or HTML element.
///
/// XML cannot hold most control characters even as references, so they become
/// their visible symbols, such as `␀`.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '\0'..' ' => escaped.extend(char::from_u32(u32::from('␀') + u32::from(character))),
            '\u{7f}'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => {
                escaped.push(char::REPLACEMENT_CHARACTER)
            }
            _ => escaped.push(character),
        }
    }
    escaped
}

/// Cuts a name to at most `most` characters, so that it cannot cover the drawing.
pub(crate) fn shorten(name: &str, most: usize) -> String {
    if name.chars().count() <= most {
        return name.to_owned();
    }
    name.chars().take(most - 1).chain(['…']).collect()
}

/// Roughly how wide a text is drawn. The reader's font is unknown, so this errs on the wide side.
pub(crate) fn width(text: &str, size: f64) -> f64 {
    let share = |character: char| match character {
        ' ' | ',' | '.' | '·' | 'i' | 'l' | 't' | 'f' | 'r' | '/' => 0.34,
        'A'..='Z' | 'm' | 'w' => 0.74,
        '\u{2e80}'.. => 1.0,
        _ => 0.57,
    };
    text.chars().map(share).sum::<f64>() * size
}

/// A number for reading: about three digits of a fraction, and thousands set apart.
pub(crate) fn figure(value: f64) -> String {
    let size = value.abs();
    if size >= 1e12 || (size > 0.0 && size < 1e-4) {
        return format!("{value:.1e}");
    }
    let decimals = [100.0, 10.0, 0.1, 0.01, 0.001]
        .iter()
        .take_while(|&&limit| size < limit)
        .count();
    let digits = format!("{size:.decimals$}");
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let mut text = String::from(if value < 0.0 { "−" } else { "" });
    for (place, digit) in whole.char_indices() {
        if place > 0 && (whole.len() - place) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    match fraction.trim_end_matches('0') {
        "" => text,
        fraction => format!("{text}.{fraction}"),
    }
}

/// A number of ticks, in minutes if the run has a clock.
pub(crate) fn duration(run: &Run, ticks: f64) -> String {
    match run.tick_minutes {
        Some(minutes) => format!("{} min", figure(ticks * minutes)),
        None if ticks == 1.0 => "1 tick".to_owned(),
        None => format!("{} ticks", figure(ticks)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_about_three_digits() {
        let figures = [0.0, 0.0123, 5.586, -12.34, 999.9, 20029.0, 3e15].map(figure);
        assert_eq!(
            figures,
            ["0", "0.012", "5.59", "−12.3", "1,000", "20,029", "3.0e15"]
        );
    }
}
