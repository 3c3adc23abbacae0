//! Bounds that are moved along with the point, as the callers of MMA move theirs.
//!
//! The methods take each variable's size and sign from its bounds, which such a window would change
//! at every step. So a window only limits the steps, and the bounds stay round it. A side of it
//! becomes a bound once the point lies on it, so a solution within the one is a solution within the other.

use super::Bounds;

/// A point within this share of the window's width of a side lies on it.
const TOUCHING: f64 = 1e-3;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Window {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Window {
    fn touches(&self, i: usize, side: f64, x: f64) -> bool {
        side.is_finite() && (x - side).abs() <= TOUCHING * (self.upper[i] - self.lower[i])
    }
}

impl Bounds {
    /// Widens the bounds to hold `window`. Says whether that frees `x` from one that it lay on.
    pub(crate) fn set_window(&mut self, window: Window, x: &[f64]) -> bool {
        let mut is_freed = false;
        for (i, &x) in x.iter().enumerate() {
            let widened = [self.lower[i].min(window.lower[i]), self.upper[i].max(window.upper[i])];
            for (side, widened) in [&mut self.lower[i], &mut self.upper[i]].into_iter().zip(widened)
            {
                is_freed |= *side != widened && window.touches(i, *side, x);
                *side = widened;
            }
        }
        if let Some(widest) = &mut self.untightened {
            for (i, (lower, upper)) in widest.lower.iter_mut().zip(&mut widest.upper).enumerate() {
                (*lower, *upper) = (lower.min(window.lower[i]), upper.max(window.upper[i]));
            }
        }
        self.window = Some(window);
        is_freed
    }

    /// Makes bounds of the window's sides that `x` lies on, and of those where there was none.
    /// Says whether any has changed.
    pub(crate) fn tighten_at(&mut self, x: &[f64]) -> bool {
        let Some(window) = &self.window else {
            return false;
        };
        self.untightened.get_or_insert_with(|| {
            Box::new(Self {
                lower: self.lower.clone(),
                upper: self.upper.clone(),
                ..Self::default()
            })
        });
        let mut has_changed = false;
        for (bounds, sides) in [(&mut self.lower, &window.lower), (&mut self.upper, &window.upper)]
        {
            for (i, (bound, &side)) in bounds.iter_mut().zip(sides).enumerate() {
                if *bound != side && (bound.is_infinite() || window.touches(i, side, x[i])) {
                    (*bound, has_changed) = (side, true);
                }
            }
        }
        has_changed
    }

    /// Makes bounds of the whole window. False if there is none.
    pub(crate) fn close_on_window(&mut self) -> bool {
        let window = self.window.take();
        self.untightened = None;
        window.map(|window| (self.lower, self.upper) = (window.lower, window.upper)).is_some()
    }

    /// The widest bounds since the caller began to move them, which say what kind a variable is.
    pub(crate) fn widest(&self) -> &Self {
        self.untightened.as_deref().unwrap_or(self)
    }

    /// The lower and upper limits that the caller last gave, which every new point keeps within.
    pub(crate) fn in_force(&self) -> [&[f64]; 2] {
        match &self.window {
            Some(window) => [&window.lower, &window.upper],
            None => [&self.lower, &self.upper],
        }
    }
}
