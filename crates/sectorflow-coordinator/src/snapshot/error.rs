/// Why a snapshot was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SnapshotError {
    /// The bytes do not begin as a snapshot does.
    #[error("this is not a sectorflow snapshot")]
    NotASnapshot,
    /// A later release wrote it.
    #[error(
        "the snapshot has format {found}, and this release reads up to {}",
        super::FORMAT
    )]
    NewerFormat {
        /// Its format.
        found: u32,
    },
    /// It has been cut short or changed.
    #[error("the snapshot is damaged: {fault}")]
    Damaged {
        /// What is wrong.
        fault: String,
    },
    /// The coordinator was not built as the one that saved it.
    #[error("the snapshot was saved with another {part}; build the coordinator as it was then")]
    Mismatch {
        /// What differs.
        part: &'static str,
    },
    /// The coordinator has played a tick.
    #[error("a snapshot can only be restored before the first tick")]
    AlreadyStarted,
}
