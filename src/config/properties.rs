//! The methods, and what each declares of itself. Code outside a method asks these, never its name.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum MethodKind {
    Quadratic,
    BoxSearch,
    MovingAsymptotes,
    /// Which of its two methods runs depends on the problem.
    Auto,
    /// Auto, where there are local constraints.
    Local,
}

/// The artificial variables of Svanberg (2007, problem 1.1) that a method can solve for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Artificial {
    None,
    /// The `z` of a min-max.
    Maximum,
    All,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Properties {
    /// Its steps are tested for the end before they are analysed, and a doubt about the gradients
    /// is tested by a further step.
    pub looks_ahead: bool,
    /// It keeps past points, rejected ones too, and fits its models to them.
    pub keeps_past_points: bool,
    /// It keeps what it has learnt when the problem changes.
    pub follows_changes: bool,
    /// It takes the steps of SAOi 0.9.0 and stops where that does, whatever the noise.
    pub follows_original: bool,
    /// It analyses several probes for each step, and the last of them becomes the iterate.
    pub advances_by_probes: bool,
    /// It weighs local constraints. The rows of their groups have no gradients of their own, so nothing may
    /// compare values with gradients or step by them, and it brings the evidence for its end itself.
    pub weighs_groups: bool,
    pub artificial: Artificial,
    /// If it cannot run distributed, the option that selects it.
    pub serial_option: Option<&'static str>,
}

impl MethodKind {
    pub(crate) fn properties(self) -> Properties {
        let original = Properties {
            looks_ahead: false,
            keeps_past_points: false,
            follows_changes: false,
            follows_original: true,
            advances_by_probes: false,
            weighs_groups: false,
            artificial: Artificial::None,
            serial_option: None,
        };
        match self {
            Self::Quadratic => original,
            Self::BoxSearch => Properties {
                advances_by_probes: true,
                serial_option: Some("alg_unconstr=1 (use 2)"),
                ..original
            },
            Self::MovingAsymptotes => Properties {
                follows_changes: true,
                follows_original: false,
                artificial: Artificial::All,
                ..original
            },
            Self::Local => Properties {
                follows_changes: true,
                follows_original: false,
                weighs_groups: true,
                ..original
            },
            Self::Auto => Properties {
                looks_ahead: true,
                keeps_past_points: true,
                follows_changes: true,
                follows_original: false,
                artificial: Artificial::Maximum,
                ..original
            },
        }
    }
}
