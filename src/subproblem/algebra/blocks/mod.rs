//! The `L D L'` factor for compressed rows that fill in. It is made of dense blocks: supernodes, or
//! columns that share their rows.
//!
//! faer finds the blocks, does their dense algebra and solves with them. Its own factorisation takes
//! them one at a time, and on threads would not keep its bits. Here each block takes the updates of
//! the earlier ones in a fixed order (Ng and Peyton 1993), so any that are ready can go to the threads.

mod block;
mod layout;

use super::{Breakdown, Factor, Rows, dot};
use crate::kernel::{Crew, fit};
use crate::problem::LowRank;
use block::{Factorisation, Work};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::LdltRef;
use faer::{Conj, MatMut, Par};
use layout::Layout;
use std::sync::{Mutex, OnceLock};

#[derive(Debug)]
pub(super) struct Blocks {
    layout: Layout,
    /// The blocks one after another, each column by column with `D` on its diagonal.
    values: Vec<f64>,
    /// Work space, for as many threads as have asked for it at once.
    spare: Mutex<Vec<Work>>,
    /// The scale in the order of elimination, or right sides in that order.
    ordered: [Vec<f64>; 2],
}

impl Blocks {
    /// Multiplies each column of the first work array by the inverse.
    fn substitute(&mut self) {
        let (symbolic, size) = (&self.layout.symbolic, self.layout.order.len());
        let width = self.ordered[0].len() / size;
        let mut scratch = MemBuffer::new(symbolic.solve_in_place_scratch::<f64>(width, Par::Seq));
        LdltRef::new(symbolic, &self.values).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(&mut self.ordered[0], size, width),
            Par::Seq,
            MemStack::new(&mut scratch),
        );
    }
}

/// Sets `ordered` to the scaled `vector`, which may lack its last entries.
fn gather(crew: &Crew, order: &[u32], scale: &[f64], vector: &[f64], ordered: &mut [f64]) {
    crew.update(ordered, order, |entry, &k| {
        *entry = vector.get(k as usize).map_or(0.0, |entry| entry * scale[k as usize]);
    });
}

impl Factor for Blocks {
    fn factor(&mut self, crew: &Crew, rows: &Rows, scale: &[f64]) -> Result<(), Breakdown> {
        let Self { layout, values, spare, ordered: [_, ordered] } = self;
        fit(ordered, scale.len());
        crew.update(ordered, &layout.order, |entry, &k| *entry = scale[k as usize]);
        let mut rest = &mut values[..];
        let mut waiting = Vec::from_iter(layout.sizes().map(|len| rest.split_off_mut(..len)));
        let done = vec![OnceLock::new(); waiting.len()];
        let factorisation =
            Factorisation { layout, slopes: &rows.slopes, scale: ordered, done: &done, spare };
        for (number, wave) in layout.waves.iter().enumerate() {
            // The blocks of the branches are small, and the branches many.
            let helpers = if number == 0 { &Crew::default() } else { crew };
            let mut take = |&block: &u32| Some((block as usize, waiting[block as usize].take()?));
            let jobs = wave.iter().map(|job| Vec::from_iter(job.iter().filter_map(&mut take)));
            let fails = |job: Vec<_>| {
                job.into_iter()
                    .any(|(block, values)| factorisation.eliminate(helpers, block, values).is_err())
            };
            if crew.reduce(jobs, fails, |a, b| a | b) {
                return Err(Breakdown);
            }
        }
        Ok(())
    }

    fn work(&self, _: &Rows) -> f64 {
        self.layout.work
    }

    fn solve(&mut self, crew: &Crew, scale: &[f64], vector: &mut [f64]) {
        fit(&mut self.ordered[0], vector.len());
        gather(crew, &self.layout.order, scale, vector, &mut self.ordered[0]);
        self.substitute();
        for (entry, &k) in self.ordered[0].iter().zip(&self.layout.order) {
            vector[k as usize] = scale[k as usize] * entry;
        }
    }

    /// The solves are whole, but share the cost of each block.
    fn project(
        &mut self,
        crew: &Crew,
        scale: &[f64],
        term: &LowRank,
        mut sum: MatMut<'_, f64>,
    ) -> bool {
        let size = scale.len();
        fit(&mut self.ordered[0], size * term.len());
        for (column, (_, vector)) in self.ordered[0].chunks_exact_mut(size).zip(term.vectors()) {
            gather(crew, &self.layout.order, scale, vector, column);
        }
        self.substitute();
        let [solved, scaled] = &mut self.ordered;
        for (a, (_, vector)) in term.vectors().enumerate() {
            gather(crew, &self.layout.order, scale, vector, scaled);
            for (b, column) in solved.chunks_exact(size).enumerate().take(a + 1) {
                sum[(a, b)] += dot(scaled, column);
            }
        }
        true
    }
}
