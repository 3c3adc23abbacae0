//! Threads for work that is no pass over the variables.

use rayon::ThreadPool;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The items that make one job of a light loop.
pub(crate) const JOB: usize = 4096;

/// The threads that [`Team::workers`](super::Team::workers) lends, or the caller's alone.
///
/// The caller cuts the work into jobs by its sizes alone, so that the threads cannot change a bit.
#[derive(Debug, Default)]
pub(crate) struct Workers(pub(super) Option<Arc<ThreadPool>>);

impl Workers {
    /// Does the jobs, in any order.
    #[inline]
    pub(crate) fn each<J>(&self, jobs: impl Iterator<Item = J> + Send, run: impl Fn(J) + Sync) {
        let Some(pool) = &self.0 else {
            return jobs.for_each(run);
        };
        let jobs = Mutex::new(jobs);
        let work = || std::iter::from_fn(|| lock(&jobs).next()).for_each(&run);
        pool.install(|| on_threads(pool.current_num_threads(), &work));
    }

    /// As `each`, and joins the results. Their order must not matter, as with counts and maxima.
    #[inline]
    pub(crate) fn reduce<J, R: Copy + Default + Send>(
        &self,
        jobs: impl Iterator<Item = J> + Send,
        run: impl Fn(J) -> R + Sync,
        join: impl Fn(R, R) -> R + Sync,
    ) -> R {
        if self.0.is_none() {
            return jobs.map(run).fold(R::default(), join);
        }
        let total = Mutex::new(R::default());
        self.each(jobs, |job| {
            let (result, mut total) = (run(job), lock(&total));
            *total = join(*total, result);
        });
        *lock(&total)
    }

    /// Calls `run` with each item and the source's at its place.
    #[inline]
    pub(crate) fn update<T: Send, U: Sync>(
        &self,
        items: &mut [T],
        source: &[U],
        run: impl Fn(&mut T, &U) + Sync,
    ) {
        assert_eq!(items.len(), source.len());
        self.each(items.chunks_mut(JOB).zip(source.chunks(JOB)), |(items, source)| {
            items.iter_mut().zip(source).for_each(|(item, source)| run(item, source));
        });
    }

    pub(crate) fn copy(&self, items: &mut [f64], source: &[f64]) {
        assert_eq!(items.len(), source.len());
        // One long copy can go round the cache.
        let job = if self.0.is_some() { 16 * JOB } else { usize::MAX };
        self.each(items.chunks_mut(job).zip(source.chunks(job)), |(items, source)| {
            items.copy_from_slice(source)
        });
    }

    /// Whether `holds` for any job of the places below `len`.
    #[inline]
    pub(crate) fn any(&self, len: usize, holds: impl Fn(Range<usize>) -> bool + Sync) -> bool {
        let jobs = (0..len).step_by(JOB).map(|first| first..len.min(first + JOB));
        self.reduce(jobs, holds, |a, b| a | b)
    }

    /// Calls `run` with each item and its place.
    #[inline]
    pub(crate) fn fill<T: Send>(&self, items: &mut [T], run: impl Fn(usize, &mut T) + Sync) {
        self.each(items.chunks_mut(JOB).enumerate(), |(job, items)| {
            items.iter_mut().enumerate().for_each(|(k, item)| run(job * JOB + k, item));
        });
    }
}

/// A panic is passed on to the caller of the threads, so it needs no poison.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` so many times at once. Recursive halving allocates nothing.
fn on_threads(count: usize, work: &(dyn Fn() + Sync)) {
    if count <= 1 {
        return work();
    }
    rayon::join(|| on_threads(count / 2, work), || on_threads(count - count / 2, work));
}
