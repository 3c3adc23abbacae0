//! The functions that have entries in one tile, each with its own totals.

use super::pattern::Pattern;
use super::shared_array::SharedArray;
use super::tiling::Stretch;
use std::ops::Range;

/// Gives each function, rising, with the totals of [`Pass::for_each`](super::Pass::for_each). Function
/// 0 is the objective, and function `1 + row` a row.
pub(crate) struct Functions<'a> {
    /// What is left of the present stretch, and of its totals.
    present: Range<usize>,
    present_totals: &'a mut [f64],
    later: &'a [Stretch],
    /// The pass's functions, and the first of their further pieces.
    visited: Range<usize>,
    first_further: usize,
    /// The totals of the first pieces and of the further ones.
    totals: [SharedArray<'a>; 2],
    each: usize,
}

/// Compressed rows whose entries in a tile follow each other. A loop over them has much less to do
/// for each row than one over [`Functions`], but runs in no vectors.
pub(crate) struct RowBlock<'a> {
    pub rows: Range<usize>,
    pub totals: &'a mut [f64],
    /// The entries outside this belong to other tiles.
    pub(super) within: Range<usize>,
}

impl RowBlock<'_> {
    /// The places of its entries among the matrix's values.
    #[inline(always)]
    pub(crate) fn entries(&self, pattern: &Pattern) -> Range<usize> {
        assert!(pattern.is_sparse(), "only compressed rows make runs");
        let start = pattern.parts().0;
        start[self.rows.start].max(self.within.start)..start[self.rows.end].min(self.within.end)
    }

    /// The places of each row's entries, counted from the run's first.
    #[inline(always)]
    pub(crate) fn spans<'p>(
        &self,
        pattern: &'p Pattern,
    ) -> impl Iterator<Item = Range<usize>> + use<'p> {
        let (all, mut first) = (self.entries(pattern), 0);
        pattern.parts().0[self.rows.start + 1..=self.rows.end].iter().map(move |&end| {
            let end = end.min(all.end) - all.start;
            std::mem::replace(&mut first, end)..end
        })
    }
}

#[inline(always)]
fn clip(stretch: &Stretch, visited: &Range<usize>) -> Range<usize> {
    let Range { start, end } = stretch.functions;
    visited.start.max(start as usize)..visited.end.min(end as usize)
}

impl<'a> Functions<'a> {
    /// All of these functions.
    #[inline(always)]
    pub(super) fn all(present: Range<usize>, present_totals: &'a mut [f64], each: usize) -> Self {
        let totals = [SharedArray::new(&mut []); 2];
        Self { present, present_totals, later: &[], visited: 0..0, first_further: 0, totals, each }
    }

    /// Clears their totals.
    ///
    /// # Safety
    /// Nothing else may reach the totals of these stretches.
    pub(super) unsafe fn of_stretches(
        later: &'a [Stretch],
        (visited, first_further): (Range<usize>, usize),
        totals: [SharedArray<'a>; 2],
        each: usize,
    ) -> Self {
        let all = || Self {
            present: 0..0,
            present_totals: &mut [],
            later,
            visited: visited.clone(),
            first_further,
            totals,
            each,
        };
        let mut cleared = all();
        while cleared.advance().is_some() {
            cleared.present_totals.fill(0.0);
        }
        all()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.present.is_empty() && self.later.is_empty()
    }

    /// The functions alone, for a loop that adds nothing to their totals.
    #[inline(always)]
    pub(crate) fn numbers(&self) -> impl Iterator<Item = usize> + Clone + use<'a> {
        let (mut present, mut later, visited) =
            (self.present.clone(), self.later.iter(), self.visited.clone());
        std::iter::from_fn(
            #[inline(always)]
            move || {
                while present.is_empty() {
                    present = clip(later.next()?, &visited);
                }
                present.next()
            },
        )
    }

    /// As `numbers`, for the rows.
    #[inline(always)]
    pub(crate) fn rows(&self) -> impl Iterator<Item = usize> + Clone + use<'a> {
        self.numbers().filter_map(|function| function.checked_sub(1))
    }

    /// The functions in runs. The pass must leave the objective out.
    #[inline(always)]
    pub(crate) fn runs(mut self) -> impl Iterator<Item = RowBlock<'a>> {
        std::iter::from_fn(move || {
            let within = if self.present.is_empty() { self.advance()? } else { 0..usize::MAX };
            let Range { start, end } = std::mem::take(&mut self.present);
            Some(RowBlock {
                rows: start - 1..end - 1,
                totals: std::mem::take(&mut self.present_totals),
                within,
            })
        })
    }

    /// Takes up the next stretch, and gives its entries.
    #[inline(always)]
    fn advance(&mut self) -> Option<Range<usize>> {
        let stretch = self.later.split_off_first()?;
        self.present = clip(stretch, &self.visited);
        let (totals, slot) = match stretch.further as usize {
            0 => (self.totals[0], self.present.start - self.visited.start),
            further => (self.totals[1], further - 1 - self.first_further),
        };
        // SAFETY: each piece has a slot of its own, which is this iterator's alone and is given once.
        self.present_totals =
            unsafe { totals.part(slot * self.each..(slot + self.present.len()) * self.each) };
        Some(stretch.entries.start as usize..stretch.entries.end as usize)
    }
}

impl<'a> Iterator for Functions<'a> {
    type Item = (usize, &'a mut [f64]);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        while self.present.is_empty() {
            self.advance()?;
        }
        Some((self.present.next()?, self.present_totals.split_off_mut(..self.each)?))
    }
}
