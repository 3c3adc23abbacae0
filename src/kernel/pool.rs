//! The threads of a run: how many the job allows, and what becomes of them in a fork.

use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::Arc;

/// The spare address space for each thread. Its stack and the allocator's arena take an eighth of that.
const ADDRESS_SPACE_OF_A_THREAD: f64 = 5e8;

/// The threads that one process has started.
pub(super) struct Pool {
    /// `None` for the caller's thread alone.
    threads: Option<Arc<ThreadPool>>,
    process: u32,
}

impl Pool {
    /// `wanted` is the `threads` option.
    pub(super) fn start(wanted: usize, is_distributed: bool) -> Self {
        crate::platform::unpinned(|| Self::start_on_these_cores(wanted, is_distributed))
    }

    /// The caller's cores are counted, and the threads inherit them.
    fn start_on_these_cores(wanted: usize, is_distributed: bool) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let count = match (wanted, allowed(|name| std::env::var(name).ok())) {
            (0, Some(allowed)) => allowed.min(cores()),
            (0, None) if is_distributed => 1,
            (0, None) => cores(),
            _ => wanted,
        };
        let count =
            count.min((super::room::spare_address_space() / ADDRESS_SPACE_OF_A_THREAD) as usize);
        // Where threads cannot be had, one gives the same result.
        let builder = ThreadPoolBuilder::new().num_threads(count).thread_name(|_| "saoi".into());
        Self {
            threads: (count > 1).then(|| builder.build().ok().map(Arc::new)).flatten(),
            process: std::process::id(),
        }
    }

    /// The child of a fork has its parent's pool, but none of the threads.
    pub(super) fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }

    pub(super) fn threads(&self) -> Option<Arc<ThreadPool>> {
        self.threads.clone()
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        // Ending them would take locks that a thread of the parent may have held at the fork.
        if self.is_inherited() {
            std::mem::forget(self.threads.take());
        }
    }
}

/// The threads that the environment gives this process. OpenMP's variable may list one count for each level.
fn allowed(variable: impl Fn(&str) -> Option<String>) -> Option<usize> {
    let count =
        |name| variable(name)?.split(',').next()?.trim().parse().ok().filter(|&count| count > 0);
    ["OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK"].into_iter().find_map(count)
}

#[test]
fn openmp_has_the_first_word_and_nonsense_has_none() {
    let with = |openmp: &str, slurm: &str| {
        allowed(|name| Some(if name == "OMP_NUM_THREADS" { openmp } else { slurm }.into()))
    };
    assert_eq!(
        [with("4,2", "8"), with("", "8"), with("0", " 3"), with("many", "-1")],
        [Some(4), Some(8), Some(3), None]
    );
}
