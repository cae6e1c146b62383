/// Why a study was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An ensemble's range holds no seed.
    #[error("the range {start}..{end} holds no seed; expected an end above the start")]
    NoSeeds {
        /// The first seed.
        start: u64,
        /// The seed after the last.
        end: u64,
    },
    /// An ensemble's range is too long for one report.
    #[error("the range holds {found} seeds; expected at most {limit}")]
    TooManySeeds {
        /// How many were asked for.
        found: u64,
        /// How many are allowed.
        limit: u64,
    },
    /// A search for the least peak has no capacity to try.
    #[error("capacities from {min} to {max} were asked for; expected 1 ≤ min ≤ max")]
    NoCapacities {
        /// The least capacity asked for.
        min: u32,
        /// The greatest.
        max: u32,
    },
    /// A fit was asked of weather that is not read from a file.
    #[error("there are no observed frames to fit; expected weather of the kind recorded or radar")]
    NoObservations,
}
