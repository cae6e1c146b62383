use sectorflow_draw::{self as draw, Surface};
use sectorflow_dstar::{PagedStore, Planner};
use sectorflow_field::{self as field, Field, Gaussian, Potentials, SquareRoot};
use sectorflow_formats::run::{Cell, Flight, Run};
use sectorflow_graph::{self as graph, Airspace as _, CellId};
use sectorflow_weather::{self as weather, Frame};

use crate::cell_names::CellNames;

/// A picture has fewer pixels across than this, so a wider grid's potential is sampled.
const SAMPLES_ACROSS: u32 = 1000;

/// Why an [`Outlook`] cannot be worked out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OutlookError {
    /// The run contradicts itself, or has no such tick, flight or cell.
    #[error(transparent)]
    Run(#[from] draw::Error),
    /// The run's airspace cannot be built.
    #[error(transparent)]
    Airspace(#[from] graph::Error),
    /// The run's weather is not valid.
    #[error(transparent)]
    Weather(#[from] weather::Error),
    /// The settings of the run's field are out of range, or a search failed.
    #[error(transparent)]
    Field(#[from] field::Error),
}

/// What the paper's policy sees at one tick of a run, as it decides the next.
///
/// A flight is repelled by that tick's weather, and by the cells that flights of
/// higher priority move to. Ranks are those at the start of the run.
///
/// ```
/// use sectorflow::Grid;
/// use sectorflow::draw::{Outlook, Picture};
/// use sectorflow::formats::run::{Airspace, Cell, Flight, Run};
///
/// let mut run = Run::new("paper", "slack", Airspace::Grid(Grid::square(5, 1).build()?));
/// run.flights.push(Flight::new("AB12", Cell::Grid([4, 0]), Cell::Grid([0, 0])));
///
/// let potential = Outlook::new(&run, 0)?.potential("AB12")?;
/// assert_eq!(potential.values()[4], (Cell::Grid([4, 0]), 2.0));
/// assert!(Picture::new(&run).surface(potential).to_svg()?.contains("Potential"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Outlook<'a> {
    run: &'a Run,
    tick: u32,
    cells: CellNames,
    field: Field,
}

impl<'a> Outlook<'a> {
    /// The outlook from a tick of a run.
    ///
    /// # Errors
    /// If the run is not valid, or has no such tick.
    pub fn new(run: &'a Run, tick: u32) -> Result<Self, OutlookError> {
        run.check().map_err(draw::Error::from)?;
        let last = run.last_tick();
        if tick > last {
            return Err(draw::Error::Tick { tick, last }.into());
        }
        let cells = CellNames::described_by(&run.airspace)?.ok_or(draw::Error::Airspace)?;
        let network = cells.compile()?;
        let settings = run.field;
        let repulsion = Gaussian::new(
            settings.k_rep,
            settings.sigma,
            settings.cutoff.unwrap_or(f64::INFINITY),
        )?;
        let potentials = Potentials::default()
            .with_attraction(SquareRoot::new(settings.k_att)?)
            .with_repulsion(repulsion);
        let mut field = Field::new(network, potentials);
        if let Some(frame) = run.weather.get(tick as usize) {
            let shares = frame
                .cells()
                .iter()
                .map(|&(cell, share)| Ok((cell_id(&cells, cell)?, share)));
            field.set_weather(&Frame::new(
                shares.collect::<Result<Vec<_>, OutlookError>>()?,
            )?)?;
        }
        Ok(Self {
            run,
            tick,
            cells,
            field,
        })
    }

    /// A flight's total potential (Equation 2) over the airspace: the paper's Figures 2 and 3.
    ///
    /// # Errors
    /// If the run has no such flight.
    pub fn potential(&mut self, id: &str) -> Result<Surface, OutlookError> {
        let flight = self.occupy_above(id)?;
        let surface = self
            .field
            .surface(cell_id(&self.cells, flight.destination)?)?;
        let cells = sample(&self.cells)
            .into_iter()
            .filter(|&cell| surface.network().contains(cell));
        let values = cells.map(|cell| (self.cells.name(cell), surface.total(cell).to_f64()));
        Ok(Surface::new(format!("Potential for {id}"), values))
    }

    /// A flight's `g` values, in the cells that a fresh D* Lite search reaches: the paper's Figure 4.
    ///
    /// The search is from where the flight is, or from its origin if it is not in the air.
    ///
    /// # Errors
    /// If the run has no such flight.
    pub fn cost_to_go(&mut self, id: &str) -> Result<Surface, OutlookError> {
        let flight = self.occupy_above(id)?;
        let start = cell_id(
            &self.cells,
            flight.position(self.tick).unwrap_or(flight.origin),
        )?;
        let explored = self
            .field
            .surface(cell_id(&self.cells, flight.destination)?)?
            .explore(start)?;
        let values = explored
            .into_iter()
            .map(|(cell, g)| (self.cells.name(cell), g.to_f64()));
        Ok(Surface::new(
            format!("g, the cost to the goal of {id}"),
            values,
        ))
    }

    /// For each flight in the air, the move it made next and a cheapest route on from there: the paper's Figure 5.
    ///
    /// # Errors
    /// If a search fails.
    pub fn plans(&mut self) -> Result<Vec<(&'a str, Vec<Cell>)>, OutlookError> {
        self.field.vacate_all();
        let mut plans = Vec::new();
        for (flight, next) in self.moves() {
            let (next, goal) = (
                cell_id(&self.cells, next)?,
                cell_id(&self.cells, flight.destination)?,
            );
            if flight.position(self.tick).is_some() {
                let mut planner = Planner::new(PagedStore::new(), next, goal);
                let route = planner
                    .route(&self.field.surface(goal)?)
                    .map_err(field::Error::from)?;
                let cells = route.into_iter().flatten();
                plans.push((
                    flight.id.as_str(),
                    cells.map(|&cell| self.cells.name(cell)).collect(),
                ));
            }
            self.field.occupy(next)?;
        }
        Ok(plans)
    }

    /// Where each flight is at the next tick, in order of priority.
    fn moves(&self) -> Vec<(&'a Flight, Cell)> {
        let flights = self.run.flights.iter();
        let mut moves: Vec<_> = flights
            .filter_map(|flight| Some((flight, flight.position(self.tick + 1)?)))
            .collect();
        moves.sort_by_key(|(flight, _)| flight.priority);
        moves
    }

    /// Makes obstacles of the flights that outrank one, and of no others.
    fn occupy_above(&mut self, id: &str) -> Result<&'a Flight, OutlookError> {
        let found = self.run.flights.iter().find(|flight| flight.id == id);
        let flight = found.ok_or_else(|| draw::Error::Flight(id.to_owned()))?;
        self.field.vacate_all();
        for (_, next) in self
            .moves()
            .into_iter()
            .take_while(|(other, _)| other.priority < flight.priority)
        {
            self.field.occupy(cell_id(&self.cells, next)?)?;
        }
        Ok(flight)
    }
}

/// The cells to draw a potential at.
fn sample(cells: &CellNames) -> Vec<CellId> {
    match cells {
        CellNames::H3(globe) => (0..globe.cell_count() as u32).map(CellId::new).collect(),
        CellNames::Network(nodes) => (0..nodes.cell_count() as u32).map(CellId::new).collect(),
        CellNames::Grid(grid) => {
            let (width, height) = (grid.width(), grid.height());
            let along = move |count| {
                (0..count).step_by((width.max(height) / SAMPLES_ACROSS).max(1) as usize)
            };
            along(height)
                .flat_map(|row| along(width).map(move |column| CellId::new(row * width + column)))
                .collect()
        }
    }
}

fn cell_id(cells: &CellNames, cell: Cell) -> Result<CellId, draw::Error> {
    cells.id(cell).ok_or(draw::Error::Cell(cell))
}
