//! The `[field]` and `[coordinator]` tables.

use std::fmt;
use std::str::FromStr;

use sectorflow_coordinator::{
    Direct, Ground, Optimize, Paper, Policy, Priority, Progress, Reserve,
};
use sectorflow_field::{
    self as field, CostModel, Distance, Equation5, Equation6, Gaussian, Potentials, Risk,
    SquareRoot,
};
use sectorflow_weather::Forecast;

use super::error::{Error, Problem, alternatives};
use super::shape::{AnyNumber, Number, OneOf, Switch, Whole};
use super::table::Table;

/// The policies that a scenario can name.
///
/// ```
/// use sectorflow::scenario::PolicyKind;
///
/// assert_eq!("ground".parse::<PolicyKind>()?, PolicyKind::Ground);
/// let refusal = "air".parse::<PolicyKind>().unwrap_err().to_string();
/// assert_eq!(refusal, "found \"air\"; expected reserve, paper, ground, direct or optimize");
/// # Ok::<(), sectorflow::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PolicyKind {
    /// [`Reserve`], which keeps to capacity.
    #[default]
    Reserve,
    /// [`Paper`], the paper's Procedure 1.
    Paper,
    /// [`Ground`], a baseline that only delays take-off.
    Ground,
    /// [`Direct`], a baseline that ignores everything.
    Direct,
    /// [`Optimize`], which books for the least total cost.
    Optimize,
}

impl PolicyKind {
    /// Every policy.
    pub const ALL: &'static [Self] = &[
        Self::Reserve,
        Self::Paper,
        Self::Ground,
        Self::Direct,
        Self::Optimize,
    ];

    /// Its name in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reserve => "reserve",
            Self::Paper => "paper",
            Self::Ground => "ground",
            Self::Direct => "direct",
            Self::Optimize => "optimize",
        }
    }
}

impl fmt::Display for PolicyKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for PolicyKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|policy| policy.name() == name);
        found.copied().ok_or_else(|| {
            let (found, expected) = (format!("{name:?}"), alternatives(Self::ALL.iter()));
            Error::new(None, Problem::Value { found, expected })
        })
    }
}

/// How flights are to be ranked and routed.
#[derive(Clone, Debug)]
pub(super) struct Rules {
    pub(super) policy: PolicyKind,
    pub(super) priority: Priority,
    pub(super) attraction: SquareRoot,
    pub(super) repulsion: Gaussian,
    cost: Cost,
    swaps: bool,
    improve: u32,
    pub(super) effort: f64,
}

#[derive(Clone, Copy, Debug)]
enum Cost {
    Risk(Risk),
    Equation6,
    Equation5,
    Distance,
}

impl Cost {
    fn model(self, potentials: Potentials) -> Box<dyn CostModel> {
        match self {
            Self::Risk(risk) => Box::new(risk),
            Self::Equation6 => Box::new(Equation6::new(potentials)),
            Self::Equation5 => Box::new(Equation5::new(potentials)),
            Self::Distance => Box::new(Distance::new()),
        }
    }
}

impl Rules {
    pub(super) fn read(top: &Table<'_>) -> Result<Self, Error> {
        let (attraction, repulsion) = read_field(&top.table_or_empty("field")?)?;
        let table = top.table_or_empty("coordinator")?;
        table.only(&[
            "policy",
            "priority",
            "cost",
            "risk",
            "swaps",
            "improve",
            "effort",
            "air_cost",
            "max_air_delay",
            "max_air_delay_minutes",
            "alternates",
        ])?;
        let risk = table
            .optional("risk", AnyNumber)?
            .map_or(Ok(Risk::default()), Risk::new);
        let risk = risk.map_err(|error| blame(&table, error))?;
        let cost = match table.optional(
            "cost",
            OneOf(&["risk", "equation6", "equation5", "distance"]),
        )? {
            Some("equation6") => Cost::Equation6,
            Some("equation5") => Cost::Equation5,
            Some("distance") => Cost::Distance,
            _ => Cost::Risk(risk),
        };
        Ok(Self {
            policy: table
                .optional("policy", OneOf(PolicyKind::ALL))?
                .unwrap_or_default(),
            priority: table
                .optional("priority", OneOf(Priority::ALL))?
                .unwrap_or_default(),
            attraction,
            repulsion,
            cost,
            swaps: table.optional("swaps", Switch)?.unwrap_or(true),
            improve: table.optional("improve", Whole(0..=10_000))?.unwrap_or(0),
            effort: table.optional("effort", Number(0.0..=1e6))?.unwrap_or(1.0),
        })
    }

    /// The chosen policy. Only `reserve` and `optimize` plan on the forecast, and only the second reports.
    pub(super) fn policy(
        &self,
        forecast: Option<Box<dyn Forecast>>,
        report: impl FnMut(Progress) + Send + 'static,
    ) -> Box<dyn Policy> {
        let potentials = Potentials::default()
            .with_attraction(self.attraction)
            .with_repulsion(self.repulsion.clone());
        match self.policy {
            PolicyKind::Reserve => {
                let mut reserve = Reserve::new().swaps(self.swaps).improve(self.improve);
                if let Some(forecast) = forecast {
                    reserve = reserve.forecast(forecast);
                }
                Box::new(reserve.cost(self.cost.model(potentials)))
            }
            PolicyKind::Optimize => {
                let mut optimize = Optimize::new().swaps(self.swaps).effort(self.effort);
                if let Some(forecast) = forecast {
                    optimize = optimize.forecast(forecast);
                }
                Box::new(
                    optimize
                        .cost(self.cost.model(potentials))
                        .on_progress(report),
                )
            }
            PolicyKind::Paper => Box::new(Paper::new().potentials(potentials)),
            PolicyKind::Ground => Box::new(Ground::new()),
            PolicyKind::Direct => Box::new(Direct::new()),
        }
    }
}

fn read_field(table: &Table<'_>) -> Result<(SquareRoot, Gaussian), Error> {
    table.only(&["k_att", "k_rep", "sigma", "cutoff"])?;
    let number = |key, default| Ok(table.optional(key, AnyNumber)?.unwrap_or(default));
    let usual = Gaussian::default();
    let attraction = SquareRoot::new(number("k_att", SquareRoot::default().k_att())?);
    let repulsion = Gaussian::new(
        number("k_rep", usual.k_rep())?,
        number("sigma", usual.sigma())?,
        number("cutoff", usual.cutoff())?,
    );
    attraction
        .and_then(|attraction| Ok((attraction, repulsion?)))
        .map_err(|error| blame(table, error))
}

/// The field crate knows its parameters' ranges, and calls them as a scenario does.
fn blame(table: &Table<'_>, error: field::Error) -> Error {
    if let field::Error::Parameter { name, expected, .. } = error
        && let Some(entry) = table.get(name)
    {
        return entry.unexpected(expected);
    }
    table.refused(error)
}
