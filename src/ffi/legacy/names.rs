//! The names of the variables and the constraints, from a file: the routines have no argument for them.

use crate::text::decode;
use crate::{Error, Optimizer, Result};

/// Follows the option `names`. A file that ends with the variables leaves the constraints without.
pub(super) fn read_into(optimizer: &mut Optimizer) -> Result<()> {
    let path = optimizer.settings().names.to_string();
    if path.is_empty() {
        return Ok(());
    }
    let fault = |cause: String| Error::Option(format!("names = {path}: {cause}"));
    let bytes = std::fs::read(&path).map_err(|cause| fault(format!("cannot read it: {cause}")))?;
    let text = decode(&bytes);
    let mut names: Vec<&str> = text.trim_end().lines().collect();
    let (n, m) = (optimizer.variables(), optimizer.constraints());
    if !(n..=n + m).contains(&names.len()) {
        let lines = names.len();
        return Err(fault(format!(
            "it has {lines} lines, for n = {n} variables and m = {m} constraints"
        )));
    }
    names.resize(n + m, "");
    let (variables, constraints) = names.split_at(n);
    optimizer
        .set_names(Some(variables), Some(constraints))
        .map_err(|cause| fault(cause.to_string()))
}
