//! When to give the active set method up.

/// The unknowns on the wrong side must shrink by this factor an iteration, on the whole. At a slower
/// rate the interior point method is done sooner.
const LEAST_CONTRACTION: f64 = 0.6;
/// So few may fall behind that rate.
const FEW: f64 = 4.0;
/// The iterations in which their number may still grow.
const GRACE: usize = 2;

#[derive(Debug)]
pub(super) struct Patience {
    /// The iterations without progress that are still allowed.
    setbacks: usize,
    allowed: f64,
    fewest: usize,
}

impl Patience {
    pub(super) fn new(setbacks: usize) -> Self {
        Self { setbacks, allowed: 0.0, fewest: usize::MAX }
    }

    /// Whether to go on, with `wrong` unknowns changing sides, or with none and slow convergence.
    pub(super) fn lasts(&mut self, iteration: usize, wrong: usize, is_slow: bool) -> bool {
        self.allowed = match iteration {
            0 => return true,
            1..=GRACE => self.allowed.max(wrong as f64),
            _ => LEAST_CONTRACTION * self.allowed,
        };
        if is_slow || wrong >= self.fewest {
            let Some(left) = self.setbacks.checked_sub(1) else {
                return false;
            };
            self.setbacks = left;
        } else if wrong > 0 {
            self.fewest = wrong;
        }
        wrong as f64 <= self.allowed.max(FEW)
    }
}
