use super::SUM_TOLERANCE;
use crate::Error;

/// The matrix `A_ij`: a cell's next state, given its influencer's present one.
///
/// State 0 is closed and state 1 is open. A row is the influencer's state, and
/// a column the cell's next state.
///
/// ```
/// use sectorflow_weather::Transition;
///
/// let matrix = Transition::new([[0.9, 0.1], [0.3, 0.7]])?;
/// assert_eq!(matrix.closed_chance(true), 0.9);
/// assert!(Transition::new([[0.9, 0.2], [0.3, 0.7]]).is_err());
/// # Ok::<(), sectorflow_weather::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(
        into = "crate::serialization::Rows",
        try_from = "crate::serialization::Rows"
    )
)]
pub struct Transition([[f64; 2]; 2]);

impl Transition {
    /// The matrix by which a cell copies its influencer.
    pub const IDENTITY: Self = Self([[1.0, 0.0], [0.0, 1.0]]);

    /// Checks a matrix.
    ///
    /// # Errors
    /// [`Error::Matrix`] unless each row holds chances that sum to 1, within 10⁻⁶.
    pub fn new(rows: [[f64; 2]; 2]) -> Result<Self, Error> {
        for row in rows {
            let in_range = row.iter().all(|chance| (0.0..=1.0).contains(chance));
            if !in_range || (row[0] + row[1] - 1.0).abs() > SUM_TOLERANCE {
                return Err(Error::Matrix { row });
            }
        }
        Ok(Self(rows))
    }

    /// The matrix with these chances of closing, after a closed and after an open influencer.
    pub(crate) fn from_closed_chances(chances: [f64; 2]) -> Result<Self, Error> {
        Self::new(chances.map(|chance| [chance, 1.0 - chance]))
    }

    /// The rows, that of a closed influencer first.
    pub fn rows(&self) -> [[f64; 2]; 2] {
        self.0
    }

    /// The chance that a cell is closed next, given its influencer's state.
    pub fn closed_chance(&self, influencer_closed: bool) -> f64 {
        self.0[usize::from(!influencer_closed)][0]
    }
}
