//! The tuned constants of `preset=auto`, each with its reason. A rule stays only while switching it
//! off makes a benchmark worse. `w` is a variable's size, and a radius is in units of `w`.

pub(crate) mod scale {
    /// A range beyond this multiple of the start's size, and of 1, only stands in for no bounds.
    pub(crate) const WIDE: f64 = 1e3;
    /// A start below this share of the largest entry, and of 1, is a 0 that rounding has spoilt.
    pub(crate) const AS_ZERO: f64 = 1e-8;
    /// A variable lags if this share of its steepest slope remains at the end.
    pub(crate) const REMAINING: f64 = 0.1;
    /// Its size is then multiplied by this, so that a few tries span all usual units,
    pub(crate) const GROWTH: f64 = 100.0;
    /// but not without end, since the objective may be unbounded.
    pub(crate) const LARGEST_GUESS: f64 = 1e8;
    /// Guesses that keep a step from meeting the equalities grow by this factor, up to this size,
    pub(crate) const WIDENING: f64 = 10.0;
    pub(crate) const WIDEST_GUESS: f64 = 1e4;
    /// as long as each time the share of the violation that the step removes grows by this, or doubles.
    pub(crate) const WORTH_WIDENING: f64 = 0.01;
}

pub(crate) mod models {
    /// The powers `p` stay within ± this; steeper ones come from a slope that is about to change sign.
    pub(crate) const LARGEST_POWER: f64 = 5.0;
    /// The weight of a point against the next newer one, which tells more of the iterate's surroundings.
    pub(crate) const AGEING: f64 = 0.7;
    /// An equality has no safe side. A curvature that only stands in for products of variables, such as
    /// stiffness times displacement, makes each step miss the row, so there a curved model must fit well.
    pub(crate) const DOUBT_OF_LINEAR_EQUALITY: f64 = 0.1;
    /// A score this small is proof enough of a model, if the values have gone into it.
    pub(crate) const EXACT: f64 = 1e-7;
    /// The response's `k` stays within this, over `sum |g w|`, lest its exponential swamp the model.
    pub(crate) const STRONGEST_RESPONSE: f64 = 10.0;
    /// Its slope stays above this share of the iterate's, so that it can be inverted.
    pub(crate) const LEAST_SLOPE: f64 = 1e-3;
    /// The share of itself that a positive variable may lose in one expansion of a power. Newton's step
    /// would overshoot towards the pole, and then creep back by half its value at a time.
    pub(crate) const LARGEST_FALL: f64 = 0.5;
    /// The least curvature in the scaled variables, as a share of the objective's scale. It keeps a
    /// linear program strictly convex, and is too small to shorten a step.
    pub(crate) const LEAST_CURVATURE: f64 = 1e-8;
}

pub(crate) mod densities {
    /// A density's lower bound is at most this share of its upper one, and it is void up to there.
    pub(crate) const VOID: f64 = 0.01;
    /// A variable with a larger upper bound is a size, as of a bar, and is better served by powers.
    pub(crate) const LARGEST_UPPER: f64 = 1.0;
    /// A problem of densities has so many of them, since a mesh has,
    pub(crate) const FEWEST: f64 = 100.0;
    /// and they are this share of its free variables.
    pub(crate) const MAJORITY: f64 = 0.9;
    /// This share of them starts above void; a start at 0 is that of a linear program.
    pub(crate) const FILLED: f64 = 0.05;
    /// It has at most so many equalities for each variable; more are a state equation.
    pub(crate) const EQUALITIES: f64 = 0.01;
    /// The share of its height above its lower bound that a density may lose in a step. At that
    /// bound a penalised density has no slope, and could never come back.
    pub(crate) const LARGEST_FALL: f64 = 0.5;
    /// Within this share of its range it may reach the bound.
    pub(crate) const VANISHED: f64 = 1e-12;
    /// The steps in which the layout forms. Each pair of numbers below is for those, and for later ones.
    pub(crate) const OPENING: u32 = 10;
    /// The share of its range that a density may move in a step; the first is usual with MMA.
    pub(crate) const LARGEST_MOVE: [f64; 2] = [0.2, 0.3];
    /// The factor on the stride after a step that was too short; MMA's asymptotes grow much as the first.
    pub(crate) const STRIDE_GROWTH: [f64; 2] = [1.15, 1.4];
    /// That after a step that was too long, and the limit on the stride and its inverse.
    pub(crate) const STRIDE_RETREAT: f64 = 0.6;
    pub(crate) const LONGEST_STRIDE: f64 = 1e6;
    /// The factor by which a radius below 1 recovers in each step.
    pub(crate) const RELAXATION: f64 = 1.5;
    /// The width that gives the curvature of MMA's first models, as a share of the range.
    pub(crate) const LEAST_WIDTH: f64 = 0.25;
    /// After the opening a width gains this times `t (1 - t)`, since what is left to do is at the grey edges.
    pub(crate) const GREY_WIDTH: f64 = 2.0;
    /// The share of the mean pull that every variable is taken to have, lest one in a void move for nothing.
    pub(crate) const LEAST_PULL: f64 = 0.1;
    /// The rows' mean pull counts as at most this multiple of the objective's; they balance at a solution.
    pub(crate) const HEAVIEST_ROWS: f64 = 2.0;
    /// A row's curvature is this multiple of that along the last step, so that most steps end within it,
    pub(crate) const ROW_MARGIN: f64 = 1.3;
    /// and at most this multiple of its slopes over the widths.
    pub(crate) const LARGEST_ROW_SHARE: f64 = 100.0;
    /// The past points. Each costs five vectors and more, and a third gains next to nothing.
    pub(crate) const PAIRS: usize = 2;
    /// The multiple of its size that stands in for the range of a variable that is no density.
    pub(crate) const OTHERS_EXTENT: f64 = 2.5;
    /// Over a move below this share of its size, such a variable's slope has changed for other reasons.
    pub(crate) const LEAST_SECANT: f64 = 1e-3;
}

pub(crate) mod maximum {
    /// A change of `z` by its size changes its cost by this share: the solvers need some curvature.
    pub(crate) const PROXIMITY: f64 = 0.1;
    /// `z` may rise by this multiple of its size in a step, to meet the true constraints.
    pub(crate) const LARGEST_RISE: f64 = 1e3;
}

pub(crate) mod correction {
    /// The most past points. Each costs a solve with all rows in every subproblem.
    pub(crate) const MOST_POINTS: f64 = 10.0;
    /// Models that miss less than this share of the gradients' change gain nothing by a correction.
    pub(crate) const FAITHFUL: f64 = 1e-4;
    /// The values may change the newest pair's curvature by this share, which keeps its sign.
    pub(crate) const LARGEST_THETA: f64 = 0.7;
    /// The newest pairs that set the least of `B0`; one alone may lie along a flat valley.
    pub(crate) const WITNESSES: f64 = 3.0;
    /// `s_k.y_j` and `s_j.y_k` are equal for a quadratic. Their squared difference may be this share
    /// of the product of the two pairs' curvatures.
    pub(crate) const ASYMMETRY: f64 = 0.1;
    /// A pair keeps at least this share of its curvature; less would be mostly error.
    pub(crate) const LEAST_REST: f64 = 1e-2;
}

pub(crate) mod refit {
    /// The newest points that `B` is fitted to; older ones lie too far off to tell of the iterate.
    pub(crate) const POINTS: usize = 8;
    /// Beyond so many variables they say too little of it.
    pub(crate) const MOST_VARIABLES: f64 = 80.0;
    /// The lengths over which the curvature may change, in distances of the newest point.
    pub(crate) const LENGTHS: [f64; 4] = [1.0, 4.0, 16.0, 64.0];
    /// The curvature in any direction changes by a factor within these, which keeps `B` positive definite.
    pub(crate) const FACTORS: [f64; 2] = [0.2, 10.0];
    /// A smaller change is not worth a vector in every subproblem.
    pub(crate) const LEAST_CHANGE: f64 = 1e-3;
}

pub(crate) mod row_errors {
    /// A few points determine too little of larger problems, and of rows that curve in more variables.
    pub(crate) const MOST_VARIABLES: f64 = 30.0;
    pub(crate) const MOST_CURVED: usize = 20;
    /// A row is fitted to so many points more than it has curved variables, and to at most so many.
    pub(crate) const SPARE_POINTS: usize = 3;
    pub(crate) const MOST_POINTS: usize = 8;
    /// The radii over which its curvature may change. The last stands for a quadratic.
    pub(crate) const LENGTHS: [f64; 3] = [1.0, 10.0, 1e3];
}

pub(crate) mod elastic {
    /// A row may be violated at this multiple of its price: above nearly all true multipliers, and
    /// low enough that a subproblem with no feasible point stays well conditioned.
    pub(crate) const FIRST_COST: f64 = 1e3;
    /// The cost at which a step gives no feasibility away. The multipliers of a discretised
    /// differential equation grow with the mesh, and pass the first cost at a few thousand rows.
    pub(crate) const FIRM_COST: f64 = 1e6;
    /// A step is solved again at that if it leaves more than this share of the penalty, or with
    /// equalities all of it (their linear models mislead a step that is forced to meet them),
    pub(crate) const LEFT: f64 = 0.5;
    /// by more than this share of the objective's change, which is more than rounding.
    pub(crate) const SOLD: f64 = 1e-3;
    /// The factor by which the cost rises when the objective holds back feasibility,
    pub(crate) const STIFFENING: f64 = 1e3;
    /// until the objective is lost in the rounding of the rows' terms.
    pub(crate) const LARGEST_COST: f64 = 1e9;
    /// The objective's scale falls by at most this factor a step, as its slope may vanish at any point.
    pub(crate) const FADING: f64 = 0.1;
    /// Multipliers that move by more than this share make the correction out of date.
    pub(crate) const DRIFT: f64 = 0.1;
    /// The factor by which the correction's multipliers may grow from one step to the next: large
    /// multipliers make large curvatures, and those larger multipliers.
    pub(crate) const WEIGHT_GROWTH: f64 = 3.0;
}

pub(crate) mod acceptance {
    /// The merit must beat the worst of so many iterates, which lets steps follow a curved row or valley.
    pub(crate) const MEMORY: usize = 4;
    /// A penalty is at least this multiple of its row's multiplier; above 1 the merit is exact.
    pub(crate) const MARGIN: f64 = 1.5;
    /// Left over from an infeasible subproblem, it is at most this multiple of what is needed now.
    pub(crate) const EXCESS: f64 = 30.0;
    /// The share of its promise that the first step must keep. It knows no curvature, and may fly
    /// over the minimum onto a plateau.
    pub(crate) const FIRST_RATIO: f64 = 0.25;
    /// Until a problem with equalities is first feasible, so many poor steps are taken all the same,
    pub(crate) const PARDONS: u32 = 6;
    /// unless their penalty and the objective's rise exceed this multiple of the last few penalties.
    pub(crate) const PARDONED_RISE: f64 = 10.0;
    /// Beyond this radius a step must not raise both the merit and the objective: that is no valley.
    pub(crate) const LONG: f64 = 0.3;
    /// Models that went by a point whose merit rose by this multiple of its size would be too stiff to move,
    pub(crate) const WILD: f64 = 1e4;
    /// so it is only retreated from, to this share of the step.
    pub(crate) const WILD_RETREAT: f64 = 0.05;
    /// With inexact gradients, a merit that rises by this multiple of its size is no mere disagreement.
    pub(crate) const DISASTROUS: f64 = 1.0;
    /// The step is then taken back, to this share: nothing is learnt from it, so the next has its direction.
    pub(crate) const DISASTER_RETREAT: f64 = 0.3;
    /// So many rejections halve the step, as the models learn from each; later ones cut it to a fifth.
    pub(crate) const GENTLE_REJECTIONS: u32 = 3;
    /// The shares of its promise below which a step shrinks the radius, and above which it may grow it.
    pub(crate) const POOR: f64 = 0.1;
    pub(crate) const GOOD: f64 = 0.5;
    /// The largest radius, which still reaches 1e20 in a few steps if the objective is unbounded.
    pub(crate) const LARGEST_RADIUS: f64 = 1e3;
    /// The shares of the objective's change and of its `sum |g x|` that its model may miss without
    /// casting doubt on the gradients,
    pub(crate) const SURPRISE: [f64; 2] = [0.05, 1e-5];
    /// over a step beyond this radius. Shorter ones are watched anyway.
    pub(crate) const SURPRISING_RADIUS: f64 = 0.01;
}

pub(crate) mod probes {
    /// The shares of the way back to the newest past point: one short enough for the slopes to
    /// bracket the change, and one to confirm a mismatch.
    pub(crate) const RETRACED: [f64; 2] = [0.01, 0.5];
    /// The shares by which the variables move in turn to look round a dead end. They differ, so that
    /// the step keeps no symmetry.
    pub(crate) const NEARBY: [f64; 2] = [0.01, -0.007];
}

pub(crate) mod stopping {
    /// A row counts as met within this share of its size, besides `feaslim`, which depends on units.
    pub(crate) const FEASIBILITY: f64 = 3e-8;
    /// The same for a row that has lost its slope, whose multiplier grows with every further step.
    pub(crate) const FLAT_FEASIBILITY: f64 = 1e-7;
    /// An objective near 0 is measured against this share of its descent so far.
    pub(crate) const NEAR_ZERO: f64 = 1e-7;
    /// That floor is at most this, since a far start makes the descent as large as it likes.
    pub(crate) const LARGEST_FLOOR: f64 = 0.01;
    /// A gain within this multiple of the Lagrangian's noise is hidden by it, or spent on safe margins.
    pub(crate) const HIDDEN_GAIN: f64 = 4.0;
    /// After so many iterations without a gain the proof is tried at each, and after so many the
    /// iterate is a dead end. Both are well above the memory of the merit and of the correction.
    pub(crate) const STALE_ITERATIONS: [u32; 2] = [15, 50];
    /// A gain is this share of the objective, the default `tolerance`;
    pub(crate) const STALE_GAIN: f64 = 1e-6;
    /// or near 0, of this share of its descent, which is not trusted beyond 1.
    pub(crate) const STALE_FLOOR: f64 = 0.01;
    /// The share of the merit's size that is rounding, with coded gradients and with differences,
    /// which vanish half a step away from where the values are least.
    pub(crate) const ROUNDING: [f64; 2] = [1e-14, 1e-10];
    /// The steps in a row that may promise no more than that.
    pub(crate) const PATIENCE: u32 = 8;
    /// The radius of a step that has vanished, at an infeasible iterate, where the last bit may
    /// matter, and at a feasible one,
    pub(crate) const LEAST_STEP: [f64; 2] = [1e-16, 1e-13];
    /// and that of a trust region which has.
    pub(crate) const LEAST_RADIUS: f64 = 1e-11;
    /// With inexact gradients, a step of this radius has vanished.
    pub(crate) const SETTLED: f64 = 1e-4;
    /// A step that removes less than this share of the violation may be held back by the objective,
    pub(crate) const HELD_BACK: f64 = 1e-3;
    /// and one that removes less than this, at the highest cost, is stuck.
    pub(crate) const STUCK: f64 = 1e-6;
    /// The fresh starts from a feasible dead end that may get no further.
    pub(crate) const MOST_RECOVERIES: u32 = 2;
    /// A step that promises a loss is planned anew in this share of its box, at most so often: the
    /// models are not convex, and their search has failed.
    pub(crate) const REPLANNING: (f64, u32) = (0.25, 3);
}
