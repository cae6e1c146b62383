//! What a radar value means for a cell, and what every format of radar is read with and into.

use jiff::Timestamp;
use sectorflow_graph::CellId;

use super::RadarReader;
use crate::globe::{Geography, Zone};

/// What producers write for no data, besides NaN and values past [`REAL`]. MRMS has -3 where no radar reaches.
const FILL_VALUES: [f64; 7] = [
    -3.0, 9999.0, 9999.9, 32_767.0, 65_535.0, 99_999.0, 999_999.0,
];

/// Past these are fill values such as -999, wgrib2's 9.999e20 and NetCDF's 9.97e36.
const REAL: std::ops::Range<f64> = -998.0..1e9;

/// How far a value may be from the one meant, as a share of it, once it has been a 32-bit float.
pub(super) const ROUNDING: f64 = 1e-6;

#[derive(Debug)]
pub(super) struct Settings {
    pub(super) reader: RadarReader,
    pub(super) geography: Geography,
    pub(super) variable: Option<String>,
    pub(super) zone: Option<Zone>,
    pub(super) fill_values: Vec<f64>,
}

/// One frame of one file.
#[derive(Debug)]
pub(super) struct Scan {
    pub(super) valid: Timestamp,
    /// When the forecast was made, if the file says.
    pub(super) issued: Option<Timestamp>,
    /// A cell may come many times. Its least share counts, which is that of its greatest value.
    pub(super) shares: Vec<(CellId, f64)>,
}

/// How much of the files so far was of use.
#[derive(Debug, Default)]
pub(super) struct Tally {
    /// How each file was read, without repeats.
    pub(super) remarks: Vec<String>,
    pub(super) greatest: Option<f64>,
    /// Rows of CSV: all, those that reach a cell, and those with no data.
    pub(super) rows: usize,
    pub(super) rows_inside: usize,
    pub(super) rows_without_data: usize,
    /// For each cell, what the grids of GRIB2 have at its centre. Empty until one is read.
    pub(super) coverage: Vec<Coverage>,
}

/// Over several frames, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(feature = "grib"), expect(dead_code))]
pub(super) enum Coverage {
    OffGrid,
    Data,
    NoData,
}

impl Settings {
    /// The share of a cell's capacity that a value leaves; `None` if it stands for no data.
    pub(super) fn share(&self, value: f64) -> Option<f64> {
        let is_near = |fill: &f64| (value - fill).abs() <= ROUNDING * fill.abs();
        if !REAL.contains(&value) || FILL_VALUES.iter().chain(&self.fill_values).any(is_near) {
            return None;
        }
        Some(match value {
            value if value >= self.reader.closed_at => 0.0,
            value if value >= self.reader.reduced_at => 0.5,
            _ => 1.0,
        })
    }
}

impl Tally {
    pub(super) fn remark(&mut self, remark: String) {
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    pub(super) fn see(&mut self, value: f64) {
        self.greatest = Some(self.greatest.map_or(value, |greatest| greatest.max(value)));
    }
}
