//! What an acceptance test says of a step.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Judgement {
    Accept,
    Reject,
    /// Reject, but get the gradients there and learn from them.
    RejectAndLearn,
}
