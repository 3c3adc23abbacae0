//! The legacy kit and the include files, carried inside the command.

use super::arguments::Order;
use super::cache::{Cache, fingerprint, put};
use super::probe::Dialect;
use crate::command::failure::Result;
use std::path::PathBuf;

macro_rules! files {
    ($folder:literal: $($name:literal)+) => {
        &[$(($name, include_str!(concat!("../../../../", $folder, "/", $name)))),+]
    };
}

const FILES: [&[(&str, &str)]; 4] = [
    files!("fortran/legacy": "main.f" "driver.f90" "saoi_legacy.f90" "order.f90" "order_manual.f90"
        "linked.c" "intel_main.c" "defaults/grads.f90" "defaults/special.f90" "defaults/curvatures.f90"
        "defaults/filter1.f90" "defaults/reset_conv.f90" "defaults/choices.f90"),
    files!("fortran/legacy": "include/size.h" "include/ctrl.h" "include/ctrl_get.inc" "include/ctrl_set.inc"
        "include/ctrl_set.f" "include/saoi_indices.inc"),
    files!(".": "include/saoi.h"),
    files!("src/command/run/kit": "main.c" "attach.c" "unreachable.c"),
];

/// The sources whose modules others use.
pub const MODULES: [&str; 1] = ["saoi_legacy.f90"];

/// The routines that have a default, with its source.
pub const DEFAULTS: [(&str, &str); 6] = [
    ("SAOi_grads", "defaults/grads.f90"),
    ("SAOi_special", "defaults/special.f90"),
    ("diaHessUser", "defaults/curvatures.f90"),
    ("reset_conv", "defaults/reset_conv.f90"),
    ("filter1", "defaults/filter1.f90"),
    ("SAOi_choices", "defaults/choices.f90"),
];

/// The source that stands in for the library in a shared object.
pub const STAND_IN: &str = "attach.c";

pub const C_DRIVER: [&str; 2] = ["main.c", STAND_IN];

pub fn fortran_driver(order: Order, dialect: Dialect) -> Vec<&'static str> {
    let order = if order == Order::Manual { "order_manual.f90" } else { "order.f90" };
    let mut sources = vec!["main.f", "driver.f90", order, "linked.c", STAND_IN, "unreachable.c"];
    sources.extend((dialect == Dialect::Intel).then_some("intel_main.c"));
    sources
}

/// Writes the files into the cache, and returns their folder.
pub fn unpack(cache: &Cache) -> Result<PathBuf> {
    cache.step("kit", fingerprint(FILES), |folder| {
        FILES
            .into_iter()
            .flatten()
            .try_for_each(|(name, text)| put(&folder.join(name), text.as_bytes()))
    })
}
