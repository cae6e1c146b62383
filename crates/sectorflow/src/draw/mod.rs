//! Pictures, replay pages, exports and charts.
//!
//! This is the crate `sectorflow-draw`, which knows only the record of a run,
//! and [`Outlook`], which works out the paper's surfaces and plans for it to draw.

mod outlook;

pub use outlook::{Outlook, OutlookError};
pub use sectorflow_draw::*;
