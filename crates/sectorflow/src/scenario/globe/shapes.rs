//! The kinds of value that only real airspace has.

use sectorflow_formats::globe::{DateOrder, Timestamp};
use toml::de::DeValue;

use crate::scenario::shape::{AnyNumber, OneOf, Shape};

/// A date and time with an offset, in quotes or not.
pub(super) struct Instant;
/// An H3 index as a hex string.
pub(super) struct H3Index;
/// A number above 0.
pub(super) struct Positive;

pub(super) const DATE_ORDER: OneOf<'_, DateOrder> =
    OneOf(&[DateOrder::MonthFirst, DateOrder::DayFirst]);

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
