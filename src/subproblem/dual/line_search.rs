//! The maximum of a concave function along a line, where the slope may fall in sudden steps.

/// The function at one length along the line.
#[derive(Debug, Clone, Copy)]
pub(super) struct Probe {
    pub length: f64,
    pub value: f64,
    pub slope: f64,
    /// Minus the second derivative; 0 if unknown.
    pub curvature: f64,
}

const MOST_PROBES: usize = 60;

pub(super) struct LineSearch {
    start: Probe,
    /// The maximum lies between the farthest rising probe and the nearest falling one.
    rising: Probe,
    falling: Option<Probe>,
    longest: f64,
    probes: usize,
    /// The bracket's width after each of the last three probes.
    widths: [f64; 3],
    giving_up: bool,
}

impl LineSearch {
    /// The first probe is at length 1, and none is beyond `longest`.
    pub(super) fn new(value: f64, slope: f64, longest: f64) -> Self {
        let start = Probe { length: 0.0, value, slope, curvature: 0.0 };
        Self {
            start,
            rising: start,
            falling: None,
            longest,
            probes: 0,
            widths: [f64::INFINITY; 3],
            giving_up: false,
        }
    }

    /// The next length to probe, or `None` to stay at this one.
    pub(super) fn next(&mut self, probe: Probe) -> Option<f64> {
        self.probes += 1;
        if self.giving_up || self.is_good(probe) {
            return None;
        }
        if probe.slope > 0.0 {
            self.rising = probe;
        } else {
            self.falling = Some(probe);
        }
        let newton = probe.length + probe.slope / probe.curvature;
        let Some(falling) = self.falling else {
            let farther = newton.max(3.0 * probe.length).min(30.0 * probe.length).min(self.longest);
            return (farther > probe.length && self.probes < MOST_PROBES).then_some(farther);
        };
        let rising = self.rising;
        let width = falling.length - rising.length;
        if self.probes >= MOST_PROBES || width <= 4.0 * f64::EPSILON * falling.length {
            self.giving_up = true;
            return (probe.length != rising.length).then_some(rising.length);
        }
        let is_slow = width > 0.5 * self.widths[0];
        self.widths = [self.widths[1], self.widths[2], width];
        // Newton's step suits a smooth stretch, and the crossing of the two tangents finds a kink.
        let fall = rising.slope - falling.slope;
        let crossing =
            rising.length + (falling.value - rising.value - falling.slope * width) / fall;
        let secant = rising.length + width * rising.slope / fall;
        let middle = match rising.length {
            0.0 => 0.1 * falling.length,
            near => (near * falling.length).sqrt(),
        };
        let inside = |length: &f64| !is_slow && rising.length < *length && *length < falling.length;
        Some([newton, crossing, secant].into_iter().find(inside).unwrap_or(middle))
    }

    fn is_good(&self, probe: Probe) -> bool {
        // Once Newton's step has missed, end near the maximum, where the next matrix sees the kink.
        let flat = if self.falling.is_some() { 0.02 } else { 0.25 };
        let rounding = 1e-12 * self.start.value.abs();
        let has_risen =
            probe.value >= self.start.value - rounding || probe.slope >= -1e-3 * self.start.slope;
        probe.slope.abs() <= flat * self.start.slope && has_risen
    }
}
