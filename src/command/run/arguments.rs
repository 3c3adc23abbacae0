//! Which argument order a user routine has.

use super::scan::{Argument, Name, Routine};
use crate::command::failure::Result;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// That of SAOi 0.9.0.
    Current,
    /// The older one of the manual's listings.
    Manual,
}

pub struct Signature {
    pub name: &'static str,
    current: &'static str,
    /// `None` for a routine that has one order only, and may leave out arguments at its end.
    manual: Option<&'static str>,
}

pub const INIT: Signature = Signature {
    name: "SAOi_init",
    current: "n ni ne x x_lower x_upper ictrl lctrl rctrl cctrl iuser luser cuser ruser nnz nnzh eqn lin shift",
    manual: Some("n ni ne x x_lower x_upper ictrl lctrl rctrl iuser luser cuser ruser nnz eqn lin"),
};

pub const FUNCS: Signature = Signature {
    name: "SAOi_funcs",
    current: "n m ni ne x f c iuser luser cuser ruser eqn lin ictrl lctrl rctrl cctrl",
    manual: Some("n x ni ne f c iuser luser cuser ruser eqn lin ictrl lctrl rctrl cctrl"),
};

pub const GRADS: Signature = Signature {
    name: "SAOi_grads",
    current: "n m ni ne x gf gc nnz Acol Aptr iuser luser cuser ruser eqn lin ictrl lctrl rctrl cctrl",
    manual: Some(
        "n x ni ne gf gc nnz Acol Aptr iuser luser cuser ruser eqn lin ictrl lctrl rctrl cctrl",
    ),
};

pub const SPECIAL: Signature = Signature {
    name: "SAOi_special",
    current: "n m ne x f c h iuser luser cuser ruser eqn lin ictrl lctrl rctrl cctrl x_lo x_up outerloop \
              finished kkt violation nactlo nacthi nactc delxnormc delxnormi time",
    manual: None,
};

pub const CURVATURES: Signature = Signature {
    name: "diaHessUser",
    current: "n m ne acurv bcurv ccurv f c h x x_h x_h2 gf gc gh gf_h gc_h gh_h acurvn bcurvn ccurvn \
              ictrl lctrl rctrl cctrl outerloop iuser luser cuser ruser shift",
    manual: None,
};

/// The arguments of the first three routines that are reals.
const REALS: [&str; 10] =
    ["x", "x_lower", "x_upper", "rctrl", "ruser", "shift", "f", "c", "gf", "gc"];

impl Signature {
    /// The routine's order, or `None` if there is only one.
    pub fn order_of(&self, routine: &Routine, file: &str) -> Result<Option<Order>> {
        let given = &routine.arguments;
        let is_whole = |list: &str| list.split(' ').count() == given.len() && begins(list, given);
        // C may stop after the last argument it uses, if the types show the order.
        let is_short_c = || {
            let results =
                self.current.split(' ').position(|name| ["x_upper", "c", "gc"].contains(&name));
            matches!(routine.name, Name::Symbol(_))
                && given.iter().any(|argument| argument.is_real.is_some())
                && Some(given.len()) > results
        };
        match self.manual {
            None if names_agree(self.current, given) => Ok(None),
            Some(_) if is_whole(self.current) => Ok(Some(Order::Current)),
            Some(manual) if is_whole(manual) => Ok(Some(Order::Manual)),
            Some(_) if is_short_c() && begins(self.current, given) => Ok(Some(Order::Current)),
            _ => Err(self.misfit(given, file)),
        }
    }

    fn misfit(&self, given: &[Argument], file: &str) -> String {
        let row = |label: &str, list: &str| {
            format!(
                "\n  {label:11}{:3} arguments: ({})",
                list.split_whitespace().count(),
                list.replace(' ', ", ")
            )
        };
        let names: Vec<&str> = given.iter().map(|argument| argument.name.as_str()).collect();
        let fault = if self.manual.is_some() {
            "fits neither order. Change it to one of them"
        } else {
            "is not the expected one. Change it"
        };
        format!("the argument list of {} in {file} {fault}:", self.name)
            + &row("yours", &names.join(" "))
            + &row("SAOi 0.9.0", self.current)
            + &self.manual.map_or(String::new(), |manual| row("the manual", manual))
    }
}

fn begins(list: &str, given: &[Argument]) -> bool {
    let has_type = |(name, argument): (&str, &Argument)| {
        argument.is_real.is_none_or(|is_real| is_real == REALS.contains(&name))
    };
    names_agree(list, given) && list.split(' ').zip(given).all(has_type)
}

/// Arguments may have any names. But where most have the usual ones, those must be in their places.
fn names_agree(list: &str, given: &[Argument]) -> bool {
    let usual: Vec<&str> = list.split(' ').collect();
    let place = |argument: &Argument| {
        usual.iter().position(|name| name.eq_ignore_ascii_case(&argument.name))
    };
    let places: Vec<(usize, usize)> =
        given.iter().enumerate().filter_map(|(i, argument)| Some((i, place(argument)?))).collect();
    given.len() <= usual.len()
        && (2 * places.len() <= given.len() || places.iter().all(|(found, usual)| found == usual))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(names: &str) -> Result<Option<Order>> {
        let arguments =
            names.split(' ').map(|name| Argument { name: name.into(), is_real: None }).collect();
        FUNCS.order_of(
            &Routine { name: Name::Fortran("saoi_funcs".into()), arguments, is_included: false },
            "f.f",
        )
    }

    #[test]
    fn the_order_is_told_by_number_and_checked_by_name() {
        assert_eq!(order(FUNCS.current), Ok(Some(Order::Current)));
        assert_eq!(order("a b c d e f g h i j k l m n o p"), Ok(Some(Order::Manual)));
        assert_eq!(
            order(&FUNCS.current.replace(" x f c ", " design cost g ")),
            Ok(Some(Order::Current))
        );
        assert!(order(&FUNCS.current.replace(" x f c ", " f x c ")).is_err());
        // As long as the manual's list, but not that list.
        assert!(order(&FUNCS.current.replace(" cctrl", "")).is_err());
    }
}
