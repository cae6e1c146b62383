//! The keys that read real data onto the globe: sector outlines, radar and schedules.

pub(super) mod radar;
pub(super) mod schedule;
pub(super) mod sectors;

use sectorflow_formats::globe::DateOrder;
use sectorflow_graph::H3Airspace;

use super::clock::Timing;
use super::error::Error;
use super::shape::OneOf;
use super::table::Table;

const DATE_ORDER: OneOf<'_, DateOrder> = OneOf(&[DateOrder::MonthFirst, DateOrder::DayFirst]);

/// An airspace on the globe, with its clock.
#[derive(Clone, Copy)]
pub(super) struct Globe<'a> {
    pub(super) airspace: &'a H3Airspace,
    pub(super) timing: Timing,
}

impl Globe<'_> {
    /// The scenario's globe, for a `key` of `table` that needs one.
    fn needed_by(table: &Table<'_>, key: &str, globe: Option<Self>) -> Result<Self, Error> {
        globe.ok_or_else(|| table.needs(key, "an airspace of kind = \"h3\""))
    }
}
