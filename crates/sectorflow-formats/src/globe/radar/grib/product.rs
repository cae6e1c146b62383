//! What a field of GRIB2 measures, and when it holds.

use std::fmt;

use grib::codetables::{CodeTable4_2, Lookup};
use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use super::message::{Field, number, signed};
use super::{damaged, unsupported};
use crate::Problem;

/// NOAA's names for the parameters that show storms, by discipline, category and number.
const ABBREVIATIONS: [(&str, [u8; 3]); 7] = [
    ("REFC", [0, 16, 5]),
    ("REFC", [0, 16, 196]),
    ("REFD", [0, 16, 4]),
    ("REFD", [0, 16, 195]),
    ("PRATE", [0, 1, 7]),
    ("APCP", [0, 1, 8]),
    ("PrecipRate", [209, 6, 1]),
];

/// A parameter on a surface. It displays as `0.1.7/1:0`, with `/period` after it for a sum or mean over time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Variable {
    parameter: [u8; 3],
    /// The kind of surface, and its height or pressure.
    surface: Option<(u8, f64)>,
    is_over_period: bool,
}

/// Where a template of section 4 has the time for which its field holds.
enum Validity {
    /// An observation holds at the reference time.
    Reference,
    Lead,
    /// The octet at which the end of the period starts.
    PeriodEnd(usize),
}

impl Validity {
    fn of(field: &Field<'_>) -> Result<Self, Problem> {
        Ok(match number(field.product, 8, 2)? {
            0..=7 | 15 => Self::Lead,
            8 => Self::PeriodEnd(35),
            9 => Self::PeriodEnd(48),
            10 => Self::PeriodEnd(36),
            11 => Self::PeriodEnd(38),
            12 => Self::PeriodEnd(37),
            20 | 30 | 31 => Self::Reference,
            template => return Err(unsupported("product", 4, template)),
        })
    }
}

impl Variable {
    pub(super) fn of(field: &Field<'_>) -> Result<Self, Problem> {
        let byte = |octet| number(field.product, octet, 1).map(|byte| byte as u8);
        // A template that cannot be read matters only if its field is chosen.
        let validity = Validity::of(field).unwrap_or(Validity::Reference);
        let surface = match validity {
            Validity::Reference => None,
            _ if byte(24)? == u8::MAX => Some((byte(23)?, 0.0)),
            _ => {
                let scale = libm::exp10(signed(field.product, 24, 1)? as f64);
                Some((byte(23)?, signed(field.product, 25, 4)? as f64 / scale))
            }
        };
        Ok(Self {
            parameter: [field.discipline, byte(10)?, byte(11)?],
            surface,
            is_over_period: matches!(validity, Validity::PeriodEnd(_)),
        })
    }

    /// Whether the name is the variable in full, its parameter's numbers, or NOAA's abbreviation.
    pub(super) fn is_named(self, name: &str) -> bool {
        let whole = self.to_string();
        whole == name
            || whole.split('/').next() == Some(name)
            || self
                .abbreviation()
                .is_some_and(|own| own.eq_ignore_ascii_case(name))
    }

    /// The variable, with its parameter's name if that is known.
    pub(super) fn describe(self) -> String {
        let [discipline, category, number] = self.parameter;
        let official = CodeTable4_2::new(discipline, category)
            .lookup(number.into())
            .to_string();
        let is_known = !["code '", "Reserved"]
            .iter()
            .any(|start| official.starts_with(start))
            && !official.is_empty();
        match self.abbreviation().or(is_known.then_some(&official)) {
            Some(name) => format!("\"{self}\" ({name})"),
            None => format!("\"{self}\""),
        }
    }

    /// Whether it is of rain or of radar, the categories that are worth listing first.
    pub(super) fn shows_storms(self) -> bool {
        self.abbreviation().is_some() || matches!(self.parameter, [0, 15 | 16, _])
    }

    fn abbreviation(self) -> Option<&'static str> {
        Some(
            ABBREVIATIONS
                .iter()
                .find(|(_, parameter)| *parameter == self.parameter)?
                .0,
        )
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [discipline, category, number] = self.parameter;
        write!(f, "{discipline}.{category}.{number}")?;
        if let Some((kind, value)) = self.surface {
            write!(f, "/{kind}:{value}")?;
        }
        f.write_str(if self.is_over_period { "/period" } else { "" })
    }
}

/// When the field holds, and its reference time. A sum or mean holds from the end of its period.
pub(super) fn times(field: &Field<'_>) -> Result<(Timestamp, Timestamp), Problem> {
    /// In code table 1.2: the reference time is already the one for which the forecast holds.
    const VERIFYING_TIME: u64 = 2;
    let reference = time_at(field.identification, 13)?;
    let valid = match Validity::of(field)? {
        Validity::PeriodEnd(octet) => time_at(field.product, octet)?,
        Validity::Lead if number(field.identification, 12, 1)? != VERIFYING_TIME => {
            let lead = signed(field.product, 19, 4)?;
            // Code table 4.4.
            let seconds = match number(field.product, 18, 1)? {
                _ if lead == 0 => 0,
                13 => 1,
                0 => 60,
                1 => 3600,
                10 => 3 * 3600,
                11 => 6 * 3600,
                12 => 12 * 3600,
                2 => 24 * 3600,
                _ => return Err(damaged("its lead time is not in days or a shorter unit")),
            };
            let valid = reference.checked_add(SignedDuration::from_secs(lead * seconds));
            valid.map_err(|_| damaged("its lead time is out of range"))?
        }
        Validity::Lead | Validity::Reference => reference,
    };
    Ok((valid, reference))
}

fn time_at(section: &[u8], octet: usize) -> Result<Timestamp, Problem> {
    let year = number(section, octet, 2)? as i16;
    let [.., month, day, hour, minute, second] = number(section, octet + 2, 5)?
        .to_be_bytes()
        .map(u8::cast_signed);
    let time = DateTime::new(year, month, day, hour, minute, second, 0);
    time.and_then(|time| Offset::UTC.to_timestamp(time))
        .map_err(|_| damaged("it gives a time that does not exist"))
}
