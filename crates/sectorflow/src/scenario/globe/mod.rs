//! The keys that read real data onto the globe: sector outlines, radar and schedules.

mod pattern;
pub(super) mod radar;
pub(super) mod schedule;
pub(super) mod sectors;

use sectorflow_formats::globe::{DateOrder, Geography, Zone};
use toml::de::DeValue;

use super::clock::Timing;
use super::error::Error;
use super::shape::{OneOf, Shape};
use super::table::Table;

const DATE_ORDER: OneOf<'_, DateOrder> = OneOf(&[DateOrder::MonthFirst, DateOrder::DayFirst]);

/// An airspace on the globe, with its clock.
#[derive(Clone, Debug)]
pub(super) struct Globe {
    pub(super) geography: Geography,
    pub(super) timing: Timing,
}

impl Globe {
    /// The scenario's globe, for a `key` of `table` that needs one.
    fn needed_by(table: &Table<'_>, key: &str, globe: Option<Self>) -> Result<Self, Error> {
        globe.ok_or_else(|| {
            table.needs(
                key,
                "an airspace of kind = \"h3\", or a network with lat and lon",
            )
        })
    }
}

/// The name of a time zone.
struct ZoneName;

impl Shape for ZoneName {
    type Value = Zone;

    fn expected(&self) -> String {
        "\"UTC\", \"local\" or an IANA time zone such as \"Europe/Oslo\"".to_owned()
    }

    fn read(&self, value: &DeValue<'_>) -> Option<Zone> {
        value.as_str()?.parse().ok()
    }
}
