//! The violations of a table's limits at one design, and after each single move from there.

use super::offers::Offers;
use super::table::Table;
use crate::kernel::check_room;

const LANES: usize = 8;

/// Some of one variable's terms in one limit. They only rank moves, so single precision will do.
#[derive(Clone, Copy)]
struct Block {
    terms: [f32; LANES],
    /// The variable's term at the design, and the most that its move changes the limit by.
    present: f32,
    reach: f32,
    /// Its place among the `rises`.
    place: u32,
}

/// One variable's terms in one limit, and the first of their blocks.
#[derive(Clone, Copy)]
struct Entry<'a> {
    limit: usize,
    block: usize,
    terms: &'a [f64],
}

pub(super) struct Violations<'a> {
    table: &'a Table,
    offers: &'a Offers,
    /// Each limit's blocks by falling reach: for one that is met, only the first few matter.
    rows: Vec<Vec<Block>>,
    /// For each limit, the unit of its blocks.
    units: Vec<f64>,
    columns: Vec<Vec<Entry<'a>>>,
    /// `sum(terms) - room` for each limit.
    pub overs: Vec<f64>,
    /// What the move to each offer adds to the weighted violation, and where each variable's begin.
    rises: Vec<[f32; LANES]>,
    first: Vec<usize>,
}

impl<'a> Violations<'a> {
    pub(super) fn new(table: &'a Table, offers: &'a Offers) -> Self {
        let mut first = vec![0];
        (0..offers.variables())
            .for_each(|i| first.push(first[i] + offers.of(i).len().div_ceil(LANES)));
        let (mut rows, mut units, mut columns) =
            (Vec::new(), Vec::new(), vec![Vec::new(); offers.variables()]);
        for (j, limit) in table.limits.iter().enumerate() {
            check_room(200.0 * limit.terms.variables.len() as f64);
            let reach = |terms: &[f64]| {
                terms.iter().fold(f64::MIN, |most, &term| most.max(term))
                    - terms.iter().fold(f64::MAX, |least, &term| least.min(term))
            };
            let mut entries =
                Vec::from_iter(limit.terms.iter(offers).map(|(i, terms)| (reach(terms), i, terms)));
            entries.sort_by(|a, b| b.0.total_cmp(&a.0));
            let (unit, mut row) =
                (entries.first().map_or(1.0, |first| first.0).max(1e-200), Vec::new());
            for (reach, i, terms) in entries {
                columns[i].push(Entry { limit: j, block: row.len(), terms });
                row.extend(terms.chunks(LANES).zip(first[i] as u32..).map(|(terms, place)| {
                    Block {
                        terms: std::array::from_fn(|k| {
                            terms.get(k).map_or(0.0, |term| (term / unit) as f32)
                        }),
                        present: 0.0,
                        reach: (reach / unit) as f32,
                        place,
                    }
                }));
            }
            rows.push(row);
            units.push(unit);
        }
        let rises = vec![[0.0; LANES]; first[offers.variables()]];
        Self { table, offers, rows, units, columns, overs: Vec::new(), rises, first }
    }

    pub(super) fn go_to(&mut self, design: &[usize]) {
        let over = |limit: &super::table::Limit| limit.terms.at(self.offers, design) - limit.room;
        self.overs = self.table.limits.iter().map(over).collect();
        design.iter().enumerate().for_each(|(i, &offer)| self.make(i, [offer; 2]));
    }

    /// Each limit that the move of variable `i` between two offers changes, with its `over` before and after.
    pub(super) fn changes(
        &self,
        i: usize,
        ends: [usize; 2],
    ) -> impl Iterator<Item = (usize, f64, f64)> {
        let [from, to] = ends.map(|offer| offer - self.offers.of(i).start);
        self.columns[i].iter().map(move |&Entry { limit, terms, .. }| {
            (limit, self.overs[limit], self.overs[limit] + (terms[to] - terms[from]))
        })
    }

    pub(super) fn make(&mut self, i: usize, ends: [usize; 2]) {
        let [from, to] = ends.map(|offer| offer - self.offers.of(i).start);
        for &Entry { limit, block, terms } in &self.columns[i] {
            self.overs[limit] += terms[to] - terms[from];
            let present = (terms[to] / self.units[limit]) as f32;
            let blocks = &mut self.rows[limit][block..block + terms.len().div_ceil(LANES)];
            blocks.iter_mut().for_each(|block| block.present = present);
        }
    }

    /// Sets the [`rises`](Self::rises) for these `weights`, and gives the weighted violation. Both are in units of `scale`.
    pub(super) fn weigh(&mut self, weights: &[f64], scale: f64) -> f32 {
        self.rises.fill([0.0; LANES]);
        let mut total = 0.0;
        for (j, row) in self.rows.iter().enumerate() {
            let over = (self.overs[j] / self.units[j]).min(2.0) as f32;
            if over <= -1.0 {
                continue;
            }
            let (weight, before) =
                ((weights[j] * self.units[j] / scale).min(1e30) as f32, over.max(0.0));
            total += weight * before;
            for block in row.iter().take_while(|block| block.reach + over > 0.0) {
                let (rest, rises) = (over - block.present, &mut self.rises[block.place as usize]);
                *rises = std::array::from_fn(|k| {
                    let after = rest + block.terms[k];
                    rises[k] + weight * (if after > 0.0 { after } else { 0.0 } - before)
                });
            }
        }
        total
    }

    /// What the move to each of a variable's offers adds to the weighted violation.
    pub(super) fn rises(&self, i: usize) -> &[f32] {
        &self.rises[self.first[i]..].as_flattened()[..self.offers.of(i).len()]
    }
}
