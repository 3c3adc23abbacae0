//! Once a run is set up, an iteration of the dual path allocates nothing.

use saoi::{Optimizer, Request};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller keeps the contract of `alloc`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of `dealloc`.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn later_iterations_allocate_nothing() {
    for (problem, rule) in [
        (saoi_problems::loads(40_000, 8), 4),
        (saoi_problems::beam(500), 4),
        (saoi_problems::cant5(), 1),
    ] {
        let mut optimizer =
            Optimizer::new(&problem.start, &problem.lower, &problem.upper, problem.m()).unwrap();
        optimizer
            .settings_mut()
            .apply(&format!("preset=legacy approx={rule} threads=1 outermax=8"))
            .unwrap();
        let (mut c, mut gradient, mut jacobian) =
            (vec![0.0; problem.m()], problem.start.clone(), vec![0.0; problem.jacobian_len()]);
        let mut late_calls = 0;
        loop {
            let is_late =
                optimizer.iteration().is_some_and(|figures| (3..7).contains(&figures.number));
            let before_ask = ALLOCATIONS.get();
            let request = optimizer.ask().unwrap();
            let in_ask = ALLOCATIONS.get() - before_ask;
            let f = problem.values(optimizer.x(), &mut c);
            problem.gradients(optimizer.x(), &mut gradient, &mut jacobian);
            let before_tell = ALLOCATIONS.get();
            match request {
                Request::Values => optimizer.tell_values(f, &c).unwrap(),
                Request::Gradients => optimizer.tell_gradients(&gradient, &jacobian).unwrap(),
                _ => break,
            }
            if is_late {
                assert_eq!(
                    [in_ask, ALLOCATIONS.get() - before_tell],
                    [0, 0],
                    "{}: {:?}",
                    problem.name,
                    optimizer.iteration()
                );
                late_calls += 1;
            }
        }
        assert_eq!(late_calls, 8);
    }
}
