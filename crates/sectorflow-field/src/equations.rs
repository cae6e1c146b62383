//! The paper's edge costs as cost models.

use std::ptr;

use sectorflow_graph::{Length, Network};
use sectorflow_weather::Frame;

use crate::{CostModel, Error, Field, Leg, Potentials, Surface};

/// Charges any rise in total potential, in the field of the weather last observed.
///
/// A flight that has climbed into a storm crosses the rest of it for nothing,
/// which [`Equation6`] mends.
#[derive(Clone, Debug, Default)]
pub struct Equation5(LazyField);

/// As [`Equation5`], but the rise out of a closed cell is measured from its attraction alone.
///
/// ```
/// use sectorflow_field::{CostModel, Equation5, Equation6, Leg};
/// use sectorflow_graph::{CellId, Grid, Network};
/// use sectorflow_weather::Frame;
///
/// let network = Network::new(Grid::square(9, 1).build()?)?;
/// let [from, to, goal] = [3, 4, 8].map(CellId::new);
/// let storm = Frame::new([(from, 0.0), (to, 0.0)])?;
/// let (mut five, mut six) = (Equation5::default(), Equation6::default());
/// five.observe(&network, &storm)?;
/// six.observe(&network, &storm)?;
///
/// let through = Leg::new(from, to, goal, 1.0);
/// assert_eq!(five.surcharge(&through).to_f64(), 0.0);
/// assert!(six.surcharge(&through).to_f64() > 15.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Equation6(LazyField);

impl Equation5 {
    /// The model for these potentials.
    pub fn new(potentials: Potentials) -> Self {
        Self(LazyField {
            potentials,
            field: None,
        })
    }
}

impl Equation6 {
    /// The model for these potentials.
    pub fn new(potentials: Potentials) -> Self {
        Self(LazyField {
            potentials,
            field: None,
        })
    }
}

impl CostModel for Equation5 {
    fn observe(&mut self, network: &Network, frame: &Frame) -> Result<(), Error> {
        self.0.observe(network, frame)
    }

    fn surcharge(&self, leg: &Leg) -> Length {
        self.0.surface(leg).map_or(Length::ZERO, |surface| {
            surface.equation5(leg.from(), leg.to())
        })
    }

    fn prices_weather_only(&self) -> bool {
        true
    }
}

impl CostModel for Equation6 {
    fn observe(&mut self, network: &Network, frame: &Frame) -> Result<(), Error> {
        self.0.observe(network, frame)
    }

    fn surcharge(&self, leg: &Leg) -> Length {
        self.0.surface(leg).map_or(Length::ZERO, |surface| {
            surface.equation6(leg.from(), leg.to())
        })
    }

    fn prices_weather_only(&self) -> bool {
        true
    }
}

/// A field that is made when its network is first seen.
#[derive(Clone, Debug, Default)]
struct LazyField {
    potentials: Potentials,
    field: Option<Field>,
}

impl LazyField {
    fn observe(&mut self, network: &Network, frame: &Frame) -> Result<(), Error> {
        self.field
            .take_if(|field| !is_same(field.network(), network));
        let field = self
            .field
            .get_or_insert_with(|| Field::new(network.clone(), self.potentials.clone()));
        field.set_weather(frame)
    }

    #[inline]
    fn surface(&self, leg: &Leg) -> Option<Surface<'_>> {
        self.field.as_ref()?.surface(leg.goal()).ok()
    }
}

/// Whether one network is a clone of the other. The vtable tells apart airspaces that take no memory.
fn is_same(a: &Network, b: &Network) -> bool {
    ptr::eq(a.airspace(), b.airspace())
}
