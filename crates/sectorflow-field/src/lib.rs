//! Potential fields and edge costs that steer flights round weather.
//!
//! These are Equations 2 to 6 of Vaidhun, Guo, Bian, Xiong and Das, "Priority-based
//! Multi-Flight Path Planning with Uncertain Sector Capacities", with their slips corrected.
//!
//! [`Potentials`] pairs an [`Attraction`] to the goal with a [`Repulsion`] from
//! obstacles. A [`Field`] sums the repulsion of all weather and traffic, which
//! flights have in common. A [`Surface`] adds the attraction of one goal, and is a
//! graph that the engine can search and repair, or a [`Scout`] search just once. A
//! [`CostModel`] prices single legs for a planner that also looks ahead in time.
//!
//! ```
//! use sectorflow_dstar::{PagedStore, Planner};
//! use sectorflow_field::{Field, Potentials};
//! use sectorflow_graph::{Grid, Network};
//! use sectorflow_weather::Frame;
//!
//! let grid = Grid::square(9, 9).build()?;
//! let (west, storm, east) = (grid.cell([0, 4])?, grid.cell([4, 4])?, grid.cell([8, 4])?);
//! let mut field = Field::new(Network::new(grid)?, Potentials::default());
//! let mut planner = Planner::new(PagedStore::new(), west, east);
//! assert!(planner.route(&field.surface(east)?)?.is_some_and(|route| route.contains(&storm)));
//!
//! field.set_weather(&Frame::new([(storm, 0.0)])?)?;
//! field.changed_edges().for_each(|(from, to)| planner.edge_changed(from, to));
//! field.clear_changes();
//! assert!(planner.route(&field.surface(east)?)?.is_some_and(|route| !route.contains(&storm)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attraction;
mod bucket_queue;
mod cell_list;
mod cell_state;
mod cost_model;
mod equations;
mod error;
mod field;
mod goal_cache;
mod kernels;
mod potentials;
mod repulsion;
mod scout;
mod surface;

pub use attraction::{Attraction, Quadratic, SquareRoot};
pub use cost_model::{CostModel, Distance, Leg, Risk};
pub use equations::{Equation5, Equation6};
pub use error::Error;
pub use field::Field;
pub use potentials::Potentials;
pub use repulsion::{Gaussian, Repulsion};
pub use scout::Scout;
pub use surface::Surface;
