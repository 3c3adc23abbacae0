//! The two bounds of one unknown, as an interior point method sees them.

/// The distances to the lower and the upper bound, and the forces with which those push back.
///
/// The distances are kept apart from the unknown, whose rounding would swamp a small one.
#[derive(Debug, Clone, Copy)]
pub(super) struct Barrier {
    pub gap: [f64; 2],
    pub push: [f64; 2],
}

/// How each gap changes with the unknown.
const SENSE: [f64; 2] = [1.0, -1.0];

impl Barrier {
    /// That of an unknown with no room to move.
    pub(super) const FIXED: Self = Self {
        gap: [1.0; 2],
        push: [0.0; 2],
    };

    /// On the central path, where each gap times its push is `level`.
    pub(super) fn central(gap: [f64; 2], level: f64) -> Self {
        let push = gap.map(|gap| level / gap);
        Self { gap, push }
    }

    #[inline]
    pub(super) fn is_fixed(&self) -> bool {
        self.push[0] == 0.0
    }

    /// What the bounds add to the Newton system's diagonal.
    #[inline]
    pub(super) fn stiffness(&self) -> f64 {
        if self.is_fixed() {
            return f64::INFINITY;
        }
        self.push[0] / self.gap[0] + self.push[1] / self.gap[1]
    }

    /// Mehrotra's aim for the two pushes, before the unknown moves: each product is to be `level`,
    /// less `weight` times the term of second order in the `predicted` change.
    #[inline]
    pub(super) fn aim(&self, level: f64, predicted: f64, weight: f64) -> [f64; 2] {
        if self.is_fixed() {
            return [0.0; 2];
        }
        [0, 1].map(|side| {
            let inverse = self.gap[side].recip();
            let widening = SENSE[side] * predicted * inverse;
            level * inverse + weight * widening * (1.0 + widening) * self.push[side]
        })
    }

    /// The changes of the gaps and of the pushes when the unknown changes so.
    #[inline]
    pub(super) fn response(&self, aim: [f64; 2], change: f64) -> Self {
        let gap = SENSE.map(|sense| sense * change);
        let push =
            [0, 1].map(|side| aim[side] - self.push[side] * (1.0 + gap[side] / self.gap[side]));
        Self { gap, push }
    }
}

/// What a direction does to all the barriers.
#[derive(Debug, Clone, Copy)]
pub(super) struct Outlook {
    /// The length at which a gap or a push would reach 0.
    pub longest: f64,
    /// The sum of the products of gap and push, as a polynomial in the length.
    products: [f64; 3],
}

impl Outlook {
    pub(super) const EMPTY: Self = Self {
        longest: 2.0,
        products: [0.0; 3],
    };

    #[inline]
    pub(super) fn take(&mut self, barrier: &Barrier, response: &Barrier) {
        for side in 0..2 {
            let (gap, push) = (barrier.gap[side], barrier.push[side]);
            let (widening, rise) = (response.gap[side], response.push[side]);
            for (value, change) in [(gap, widening), (push, rise)] {
                if value + self.longest * change < 0.0 {
                    self.longest = -value / change;
                }
            }
            self.products[0] += gap * push;
            self.products[1] += gap * rise + widening * push;
            self.products[2] += widening * rise;
        }
    }

    pub(super) fn products(&self, length: f64) -> f64 {
        self.products[0] + length * (self.products[1] + length * self.products[2])
    }
}
