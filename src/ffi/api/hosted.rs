//! A handle for the Python package, which is written in Rust and so needs no pointers.

use super::handle::Handle;
use crate::ffi::float_environment::HeldEnvironment;
use crate::optimizer::Evaluation;
use crate::report::Lines;
use crate::{Error, Optimizer, Reduce, Request, Result, Settings};
use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};

/// An optimizer with the report, the warnings and the user data of the C interface.
pub struct Hosted {
    handle: Handle,
    screen: Option<Receiver<String>>,
}

// SAFETY: a handle's only pointers are those of lent buffers, and this one lends none.
unsafe impl Send for Hosted {}

/// The host prints the lines itself, since a notebook does not show the process's own output.
impl Lines for Sender<String> {
    fn write_line(&mut self, line: &str) -> std::io::Result<()> {
        self.send(line.into()).map_err(std::io::Error::other)
    }
}

#[allow(missing_docs, reason = "each is the C function of its name")]
impl Hosted {
    pub fn new(optimizer: Optimizer, user_data: Vec<u8>) -> Self {
        Self { handle: Handle::new(optimizer, user_data), screen: None }
    }

    /// Runs `call` with the host's floating-point traps and rounding set aside.
    pub fn shielded<T>(call: impl FnOnce() -> T) -> T {
        let _held = HeldEnvironment::new();
        call()
    }

    /// Stands in for creating or loading a distributed run.
    pub fn refuse_to_begin(reduce: Reduce, error: Error) -> Error {
        Optimizer::refuse_to_begin(Some(reduce), error)
    }

    /// The report hears of its asks and tells only through `asked` and `tell`.
    pub fn optimizer(&mut self) -> &mut Optimizer {
        &mut self.handle.optimizer
    }

    pub fn user_data(&mut self) -> &mut Vec<u8> {
        &mut self.handle.user_data
    }

    pub fn save(&mut self, path: &Path) -> Result<()> {
        self.handle.save(path)
    }

    /// What `save` would write.
    pub fn to_bytes(&mut self) -> Result<Vec<u8>> {
        self.handle.reporting.mark(&mut self.handle.optimizer);
        self.handle.optimizer.to_bytes(&self.handle.user_data)
    }

    /// Makes the whole change, or none of it.
    pub fn set_options(&mut self, change: impl FnOnce(&mut Settings) -> Result<()>) -> Result<()> {
        self.handle.change_options(change)
    }

    pub fn set_report(&mut self, has_table: bool, folder: Option<&Path>) {
        let (lines, screen) = has_table.then(channel::<String>).unzip();
        let lines = lines.map(|lines| Box::new(lines) as Box<dyn Lines>);
        self.handle.reporting.open(&mut self.handle.optimizer, lines, folder);
        self.screen = screen;
    }

    /// Takes the oldest line of the table that has not been fetched.
    pub fn next_line(&mut self) -> Option<String> {
        self.screen.as_ref()?.try_recv().ok()
    }

    pub fn next_warning(&mut self) -> Option<String> {
        self.handle.reporting.next_warning(&mut self.handle.optimizer)
    }

    /// Follows either of the optimizer's ways to ask.
    pub fn asked(&mut self, request: Request) {
        self.handle.reporting.asked(&mut self.handle.optimizer, request);
    }

    /// Gives any of the optimizer's answers.
    pub fn tell(&mut self, answer: impl FnOnce(&mut Optimizer) -> Result<()>) -> Result<()> {
        self.handle.tell(answer)
    }

    pub fn update(
        &mut self,
        x: &mut [f64],
        objective: Option<f64>,
        [gradient, constraints, jacobian]: [&[f64]; 3],
    ) -> Result<Request> {
        let told = Evaluation { objective, gradient, constraints, jacobian };
        self.handle.optimizer.update_followed(x, told, &mut self.handle.reporting)
    }

    /// The row starts and the columns that `set_sparsity` was given, counted from 0.
    pub fn sparsity(&self) -> Option<(Vec<i64>, Vec<i64>)> {
        self.handle.optimizer.told_pattern()
    }

    /// While the request is for a difference: the point that it is taken from, with its values.
    pub fn origin_of_differences(&self) -> Option<(&[f64], f64, &[f64])> {
        self.handle.optimizer.origin_of_differences()
    }

    /// The objective's gradient at the solution, which is kept only if that is the iterate.
    pub fn gradient_at_solution(&self) -> Option<&[f64]> {
        let optimizer = &self.handle.optimizer;
        (optimizer.solution()?.x == optimizer.iterate()?.x).then(|| optimizer.iterate_gradients().0)
    }
}
