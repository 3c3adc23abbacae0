//! Cuts a factor's pattern into branches and a trunk, and works out where each update goes.

use super::Thin;
use super::part::{FILL, Part};
use crate::kernel::has_room;
use crate::subproblem::algebra::ordering::Ordering;
use crate::subproblem::algebra::tree::Cut;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::cholesky::SymbolicCholeskyRaw;

const NONE: u32 = u32::MAX;

/// The pattern of `L`. Each column begins with its pivot, and its next row is its parent in the tree.
#[derive(Clone, Copy)]
struct Fill<'a>(SymbolicSparseColMatRef<'a, u32>);

impl<'a> Fill<'a> {
    fn column(self, j: usize) -> &'a [u32] {
        self.0.row_idx_of_col_raw(j)
    }

    fn parent(self, j: usize) -> Option<usize> {
        self.column(j).get(1).map(|&parent| parent as usize)
    }

    /// The place of row `i` in column `j`.
    fn find(self, i: u32, j: usize) -> usize {
        self.column(j).partition_point(|&row| row < i)
    }

    fn updates(self, j: usize) -> usize {
        self.column(j).len() * (self.column(j).len() - 1) / 2
    }

    fn cut(self) -> Cut {
        let work = (0..self.0.ncols()).map(|j| self.column(j).len() + self.updates(j));
        Cut::new(work.collect(), |j| self.parent(j))
    }
}

/// Makes the parts, the trunk first.
struct Builder<'a> {
    fill: Fill<'a>,
    order: &'a [u32],
    /// The slope of each entry of `L`.
    sources: Vec<u32>,
    /// Each column's place in its own part, once that is made.
    local: Vec<u32>,
    is_in_trunk: Vec<bool>,
    /// The places that the trunk's unknowns and entries have in the branch being made.
    in_border: [Vec<u32>; 2],
}

/// The place in a border, which begins at `first`, of the trunk's `item`; a new one if it had none.
fn enlist(places: &mut [u32], border: &mut Vec<u32>, first: usize, item: u32) -> u32 {
    if places[item as usize] == NONE {
        places[item as usize] = (first + border.len()) as u32;
        border.push(item);
    }
    places[item as usize]
}

impl Builder<'_> {
    fn part(&mut self, columns: &[u32], trunk: &Part) -> Part {
        let (fill, all) = (self.fill, || columns.iter().map(|&j| j as usize));
        let mut part = Part { start: Vec::with_capacity(columns.len() + 1), ..Part::default() };
        part.start.push(0);
        for (place, j) in all().enumerate() {
            self.local[j] = place as u32;
            part.start.push(part.start[place] + fill.column(j).len() as u32);
        }
        let entries = part.start[columns.len()] as usize;
        part.rows.reserve_exact(entries);
        part.sources.reserve_exact(entries);
        part.targets.reserve_exact(all().map(|j| fill.updates(j)).sum());
        let [unknowns_in_border, entries_in_border] = &mut self.in_border;
        for (j, &end) in all().zip(&part.start[1..]) {
            let column = fill.column(j);
            part.sources.extend_from_slice(&self.sources[fill.0.col_range(j)]);
            part.rows.push(self.local[j]);
            for (a, i) in column.iter().map(|&i| i as usize).enumerate().skip(1) {
                let (local, is_border) = (self.local[i], self.is_in_trunk[i]);
                part.rows.push(match is_border {
                    true => enlist(unknowns_in_border, &mut part.border, columns.len(), local),
                    false => local,
                });
                let start = if is_border { &trunk.start } else { &part.start }[local as usize];
                for place in column[a..].iter().map(|&row| start + fill.find(row, i) as u32) {
                    let place = match is_border {
                        true => enlist(entries_in_border, &mut part.border_entries, entries, place),
                        false => place,
                    };
                    part.targets.push(place - end);
                }
            }
        }
        for (places, border) in self.in_border.iter_mut().zip([&part.border, &part.border_entries])
        {
            border.iter().for_each(|&item| places[item as usize] = NONE);
        }
        let border = part.border.iter().map(|&place| trunk.unknowns[place as usize]);
        part.unknowns = all().map(|j| self.order[j]).chain(border).collect();
        part.scale = vec![0.0; part.unknowns.len()];
        part.values = vec![0.0; entries + part.border_entries.len()];
        part
    }
}

impl Thin {
    /// `None` if its list of updates has no room.
    pub(in crate::subproblem::algebra) fn new(ordering: &Ordering) -> Option<Self> {
        let Ordering { order, work, fill, .. } = ordering;
        if !has_room(4.0 * work + 44.0 * fill + 108.0 * order.len() as f64) {
            return None;
        }
        let symbolic = ordering.by_columns().ok()?;
        let SymbolicCholeskyRaw::Simplicial(symbolic) = symbolic.raw() else {
            return None;
        };
        let (fill, size) = (Fill(symbolic.factor()), order.len());
        let mut sources = vec![FILL; symbolic.len_val()];
        for [i, j, slope] in ordering.entries() {
            sources[fill.0.col_range(j as usize).start + fill.find(i, j as usize)] = slope;
        }
        let Cut { branches, trunk: columns } = fill.cut();
        let (local, is_in_trunk) = (vec![0; size], vec![false; size]);
        let mut builder =
            Builder { fill, order, sources, local, is_in_trunk, in_border: Default::default() };
        let trunk = builder.part(&columns, &Part::default());
        columns.iter().for_each(|&j| builder.is_in_trunk[j as usize] = true);
        builder.in_border = [trunk.own(), trunk.rows.len()].map(|len| vec![NONE; len]);
        let branches = Vec::from_iter(branches.iter().map(|columns| builder.part(columns, &trunk)));

        let (mut places, mut len) = (builder.local, 0);
        for part in branches.iter().chain([&trunk]) {
            for (place, &unknown) in (len..).zip(&part.unknowns[..part.own()]) {
                places[unknown as usize] = place as u32;
            }
            len += part.unknowns.len();
        }
        let ordered = vec![0.0; len];
        Some(Self {
            branches,
            trunk,
            ordered,
            places,
            weights: Vec::new(),
            widest_term: 0,
            work: *work,
        })
    }
}
