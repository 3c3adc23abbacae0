//! An optimizer, with what C borrows from it.

use super::reporting::Reporting;
use crate::{Optimizer, Result};
use std::ffi::CString;
use std::path::Path;

/// An optimizer. One thread may use it at a time; different handles share nothing.
pub struct Handle {
    pub(crate) optimizer: Optimizer,
    pub(super) is_broken: bool,
    /// The gradient buffers, while they are lent.
    pub(super) lent: Option<[*mut f64; 2]>,
    /// A copy of a point whose own storage may go before the next `saoi_ask`.
    pub(super) x: Vec<f64>,
    pub(super) user_data: Vec<u8>,
    pub(super) reporting: Reporting,
    /// The strings last given out, each valid until the next of its kind.
    pub(super) message: CString,
    pub(super) warning: CString,
    pub(super) option: CString,
}

impl Handle {
    pub(super) fn allocate(optimizer: Optimizer, user_data: Vec<u8>) -> *mut Self {
        Box::into_raw(Box::new(Self::new(optimizer, user_data)))
    }

    pub(super) fn new(optimizer: Optimizer, user_data: Vec<u8>) -> Self {
        Self {
            optimizer,
            is_broken: false,
            lent: None,
            x: Vec::new(),
            user_data,
            reporting: Reporting::default(),
            message: CString::default(),
            warning: CString::default(),
            option: CString::default(),
        }
    }

    pub(super) fn save(&mut self, path: &Path) -> Result<()> {
        self.reporting.mark(&mut self.optimizer);
        self.optimizer.save(path, &self.user_data)
    }

    /// Gives the arguments of a collective call, or has all ranks refuse it.
    pub(crate) fn admit<T>(&mut self, arguments: Result<T>) -> Result<T> {
        arguments.map_err(|error| self.optimizer.refuse(error))
    }
}
