use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::Error;

/// Does every job, and gives the results in the jobs' order. `finished` gets those so far
/// whenever one more is added, from one thread at a time.
pub(super) fn run_all<J: Sync, T: Send>(
    jobs: &[J],
    work: impl Fn(&J) -> Result<T, Error> + Sync,
    finished: impl FnMut(&[T]) + Send,
) -> Result<Vec<T>, Error> {
    // Each worker takes the first job not yet taken. Rayon's own splitting would start
    // some at the middle of the list, and their results would have to wait.
    let next = AtomicUsize::new(0);
    let state = Mutex::new((Vec::with_capacity(jobs.len()), BTreeMap::new(), finished));
    let worker = |_| {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(job) = jobs.get(index) else {
                return Ok::<_, Error>(());
            };
            let result = work(job).inspect_err(|_| next.store(jobs.len(), Ordering::Relaxed))?;
            let (done, early, finished) =
                &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
            early.insert(index, result);
            while let Some(result) = early.remove(&done.len()) {
                done.push(result);
                finished(done);
            }
        }
    };
    #[cfg(feature = "parallel")]
    {
        use rayon::prelude::*;
        (0..rayon::current_num_threads())
            .into_par_iter()
            .try_for_each(worker)?;
    }
    #[cfg(not(feature = "parallel"))]
    worker(0)?;
    Ok(state.into_inner().unwrap_or_else(PoisonError::into_inner).0)
}
