//! The tuned constants and the rules of `preset=auto`, each with its reason. A rule stays only while
//! switching it off makes a benchmark worse. `w` is a variable's size, and a radius is in units of `w`.
//!
//! A build with the feature `tuning` takes other values from the environment, as in
//! `SAOI_TUNING="acceptance.MEMORY=1 densities.LARGEST_MOVE=0.2,0.2"`. Any other build has constants.

#[cfg(not(feature = "tuning"))]
mod fixed;
#[cfg(feature = "tuning")]
mod overrides;

#[cfg(not(feature = "tuning"))]
use fixed::tuned;
#[cfg(feature = "tuning")]
use overrides::tuned;

tuned! {
    scale {
        /// A range beyond this multiple of the start's size, and of 1, only stands in for no bounds.
        WIDE: f64 = 1e3;
        /// A lone wide range round a start at 0 is believed: it is that of a variable in small units.
        LONE_RANGE: bool = true;
        /// A start below this share of the largest entry, and of 1, is a 0 that rounding has spoilt.
        AS_ZERO: f64 = 1e-8;
        /// Guesses that keep a step from meeting the equalities grow by this factor, up to this size,
        WIDENING: f64 = 10.0;
        WIDEST_GUESS: f64 = 1e4;
        /// as long as each time the share of the violation that the step removes grows by this, or doubles.
        WORTH_WIDENING: f64 = 0.01;
    }

    models {
        /// The powers `p` stay within ± this; steeper ones come from a slope that is about to change sign.
        LARGEST_POWER: f64 = 5.0;
        /// The spherical model of an inequality has no negative curvature.
        CONVEX_SPHERES: bool = true;
        /// The weight of a point against the next newer one, which tells more of the iterate's surroundings.
        AGEING: f64 = 0.7;
        /// The factor on the score of the linear, spherical, secant, reciprocal, exponent and product
        /// models. A small curvature is a safer guess than none.
        DOUBTS: [f64; 6] = [2.0, 1.0, 1.4, 1.0, 1.4, 1.0];
        /// What each pays while there is one past point, whose gradient secant and exponent match by construction.
        HANDICAPS: [f64; 6] = [0.0, 0.0, 0.5, 0.0, 0.5, 0.02];
        /// A variable that hardly moved takes the mean power of the others.
        MEAN_EXCESS: bool = true;
        /// A row gets no spherical curvature in a variable that has moved and kept its slope.
        ROWS_KEEP_STRAIGHT: bool = true;
        /// An equality has no safe side. A curvature that only stands in for products of variables, such as
        /// stiffness times displacement, makes each step miss the row, so there a curved model must fit well.
        DOUBT_OF_LINEAR_EQUALITY: f64 = 0.1;
        /// A score this small is proof enough of a model, if the values have gone into it.
        EXACT: f64 = 1e-7;
        /// The response's `k` stays within this, over `sum |g w|`, lest its exponential swamp the model.
        STRONGEST_RESPONSE: f64 = 10.0;
        /// Its slope stays above this share of the iterate's, so that it can be inverted.
        LEAST_SLOPE: f64 = 1e-3;
        /// The share of itself that a positive variable may lose in one expansion of a power. Newton's step
        /// would overshoot towards the pole, and then creep back by half its value at a time.
        LARGEST_FALL: f64 = 0.5;
        /// The least curvature in the scaled variables, as a share of the objective's scale. It keeps a
        /// linear program strictly convex, and is too small to shorten a step.
        LEAST_CURVATURE: f64 = 1e-8;
    }

    catalogue {
        /// The default `tolerance` of the continuous solves. The steps of a catalogue are far coarser.
        TOLERANCE: f64 = 1e-3;
        /// The share of a limit after which the continuous solve gives way to the search.
        RELAXED: f64 = 0.6;
        /// The models are fitted to points that are this share apart in some catalogue variable.
        APART: f64 = 0.02;
        /// A variable is offered the values within so many places, and within so many if they are this share away.
        PLACES: [usize; 2] = [2, 5];
        NEAR: f64 = 0.3;
        /// The longest move of a continuous variable in a table, in its size.
        LADDER: f64 = 0.15;
        /// A row is left out if it is this multiple of the 2-norm of its largest terms away from its limit.
        REACH: f64 = 2.0;
        /// The share that a row's price has of the multiplier at which it pulls as hard as the objective.
        LEAST_PRICE: f64 = 0.3;
        /// The walks of one search, each from the best design so far, and their steps.
        RESTARTS: u32 = 5;
        MOVES: u32 = 400;
        /// In so many last steps of a walk, all weights double.
        QUENCH: u32 = 24;
        /// A step makes one more move for each so many variables.
        CROWD: usize = 50;
        /// A variable stays where it has been moved to for up to so many steps and one.
        FREEZE: usize = 5;
        /// The weight of a violated row grows by this share on average, and that of another falls by this factor.
        GROWTH: f64 = 0.3;
        EASING: f64 = 1.1;
        /// The first margin after a broken promise, and the step to the bolder ones once nothing is promised.
        FIRST_MARGIN: f64 = 0.1;
        BOLDNESS: f64 = 0.125;
        /// With each such step, a design may promise this share of the objective's last error less, as far as that error
        /// is above this share of the objective. It matters where the objective is not separable.
        DOUBT: [f64; 2] = [0.3, 0.01];
        /// A design is picked if it promises this share of the objective, and counts as a gain from this share on.
        LEAST_GAIN: f64 = 1e-5;
        GAIN: f64 = 1e-3;
        /// The search ends after so many analyses, or so many without a gain; twice as many until a design is feasible.
        BUDGET: u32 = 30;
        PATIENCE: u32 = 8;
        /// The analyses for one design's continuous variables that count towards those, and the most that it gets.
        POLISH: [u32; 2] = [8, 60];
    }

    local {
        /// The default `tolerance`. The iterates circle a solution, and a smaller gain takes thousands of them.
        TOLERANCE: f64 = 1e-3;
        /// A penalty is `kappa / U (F / (U min(m, n)) + OWN |lambda|)`, where `F` and `U` are what the objective and a
        /// constraint change by over the variables' sizes. `kappa` grows from the first to the second, by this factor:
        /// a stiff penalty slows the first steps, and a soft one leaves the last ones infeasible.
        KAPPA: [f64; 2] = [14.0, 200.0];
        GROWTH: f64 = 1.035;
        OWN: f64 = 0.3;
        /// The power by which `U` follows its latest measure.
        UNIT_RATE: f64 = 0.1;
        /// A multiplier moves this share of the way to its weight at first, and half as far after so many iterations.
        RATE: [f64; 2] = [0.4, 60.0];
        /// After a change, the iterations that the multipliers' rate and `kappa` go back to.
        AFTER_CHANGE: [u32; 2] = [30, 45];
        /// The limits are drawn in by this multiple of the means' overshoot, once that is below this share of `U`.
        MARGIN: f64 = 1.3;
        NEAR: f64 = 0.04;
        /// The share of the way that the margin of a group, and of an ordinary row, moves in one iteration.
        MARGIN_RATE: f64 = 0.15;
        ROW_MARGIN_RATE: f64 = 0.3;
        /// A group is evened out if a slack is above the first multiple of the typical scale, or that above the second
        /// multiple of the least. Stresses over one limit stay within 5 and 12.
        UNEVEN: [f64; 2] = [10.0, 30.0];
        /// A violation counts this share towards a constraint's scale, since unlike a slack it has no bound.
        SHARE_OF_VIOLATION: f64 = 0.2;
        /// The factor by which the largest scale may fall in one iteration.
        FORGETTING: f64 = 0.8;
        /// The weight of the newest iterate in the means, and the iterations between two analyses of the mean.
        AVERAGING: f64 = 0.2;
        PAUSE: u32 = 5;
        /// The pairs of the BFGS update, none of which is from the first so many steps, while the layout forms.
        PAIRS: usize = 6;
        OPENING: u32 = 10;
        /// The Newton steps towards the solution of a subproblem. More gain nothing.
        ROUNDS: u32 = 3;
        /// The diagonal has this share of the mean slope, and this multiple of what the pairs teach at this rate.
        FLOOR: f64 = 0.1;
        LEARNT: f64 = 30.0;
        LEARNING: f64 = 0.1;
        /// The share of that which outlasts an iteration at the longest stride.
        RETAINED: f64 = 0.5;
        /// The least, the first and the longest stride, and its factors after a poor step and a good one.
        STRIDES: [f64; 3] = [1e-5, 0.5, 4.0];
        STRIDE_FACTORS: [f64; 2] = [0.6, 1.2];
        /// The longest move of a density, in its range, and of another variable, in its size.
        MOVES: [f64; 2] = [0.12, 0.45];
        /// A density below this share of its range may go all the way to its bound.
        GONE: f64 = 1e-9;
        /// A variable without a range to go by is at least this share of the mean of such variables.
        SHARE_OF_TYPICAL: f64 = 1.0;
        /// An ordinary row is asked for at most this share of what the box allows, and its multiplier is at most this
        /// multiple of the one at which it pulls as hard as the objective and the groups.
        DEMAND: f64 = 0.3;
        COST: f64 = 1e3;
        /// The iterations without a gain after which the solve has settled, unless throughout their last third the
        /// slopes promise more than this share of the objective's size. With right gradients they promise under 0.03.
        PATIENCE: usize = 60;
        CREDIBLE: f64 = 0.15;
        /// It is infeasible if for so many iterations the weighted violation is this multiple of `F`, and a move can
        /// remove no more than this share of it.
        HOPELESS: usize = 10;
        DOMINANT: f64 = 1e3;
        REMOVABLE: f64 = 1.0;
        /// A stride below this shows that the values do not follow the gradients, which then prove nothing.
        TRUSTED_STRIDE: f64 = 1e-3;
    }

    densities {
        /// A density's lower bound is at most this share of its upper one, and it is void up to there.
        VOID: f64 = 0.01;
        /// A variable with a larger upper bound is a size, as of a bar, and is better served by powers.
        LARGEST_UPPER: f64 = 1.0;
        /// A problem of densities has so many of them, since a mesh has,
        FEWEST: f64 = 100.0;
        /// and they are this share of its free variables; each may have an angle beside it.
        MAJORITY: f64 = 0.4;
        /// This share of them starts above void; a start at 0 is that of a linear program.
        FILLED: f64 = 0.05;
        /// It has at most so many equalities for each variable; more are a state equation.
        EQUALITIES: f64 = 0.01;
        /// Separable models that explain the first step exactly take over, and finish in a few more.
        SEPARABLE_TAKES_OVER: bool = true;
        /// The share of its height above its lower bound that a density may lose in a step. At that
        /// bound a penalised density has no slope, and could never come back.
        LARGEST_FALL: f64 = 0.5;
        /// Within this share of its range it may reach the bound.
        VANISHED: f64 = 1e-12;
        /// The steps in which the layout forms. Each pair of numbers below is for those, and for later ones.
        OPENING: u32 = 10;
        /// The share of its range that a density may move in a step; the first is usual with MMA.
        LARGEST_MOVE: [f64; 2] = [0.2, 0.3];
        /// The factor on the stride after a step that was too short; MMA's asymptotes grow much as the first.
        STRIDE_GROWTH: [f64; 2] = [1.15, 1.4];
        /// That after a step that was too long, and the limit on the stride and its inverse.
        STRIDE_RETREAT: f64 = 0.6;
        LONGEST_STRIDE: f64 = 1e6;
        /// The factor by which a radius below 1 recovers in each step.
        RELAXATION: f64 = 1.5;
        /// The width that gives the curvature of MMA's first models, as a share of the range.
        LEAST_WIDTH: f64 = 0.25;
        /// After the opening a width gains this times `t (1 - t)`, since what is left to do is at the grey edges.
        GREY_WIDTH: f64 = 2.0;
        /// The share of the mean pull that every variable is taken to have, lest one in a void move for nothing.
        LEAST_PULL: f64 = 0.1;
        /// The rows' mean pull counts as at most this multiple of the objective's; they balance at a solution.
        HEAVIEST_ROWS: f64 = 2.0;
        /// A row's curvature is this multiple of that along the last step, so that most steps end within it. The
        /// second number holds where values are not compared, and so no step that overshoots is taken back.
        ROW_MARGIN: [f64; 2] = [1.3, 3.0];
        /// It is at most this multiple of its slopes over the widths.
        LARGEST_ROW_SHARE: f64 = 100.0;
        /// A row's curvature grows with the change of its slopes, which holds back the few that swing.
        MAGNITUDES: bool = true;
        /// After the opening, BFGS adds what the diagonal misses.
        BFGS: bool = true;
        /// The multiple of its size that stands in for the range of a variable that is no density.
        OTHERS_EXTENT: f64 = 2.5;
        /// Over a move below this share of its size, such a variable's slope has changed for other reasons.
        LEAST_SECANT: f64 = 1e-3;
    }

    shapes {
        /// A shape has at least so many free variables,
        FEWEST: f64 = 20.0;
        /// of which this share may be 0 or less. Sizes alone are better served by powers and long steps.
        NO_SIZES: f64 = 0.25;
        /// It has at least so many rows, and at most so many for each variable.
        ROWS: [f64; 2] = [1.0, 0.25];
        /// The share of its range that a variable may move at first, which keeps a member on its joints.
        FIRST_SHARE: f64 = 0.02;
        /// The factors on that after the variable has turned back, and after it has gone on; they are MMA's.
        TURNS: [f64; 2] = [0.7, 1.2];
        /// The least share. Shorter steps would be caught between the cells of the mesh.
        LEAST_SHARE: f64 = 0.003;
        /// A step that raises the merit by this share of the objective has broken a member, and is taken back.
        /// The models learn from it unless it multiplies the objective by the second number.
        BROKEN: [f64; 2] = [0.3, 100.0];
        /// A problem is smooth if the trapezoid rule misses its values by less than this share of the slopes,
        SMOOTH: f64 = 2e-3;
        /// in a running mean that gives the newest step this weight.
        FORGETTING: f64 = 0.2;
        /// The limits end after so many steps in any case, since the least share keeps a run from settling.
        MOST_STEPS: u32 = 200;
        /// A row that the box cannot meet aims at this share of what its slopes can gain there,
        EASING: f64 = 0.6;
        /// unless that is less than this share of its violation, which may then be at its least.
        LEAST_EASED: f64 = 0.01;
    }

    noise {
        /// Noise is measured only once a step promises less than this share of the objective. Larger
        /// mismatches come from steps that are too long. Each measurement that finds none lowers the share by the second factor.
        IN_THE_WAY: [f64; 2] = [1e-3, 1e-2];
    }

    maximum {
        /// A change of `z` by its size changes its cost by this share: the solvers need some curvature.
        PROXIMITY: f64 = 0.1;
        /// `z` may rise by this multiple of its size in a step, to meet the true constraints.
        LARGEST_RISE: f64 = 1e3;
    }

    correction {
        /// The most past points. Each costs a solve with all rows in every subproblem.
        MOST_POINTS: f64 = 10.0;
        /// Models that miss less than this share of the gradients' change gain nothing by a correction.
        FAITHFUL: f64 = 1e-4;
        /// The most points of a small problem. If it is ill-conditioned, BFGS must not forget a direction
        /// before it has seen them all.
        LONGEST_MEMORY: usize = 40;
        /// A large problem drops the points that add no direction.
        DROPS_DEPENDENT: bool = true;
        /// With no row in play, a term of more vectors than variables is replaced by its eigenvectors.
        COMPRESSES: bool = true;
        /// Without rows, `B0` is the diagonal that would have predicted the pairs best.
        CHOOSES_START: bool = true;
        /// An older pair of negative curvature is left out, since damping would make a flat direction of it.
        DROPS_OLD_NEGATIVE: bool = true;
        /// The values may change the newest pair's curvature by this share, which keeps its sign.
        LARGEST_THETA: f64 = 0.7;
        /// The newest pairs that set the least of `B0`; one alone may lie along a flat valley.
        AVERAGED_PAIRS: f64 = 3.0;
        /// `s_k.y_j` and `s_j.y_k` are equal for a quadratic. Their squared difference may be this share
        /// of the product of the two pairs' curvatures.
        ASYMMETRY: f64 = 0.1;
        /// A pair keeps at least this share of its curvature; less would be mostly error.
        LEAST_REST: f64 = 1e-2;
    }

    refit {
        /// The newest points that `B` is fitted to; older ones lie too far off to tell of the iterate.
        POINTS: usize = 8;
        /// Beyond so many variables they say too little of it.
        MOST_VARIABLES: f64 = 80.0;
        /// The lengths over which the curvature may change, in distances of the newest point.
        LENGTHS: [f64; 4] = [1.0, 4.0, 16.0, 64.0];
        /// The curvature in any direction changes by a factor within these, which keeps `B` positive definite.
        FACTORS: [f64; 2] = [0.2, 10.0];
        /// A smaller change is not worth a vector in every subproblem.
        LEAST_CHANGE: f64 = 1e-3;
    }

    row_errors {
        /// A few points determine too little of larger problems, and of rows that curve in more variables.
        MOST_VARIABLES: f64 = 30.0;
        MOST_CURVED: usize = 20;
        /// A row is fitted to so many points more than it has curved variables, and to at most so many.
        SPARE_POINTS: usize = 3;
        MOST_POINTS: usize = 8;
        /// The radii over which its curvature may change. The last stands for a quadratic.
        LENGTHS: [f64; 3] = [1.0, 10.0, 1e3];
    }

    elastic {
        /// A row may be violated at this multiple of its price: above nearly all true multipliers, and
        /// low enough that a subproblem with no feasible point stays well conditioned.
        FIRST_COST: f64 = 1e3;
        /// The cost at which a step gives no feasibility away. The multipliers of a discretised
        /// differential equation grow with the mesh, and pass the first cost at a few thousand rows.
        FIRM_COST: f64 = 1e6;
        /// That cost holds at the start, where no multiplier is known, and at a feasible iterate.
        FIRM_AT_START: bool = true;
        FIRM_IF_FEASIBLE: bool = true;
        /// A raised cost falls again while the multipliers are far below it.
        COST_FALLS: bool = true;
        /// The factor by which the cost rises when the objective holds back feasibility,
        STIFFENING: f64 = 1e3;
        /// until the objective is lost in the rounding of the rows' terms.
        LARGEST_COST: f64 = 1e9;
        /// Multipliers that move by more than this share make the correction out of date.
        DRIFT: f64 = 0.1;
        /// The factor by which the correction's multipliers may grow from one step to the next: large
        /// multipliers make large curvatures, and those larger multipliers.
        WEIGHT_GROWTH: f64 = 3.0;
        /// A row within `feaslim` that no step can or need bring closer aims at its present value.
        AT_REST: bool = true;
        /// Where rounding or noise alone can break `feaslim`, a row aims inside its limit.
        SAFE_SIDE: bool = true;
        /// Where the bounds alone stop the objective the multipliers are 0, and not any that a solver finds.
        NEEDS_NO_ROWS: bool = true;
    }

    acceptance {
        /// The merit must beat the worst of so many iterates, which lets steps follow a curved row or valley.
        MEMORY: usize = 4;
        /// A penalty is at least this multiple of its row's multiplier; above 1 the merit is exact.
        MARGIN: f64 = 1.5;
        /// Left over from an infeasible subproblem, it is at most this multiple of what is needed now.
        EXCESS: f64 = 30.0;
        /// The share of its promise that the first step must keep. It knows no curvature, and may fly
        /// over the minimum onto a plateau.
        FIRST_RATIO: f64 = 0.25;
        /// Until a problem with equalities is first feasible, so many poor steps are taken all the same,
        TOLERATED_STEPS: u32 = 6;
        /// unless their penalty and the objective's rise exceed this multiple of the last few penalties.
        TOLERATED_RISE: f64 = 10.0;
        /// Beyond this radius a step must not raise both the merit and the objective, as one along a valley does not.
        LONG: f64 = 0.3;
        /// Models that went by a point whose merit rose by this multiple of its size would be too stiff to move,
        WILD: f64 = 1e4;
        /// so it is only retreated from, to this share of the step.
        WILD_RETREAT: f64 = 0.05;
        /// With inexact gradients, a merit that rises by this multiple of its size is no mere disagreement.
        DISASTROUS: f64 = 1.0;
        /// The step is then taken back, to this share: nothing is learnt from it, so the next has its direction.
        DISASTER_RETREAT: f64 = 0.3;
        /// So many rejections halve the step, as the models learn from each; later ones cut it to this share.
        GENTLE_REJECTIONS: u32 = 3;
        LATE_RETREAT: f64 = 0.2;
        /// The shares of its promise below which a step shrinks the radius, and above which it may grow it.
        POOR: f64 = 0.1;
        GOOD: f64 = 0.5;
        /// The factor on the radius after a poor step.
        POOR_RETREAT: f64 = 0.5;
        /// That after a good one, and after one that kept its promise to a tenth and to a hundredth.
        GROWTH: [f64; 3] = [2.0, 4.0, 16.0];
        /// The largest radius, which still reaches 1e20 in a few steps if the objective is unbounded.
        LARGEST_RADIUS: f64 = 1e3;
        /// The shares of the objective's change and of its `sum |g x|` that its model may miss without
        /// casting doubt on the gradients,
        SURPRISE: [f64; 2] = [0.05, 1e-5];
        /// over a step beyond this radius. Shorter ones are watched anyway.
        SURPRISING_RADIUS: f64 = 0.01;
    }

    sequence {
        /// The most quadratic subproblems that minimise the models once.
        MOST_STEPS: usize = 8;
        /// The sequence ends once a step is below this share of the whole; Newton's next would be its square.
        ACCURACY: f64 = 1e-3;
        /// It also ends once a step adds less than this share to the merit's decrease. The second holds
        /// with many rows, and the third if the models also have a correction, and so are far less exact.
        LEAST_GAIN: [f64; 3] = [1e-4, 3e-3, 0.2];
        /// From so many rows on each step costs factorisations, and is only as exact as it needs to be.
        MANY_ROWS: usize = 200;
        /// A step below this share of the last need only beat not moving, which avoids the Maratos effect.
        CONTRACTION: f64 = 0.7;
    }

    speed {
        /// Large convex power models are solved through their own dual.
        POWER_DUAL: bool = true;
        /// Newton's method first maximises a large dual on a sample of the variables.
        SAMPLED_DUAL: bool = true;
        /// A large function that one candidate fits exactly on a sample is spared the others.
        SAMPLED_SELECTION: bool = true;
        /// The powers of a function that is reciprocal in all variables are not stored.
        ALL_RECIPROCAL: bool = true;
        /// A sparse factor with little fill goes by columns, and not by fronts.
        THIN_FACTOR: bool = true;
    }

    probes {
        /// The shares of the way back to the newest past point: one short enough for the slopes to
        /// bracket the change, and one to confirm a mismatch.
        RETRACED: [f64; 2] = [0.01, 0.5];
    }

    challenge {
        /// The loosest tolerance that a point can have converged to.
        TOLERANCE: f64 = 1e-6;
        /// The multiple of the slopes' part in the variation that counts towards the objective's size.
        /// At a solution most variables may be on their bounds.
        OF_TERMS: f64 = 10.0;
        /// The share of the curvature's part in the variation that counts towards the objective's size.
        /// The secants may all lie across a narrow valley.
        OF_CURVATURE: f64 = 1e-4;
        /// That size is at least this share of `|f|`, which keeps a gain that counts above the rounding.
        LEAST_OBJECTIVE: f64 = 1e-6;
        /// It is also at least this share of the descent, up to this limit. The second numbers are for
        /// differences of rough values, which cannot come as near to a minimum of 0.
        OF_DESCENT: [f64; 2] = [1e-8, 1e-3];
        LARGEST_FLOOR: [f64; 2] = [1e-3, 0.1];
        /// Noise that could hide this share of the objective tells nothing of any point.
        LOST: f64 = 0.03;
        /// The newest points that give secants. Older ones add more error than evidence.
        MOST_SECANTS: usize = 12;
        /// A secant counts as at least this multiple of the negligible gain long.
        SHORTEST: f64 = 0.1;
        /// A variable's least curvature is this share of its terms squared over the objective's size,
        OF_SLOPES: f64 = 0.01;
        /// and enough to keep it within this multiple of its extent where it has no bounds.
        WIDEST: f64 = 1e12;
        /// The share of the diagonal that is granted to directions which no secant has seen.
        UNSEEN: f64 = 1e-4;
        /// They are never taken to be stiffer than this multiple of the objective's size over the way travelled.
        STIFFEST_UNSEEN: f64 = 1.0;
        /// The direction of a probe goes by secants of up to this multiple of the objective's size.
        TRUSTED: f64 = 1e3;
        /// The factor on the extents after the analysis of a probe has failed.
        RETREAT: f64 = 0.05;
        /// The further probes that make up for those that have gone astray.
        MOST_ASTRAY: u32 = 3;
        /// The following are multiples of the negligible gain. That at which the model's box ends;
        LONGEST: f64 = 1e3;
        /// that which the model may promise without a probe;
        CLEARED: f64 = 10.0;
        /// that which a probe aims at, to the first order, and that by which it refutes the claim;
        PROBING: f64 = 30.0;
        REFUTING: f64 = 3.0;
        /// and the energy of a probe that breaks a symmetry.
        PARTING: f64 = 900.0;
        /// That probe moves a variable by at least this share of its travel,
        LEAST_PARTING: f64 = 0.05;
        /// and at most this share of its extent. A coarse challenge must go further to see its gain.
        LONGEST_PARTING: [f64; 2] = [0.05, 0.25];
        /// The most probes of each kind, and those beyond so many variables, where one more secant says little.
        MOST_PROBES: [u32; 2] = [3, 1];
        MANY_VARIABLES: f64 = 300.0;
        /// After a refutation a variable's size is this share of the move that costs the objective's size.
        RESUMING: f64 = 0.1;
        /// The refutations that a method may go on from without gaining a thousandth of the objective's size.
        MOST_REFUTATIONS: u32 = 5;
        /// The negligible gain of a coarse challenge, as a share of the size. Ten times as much spoils a result.
        COARSE: f64 = 1e-4;
    }

    kinks {
        /// A kink is looked for after a step within this radius that kept less than this share of its promise.
        STRUGGLING: [f64; 2] = [0.2, 0.5];
        /// A secant crosses one if its energy is below this share of its jump over the way travelled;
        SHORT: f64 = 0.1;
        /// if its values miss those of a parabola by this share of its energy;
        SKEW: f64 = 0.05;
        /// if the jump is this share of the slope;
        LEAST_JUMP: f64 = 0.02;
        /// (in which a variable that has not moved counts with this share of its extent)
        HELD: f64 = 1e-4;
        /// and this share of the descent, since rounding and the errors of quotients jump too;
        OF_DESCENT: f64 = 1e-3;
        /// and if secants with so many times its energy have at most so many times its jump, or it is sharp.
        LONGER: f64 = 5.0;
        SAME_JUMP: f64 = 1.5;
        /// It is sharp if its energy is below this share of its jump, and then misleads a challenge.
        SHARP: f64 = 3e-4;
        /// A claim at such a kink hands the run to the tangents at most so often.
        MOST_RETURNS: u32 = 3;
        /// So many secants must cross.
        CROSSINGS: usize = 2;
        /// If the tangents give the run back, the next secant must have less than this share of the last one's energy.
        SHORTER: f64 = 0.03;
        /// They do so after this many subproblems in a row in which they hardly pull.
        SMOOTH_STEPS: u32 = 5;
        /// A variable's size changes the objective by at least this multiple of its share of the variation.
        SHARE: f64 = 1.0;
        /// Auto's size of a variable is kept within these multiples of the measured one.
        TRUSTED_SIZES: [f64; 2] = [0.3, 30.0];
        /// A size grows to this multiple of the way that its variable has gone since.
        GROWTH: f64 = 2.0;
        /// The first stride, and the least whose small promise ends the run.
        FIRST_STRIDE: f64 = 0.1;
        USUAL_STRIDE: f64 = 1.0;
        /// Fresh tangents are gathered from a stride that gains about this multiple of the negligible gain.
        FRESH_STRIDE: f64 = 100.0;
        /// The shares of its promise for which a step is taken, and for which it doubles the stride.
        TAKEN: f64 = 0.1;
        GOOD: f64 = 0.7;
        /// The factor on the stride after a step that loses more than it promised.
        RETREAT: f64 = 0.7;
        /// A step that promises this share of the rejected one before it is the same step, and halves the stride.
        REPEATED: f64 = 0.9999;
        /// A tangent lies below its function by at least this share of its slope times its squared distance.
        FADING: f64 = 1e-3;
        /// The share of a row's penalty that is kept from one subproblem to the next.
        PENALTY_KEPT: f64 = 0.95;
        /// The tangents that are kept beyond two for each variable.
        SPARE_TANGENTS: usize = 10;
        /// The objective's size is at least this share of its variation.
        LEAST_SIZE: f64 = 1e-4;
        /// The share of the variation by which other tangents must pull for the solution to be on a kink.
        LEAST_PULL: f64 = 0.03;
        /// After so many analyses without a gain, and so many for each variable,
        PATIENCE: [f64; 2] = [20.0, 2.0];
        /// a promise of this multiple of the negligible gain is small enough.
        STALE_GAIN: f64 = 100.0;
    }

    drift {
        /// A step is an outlier if its change lies outside its slopes by this share of the largest of the three.
        OUTSIDE: f64 = 0.03;
        /// So many outliers among so many steps have the iterate analysed again.
        OUTLIERS: [u32; 2] = [2, 5];
        /// They must then wait for so many steps, times four for each false alarm.
        PAUSE: u32 = 5;
        /// A function that moves by less than this share of its size has not changed.
        UNCHANGED: f64 = 1e-6;
        /// Two moves in a row whose ratio is within these are a drift. Random noise seldom gives such a pair,
        EVEN: [f64; 2] = [0.7, 1.4];
        /// or a move below this share of the one before.
        AT_REST: f64 = 0.01;
        /// So many announcements in a row are one too.
        IN_A_ROW: u32 = 2;
        /// After so many steps with no outlier and no announcement, a drift is over.
        QUIET_STEPS: u32 = 10;
        /// A function whose old and new gradients make this cosine has been rescaled.
        RESCALED: f64 = 0.995;
        /// The least radius after a change. That of a run which had converged would make every step seem to vanish.
        LEAST_RADIUS: f64 = 0.1;
    }

    curve {
        /// Limits move along a line if the squared cosine between two of their changes is above this.
        ALIGNED: f64 = 0.98;
        /// A prediction goes at most this multiple of the way between the last two solutions.
        FARTHEST: f64 = 3.0;
    }

    landing {
        /// The most analyses that a run spends on getting feasible before its limit.
        ANALYSES: u32 = 3;
        /// The share of its length by which the last of them overshoots. One with `k` left takes a `k`-th of that.
        MARGIN: f64 = 0.6;
        /// The method goes on by itself while each step leaves at most this share of the violation.
        QUICK: f64 = 0.1;
    }

    stopping {
        /// A row counts as met within this share of its size, besides `feaslim`, which depends on units.
        FEASIBILITY: f64 = 3e-8;
        /// The same for a row that has lost its slope, whose multiplier grows with every further step.
        FLAT_FEASIBILITY: f64 = 1e-7;
        /// A step that is at most this share of the last is taken all the same, if its radius is above this.
        QUICKLY: f64 = 0.3;
        EXACT: f64 = 1e-4;
        /// A gain within this multiple of the Lagrangian's noise is hidden by it, or spent on safe margins.
        HIDDEN_GAIN: f64 = 4.0;
        /// After so many iterations without a gain the iterate claims to be a solution, and after so many the
        /// iterate is a dead end. Both are well above the memory of the merit and of the correction.
        STALE_ITERATIONS: [u32; 2] = [15, 50];
        /// A gain is this share of the objective's size, the default `tolerance`.
        STALE_GAIN: f64 = 1e-6;
        /// The share of the merit's size that is rounding, with coded gradients and with differences,
        /// which vanish half a step away from where the values are least.
        ROUNDING: [f64; 2] = [1e-14, 1e-10];
        /// The steps in a row that may promise no more than that.
        PATIENCE: u32 = 8;
        /// The radius of a step that has vanished, at an infeasible iterate, where the last bit may
        /// matter, and at a feasible one,
        LEAST_STEP: [f64; 2] = [1e-16, 1e-13];
        /// and that of a trust region which has.
        LEAST_RADIUS: f64 = 1e-11;
        /// With inexact gradients, a step of this radius has vanished.
        SETTLED: f64 = 1e-4;
        /// They may settle only after so many steps in a row that change the objective by less than this share of it,
        CALM_STEPS: u32 = 2;
        CALM: f64 = 1e-4;
        /// and not this share above a feasible point that was met before, plus this share of the descent.
        OUTDONE: [f64; 2] = [0.05, 1e-3];
        /// A step that removes less than this share of the violation may be held back by the objective,
        HELD_BACK: f64 = 1e-3;
        /// and one that removes less than this, at the highest cost, is stuck.
        STUCK: f64 = 1e-6;
        /// A step that promises a loss is planned anew in this share of its box, at most so often: the
        /// models are not convex, and their search has failed.
        REPLANNING: f64 = 0.25;
        MOST_REPLANS: u32 = 3;
    }
}
