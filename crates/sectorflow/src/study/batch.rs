use std::sync::{Mutex, PoisonError};

#[cfg(feature = "parallel")]
use rayon::prelude::*;

use crate::Error;

/// Does every job, and gives the results in the jobs' order. `progress` hears
/// how many are done after each, from one thread at a time.
pub(super) fn run_all<J: Sync, T: Send>(
    jobs: &[J],
    work: impl Fn(&J) -> Result<T, Error> + Sync,
    progress: impl FnMut(usize) + Send,
) -> Result<Vec<T>, Error> {
    let tally = Mutex::new((0, progress));
    // Runs differ widely in length, so idle threads must be able to take single jobs.
    #[cfg(feature = "parallel")]
    let jobs = jobs.par_iter().with_max_len(1);
    #[cfg(not(feature = "parallel"))]
    let jobs = jobs.iter();
    jobs.map(|job| {
        let result = work(job)?;
        let (done, progress) = &mut *tally.lock().unwrap_or_else(PoisonError::into_inner);
        *done += 1;
        progress(*done);
        Ok(result)
    })
    .collect()
}
