//! Sums over the ranks that share their memory: those of one machine, or of one job on it.

use super::ranks::Reduction;
use super::room::{shared_bytes, spare_address_space};
use super::team::Team;
use crate::platform;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The tables of a count-min sketch (Cormode and Muthukrishnan 2005), and their places for each rank.
/// A sum is too large only if other machines share its place in every table.
const TABLES: usize = 3;
const PLACES: usize = 16;

impl Team {
    /// The sum of each of the `own` numbers, which are not negative, over this rank's neighbours.
    pub(crate) fn sum_over_neighbours<const N: usize>(&mut self, own: [f64; N]) -> [f64; N] {
        match self.is_distributed() {
            true => self.sum_by_key(platform::memory_owner(), own),
            false => own,
        }
    }

    fn sum_by_key<const N: usize>(&mut self, key: impl Hash, own: [f64; N]) -> [f64; N] {
        let width = PLACES * (self.sum(1.0) as usize).max(1);
        let places: [usize; TABLES] = std::array::from_fn(|table| {
            let mut hasher = DefaultHasher::new();
            (table, &key).hash(&mut hasher);
            N * (table * width + hasher.finish() as usize % width)
        });
        let mut sketch = vec![0.0; N * TABLES * width];
        places.iter().for_each(|&place| sketch[place..][..N].copy_from_slice(&own));
        self.reduce(&mut sketch, Reduction::Sum);
        std::array::from_fn(|k| {
            places.iter().map(|place| sketch[place + k]).fold(f64::INFINITY, f64::min)
        })
    }

    /// How many times `each` bytes every rank has room for, beyond `first`, in this `share` of the spare memory.
    pub(crate) fn room_for(&mut self, each: f64, first: f64, share: f64) -> f64 {
        let own = (share * spare_address_space() - first) / each;
        let [taken, each, first] =
            self.sum_over_neighbours([platform::resident_bytes(), each, first]);
        -self.max(-own.min((share * (shared_bytes() - taken) - first) / each))
    }
}

#[test]
fn only_ranks_of_the_same_machine_are_summed() {
    use std::sync::{Arc, Barrier, Mutex};
    let machines = ["a", "b", "a", "c", "a", "b"];
    let meeting = Arc::new((Barrier::new(machines.len()), Mutex::new(Vec::<Vec<f64>>::new())));
    let ranks = machines.into_iter().zip(1..).map(|(machine, bytes)| {
        let meeting = meeting.clone();
        let sum = move |values: &mut [f64], _| {
            let (barrier, told) = &*meeting;
            told.lock().unwrap().push(values.to_vec());
            barrier.wait();
            let round = told.lock().unwrap()[..].last_chunk::<6>().unwrap().clone();
            (0..values.len()).for_each(|k| values[k] = round.iter().map(|own| own[k]).sum());
            barrier.wait();
            true
        };
        std::thread::spawn(move || {
            Team::new(Some(Box::new(sum))).sum_by_key(machine, [f64::from(bytes)])[0]
        })
    });
    let sums = Vec::from_iter(Vec::from_iter(ranks).into_iter().map(|rank| rank.join().unwrap()));
    assert_eq!(sums, [9.0, 8.0, 9.0, 4.0, 9.0, 8.0]);
}
