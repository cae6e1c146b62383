//! Radar and forecasts as GRIB2.

mod grid;
mod message;
mod packing;
mod product;

use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};

use grib::TemplateInfo;
use sectorflow_graph::CellId;

use self::grid::Grid;
use self::message::Field;
use self::product::Variable;
use super::values::{Coverage, ROUNDING, Scan, Settings, Tally};
use crate::Problem;
use crate::error::excerpt;

const REPACK: &str = "convert it with `grib_set -r -s packingType=grid_simple FILE out.grib2`";
const REGRID: &str =
    "put it on a grid of latitudes and longitudes, as `cdo remapnn,r1440x720 FILE out.grib2` does";

/// How many variables a message lists.
const LISTED: usize = 12;

/// What is kept from one file of a series to the next.
#[derive(Debug, Default)]
pub(super) struct Reader {
    variable: Option<Variable>,
    /// The last section 3, with its grid laid over the airspace.
    grid: Option<(Vec<u8>, Grid)>,
}

impl Reader {
    /// The file's fields of the one variable that the settings name, or that it has.
    pub(super) fn select<'a>(
        &mut self,
        bytes: &'a [u8],
        settings: &Settings,
    ) -> Result<Vec<Field<'a>>, Problem> {
        let fields = message::fields(bytes)?;
        let variables = fields
            .iter()
            .map(Variable::of)
            .collect::<Result<Vec<_>, _>>()?;
        let name = settings.variable.as_deref();
        let mut wanted = distinct(variables.iter().copied());
        if let Some(name) = name {
            // A name in full picks one variable, though it may start others.
            let is_exact = wanted.iter().any(|variable| variable.to_string() == name);
            wanted.retain(|variable| {
                if is_exact {
                    variable.to_string() == name
                } else {
                    variable.is_named(name)
                }
            });
        }
        let variable = match (&wanted[..], name) {
            (&[only], _) => only,
            ([], None) => return Err(damaged("it has no field")),
            ([], Some(name)) => {
                let cause = format!("the file has no variable {:?}", excerpt(name));
                return Err(Problem::syntax(
                    cause,
                    format!("one of {}", list(distinct(variables))),
                ));
            }
            _ => {
                let cause = format!("the file has {} variables to choose from", wanted.len());
                return Err(Problem::syntax(
                    cause,
                    format!("variable to be set to one of {}", list(wanted)),
                ));
            }
        };
        let first = *self.variable.get_or_insert(variable);
        if first != variable {
            let cause = format!("the file holds {}", variable.describe());
            return Err(Problem::syntax(
                cause,
                format!("{}, as in the files before it", first.describe()),
            ));
        }
        let fields = fields.into_iter().zip(variables);
        Ok(fields
            .filter_map(|(field, own)| (own == variable).then_some(field))
            .collect())
    }

    pub(super) fn scan(
        &mut self,
        field: &Field<'_>,
        settings: &Settings,
        tally: &mut Tally,
    ) -> Result<Scan, Problem> {
        let (valid, reference) = product::times(field)?;
        tally.remark(format!(
            "GRIB2, with values of {}",
            Variable::of(field)?.describe()
        ));
        // The crate's decoders index and unwrap by what the file says, and so can panic on a damaged one.
        let shares = panic::catch_unwind(AssertUnwindSafe(|| self.shares(field, settings, tally)));
        Ok(Scan {
            valid,
            issued: Some(reference),
            shares: shares.unwrap_or_else(|_| Err(damaged("a field cannot be unpacked")))?,
        })
    }

    fn shares(
        &mut self,
        field: &Field<'_>,
        settings: &Settings,
        tally: &mut Tally,
    ) -> Result<Vec<(CellId, f64)>, Problem> {
        let (_, grid) = match self.grid.take() {
            Some(known) if known.0 == field.grid => self.grid.insert(known),
            _ => self.grid.insert((
                field.grid.to_vec(),
                Grid::new(field.grid, &settings.geography)?,
            )),
        };
        let cells = settings.geography.cell_count();
        tally.coverage.resize(cells, Coverage::OffGrid);
        let mut shares = vec![1.0_f64; cells];
        let mut samples = &grid.samples[..];
        // Most points repeat the value before them, so its meaning is kept.
        let (mut last, mut share) = (f32::NAN.to_bits(), None);
        packing::unpack(field, grid.points, |point, value| {
            if value.to_bits() != last {
                // Raised by its rounding, so that a value which was packed as exactly a threshold reaches it.
                let raised = f64::from(value) + f64::from(value).abs() * ROUNDING / 2.0;
                (last, share) = (value.to_bits(), settings.share(raised));
                if share.is_some() {
                    tally.see(raised);
                }
            }
            let mut cut = |cell: usize| shares[cell] = shares[cell].min(share.unwrap_or(1.0));
            if share.is_some_and(|share| share < 1.0)
                && let Some(cell) = grid.cell_of(point)
            {
                cut(cell.index());
            }
            while let [sample, rest @ ..] = samples
                && sample.point == point
            {
                let coverage = &mut tally.coverage[sample.cell.index()];
                *coverage = share
                    .map_or(Coverage::NoData, |_| Coverage::Data)
                    .max(*coverage);
                if sample.stands_in {
                    cut(sample.cell.index());
                }
                samples = rest;
            }
        })?;
        let shares = (0..).map(CellId::new).zip(shares);
        Ok(shares.filter(|&(_, share)| share < 1.0).collect())
    }
}

fn distinct(variables: impl IntoIterator<Item = Variable>) -> Vec<Variable> {
    let mut variables = Vec::from_iter(variables);
    variables.sort_by_cached_key(|variable| (!variable.shows_storms(), variable.to_string()));
    variables.dedup();
    variables
}

fn list(variables: Vec<Variable>) -> String {
    let names = Vec::from_iter(
        variables
            .iter()
            .take(LISTED)
            .map(|variable| variable.describe()),
    );
    let more = if variables.len() > LISTED {
        ", …"
    } else {
        ""
    };
    format!("{}{more}", names.join(", "))
}

fn damaged(cause: impl Display) -> Problem {
    Problem::syntax(format!("the file is damaged: {cause}"), "GRIB2")
}

/// Names a template of a section, by its number and the manual's title for it.
fn unsupported(part: &str, section: u8, template: u64) -> Problem {
    let template = TemplateInfo(section, template as u16);
    let title = template
        .describe()
        .filter(|title| !title.is_empty() && !title.starts_with("code '"));
    let title = title.map(|title| format!(" ({title})")).unwrap_or_default();
    let remedy = match section {
        3 => REGRID,
        5 => REPACK,
        _ => "expected an observation or a forecast, at one time or over a period",
    };
    Problem::Format {
        format: format!("GRIB2 with a {part} that is not supported, template {template}{title}"),
        remedy: remedy.to_owned(),
    }
}
