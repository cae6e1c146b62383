//! The kinds of value that a scenario's keys hold.

use std::fmt::Display;
use std::ops::RangeInclusive;

use sectorflow_formats::globe::Timestamp;
use toml::de::DeValue;

use super::error::alternatives;

/// How to read one kind of value.
pub(super) trait Shape {
    type Value;

    /// Words that finish the phrase "expected …".
    fn expected(&self) -> String;

    fn read(&self, value: &DeValue<'_>) -> Option<Self::Value>;
}

/// A string.
pub(super) struct Text;
/// The name of a node or a sector: text, or a whole number as tables of nodes often have.
pub(super) struct Name;
/// `true` or `false`.
pub(super) struct Switch;
/// A whole number in a range.
pub(super) struct Whole<T>(pub(super) RangeInclusive<T>);
/// Any number at all, for a parameter whose range another crate checks.
pub(super) struct AnyNumber;
/// A number in a range, which NaN never is.
pub(super) struct Number(pub(super) RangeInclusive<f64>);
/// A list of two values, and the words for it.
pub(super) struct Pair<S>(pub(super) S, pub(super) &'static str);
/// One of a few words.
pub(super) struct OneOf<'a, T>(pub(super) &'a [T]);
/// A date and time with an offset, in quotes or not.
pub(super) struct Instant;
/// An H3 index as a hex string.
pub(super) struct H3Index;
/// A number above 0.
pub(super) struct Positive;

/// A chance, or a share of something.
pub(super) const FRACTION: Number = Number(0.0..=1.0);
/// Any number but NaN and the infinities.
pub(super) const FINITE: Number = Number(f64::MIN..=f64::MAX);
/// Any count that fits 32 bits.
pub(super) const COUNT: Whole<u32> = Whole(0..=u32::MAX);
/// The coordinates of a grid's cell.
pub(super) const COORDINATES: Pair<Whole<i32>> = Pair(
    Whole(i32::MIN..=i32::MAX),
    "a cell as [x, y], in whole numbers",
);

impl Shape for Text {
    type Value = String;

    fn expected(&self) -> String {
        "text in quotes".to_owned()
    }

    fn read(&self, value: &DeValue<'_>) -> Option<String> {
        value.as_str().map(str::to_owned)
    }
}

impl Shape for Name {
    type Value = String;

    fn expected(&self) -> String {
        "a name in quotes".to_owned()
    }

    fn read(&self, value: &DeValue<'_>) -> Option<String> {
        let text = Text.read(value).filter(|text| !text.is_empty());
        text.or_else(|| integer(value).map(|whole| whole.to_string()))
    }
}

impl Shape for Switch {
    type Value = bool;

    fn expected(&self) -> String {
        "true or false".to_owned()
    }

    fn read(&self, value: &DeValue<'_>) -> Option<bool> {
        value.as_bool()
    }
}

fn integer(value: &DeValue<'_>) -> Option<i128> {
    let integer = value.as_integer()?;
    i128::from_str_radix(integer.as_str(), integer.radix()).ok()
}

impl<T: TryFrom<i128> + PartialOrd + Display> Shape for Whole<T> {
    type Value = T;

    fn expected(&self) -> String {
        format!("a whole number from {} to {}", self.0.start(), self.0.end())
    }

    fn read(&self, value: &DeValue<'_>) -> Option<T> {
        T::try_from(integer(value)?)
            .ok()
            .filter(|whole| self.0.contains(whole))
    }
}

impl Shape for AnyNumber {
    type Value = f64;

    fn expected(&self) -> String {
        "a number".to_owned()
    }

    fn read(&self, value: &DeValue<'_>) -> Option<f64> {
        match value {
            DeValue::Float(float) => float.as_str().parse().ok(),
            _ => integer(value).map(|whole| whole as f64),
        }
    }
}

impl Shape for Number {
    type Value = f64;

    fn expected(&self) -> String {
        match (*self.0.start(), *self.0.end()) {
            (f64::MIN, f64::MAX) => "a finite number".to_owned(),
            (least, f64::MAX) => format!("a finite number, {least} or more"),
            (least, most) => format!("a number from {least} to {most}"),
        }
    }

    fn read(&self, value: &DeValue<'_>) -> Option<f64> {
        AnyNumber
            .read(value)
            .filter(|number| self.0.contains(number))
    }
}

impl<S: Shape> Shape for Pair<S> {
    type Value = [S::Value; 2];

    fn expected(&self) -> String {
        self.1.to_owned()
    }

    fn read(&self, value: &DeValue<'_>) -> Option<Self::Value> {
        match &value.as_array()?[..] {
            [first, second] => Some([
                self.0.read(first.get_ref())?,
                self.0.read(second.get_ref())?,
            ]),
            _ => None,
        }
    }
}

impl<T: Copy + Display> Shape for OneOf<'_, T> {
    type Value = T;

    fn expected(&self) -> String {
        alternatives(self.0.iter().map(|word| format!("\"{word}\"")))
    }

    fn read(&self, value: &DeValue<'_>) -> Option<T> {
        let word = value.as_str()?;
        self.0
            .iter()
            .copied()
            .find(|choice| choice.to_string() == word)
    }
}

impl Shape for Instant {
    type Value = Timestamp;

    fn expected(&self) -> String {
        "a date and time with Z or an offset, such as 2024-05-31T06:00:00Z".to_owned()
    }

    fn read(&self, value: &DeValue<'_>) -> Option<Timestamp> {
        match value {
            DeValue::Datetime(time) => time.to_string().parse().ok(),
            _ => value.as_str()?.parse().ok(),
        }
    }
}

impl Shape for H3Index {
    type Value = u64;

    fn expected(&self) -> String {
        "a cell as an H3 index such as \"8426181ffffffff\", or as { lat = 41.0, lon = -99.0 }"
            .to_owned()
    }

    fn read(&self, value: &DeValue<'_>) -> Option<u64> {
        u64::from_str_radix(value.as_str()?, 16).ok()
    }
}

impl Shape for Positive {
    type Value = f64;

    fn expected(&self) -> String {
        "a number above 0".to_owned()
    }

    fn read(&self, value: &DeValue<'_>) -> Option<f64> {
        AnyNumber.read(value).filter(|&number| number > 0.0)
    }
}
