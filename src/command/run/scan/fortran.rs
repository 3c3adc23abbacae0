//! The program units in a list of Fortran statements.

use super::{Argument, Name, Outline, Routine, bracketed, name};

const UNIT_ENDS: [&str; 7] =
    ["subroutine", "function", "module", "submodule", "program", "blockdata", "procedure"];

/// The words that may stand before `subroutine` or `function`.
const PREFIXES: [&str; 16] = [
    "recursive",
    "non_recursive",
    "pure",
    "impure",
    "elemental",
    "module",
    "integer",
    "real",
    "doubleprecision",
    "doublecomplex",
    "complex",
    "logical",
    "character",
    "byte",
    "type",
    "class",
];

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Unit,
    BlockData,
    /// A unit from its `contains` on.
    Contains,
    Interface,
}

#[derive(Default)]
struct Reader {
    outline: Outline,
    scopes: Vec<Scope>,
    commons: Vec<Name>,
    has_data: bool,
}

/// Each statement comes with whether it stands in an included file.
pub fn outline<'a>(statements: impl Iterator<Item = (&'a str, bool)>) -> Outline {
    let mut reader = Reader::default();
    for (statement, is_included) in statements {
        reader.read(statement, is_included);
    }
    let Reader { mut outline, commons, has_data, .. } = reader;
    // As an extension, any routine may give a COMMON block its first values.
    if has_data && !outline.has_main {
        outline.guesses = commons;
    }
    outline.uses.retain(|module| !outline.modules.contains(module));
    outline
}

impl Reader {
    fn read(&mut self, statement: &str, is_included: bool) {
        self.outline.is_driver |= statement.contains("callsaoi_init(");
        let scope = self.scopes.last().copied();
        if is_assignment(statement) {
            return;
        }
        // Only where a routine can begin is `real functional(3)` not a declaration.
        if !matches!(scope, Some(Scope::Unit | Scope::BlockData))
            && let Some(header) = header(statement)
        {
            let is_declared = self.scopes.contains(&Scope::Interface);
            self.define(header, scope.is_none(), is_declared, is_included);
            return self.scopes.push(Scope::Unit);
        }
        match scope {
            None => self.begin_unit(statement),
            Some(Scope::Interface) if statement.starts_with("endinterface") => {
                self.scopes.pop();
            }
            Some(Scope::Interface) => {}
            Some(scope) => self.read_in_unit(statement, scope, is_included),
        }
    }

    fn define(&mut self, header: &str, is_external: bool, is_declared: bool, is_included: bool) {
        let (own_name, rest) = name(header);
        let rest = without_size(rest, false);
        let (list, rest) = bracketed(rest).unwrap_or(("", rest));
        let name = match binding(rest, own_name) {
            _ if is_declared => return,
            Some(label) => Name::Symbol(label.into()),
            None if is_external => Name::Fortran(own_name.into()),
            None => return,
        };
        let names = list.split(',').filter(|name| !name.is_empty());
        let arguments = names.map(|name| Argument { name: name.into(), is_real: None }).collect();
        self.outline.routines.push(Routine { name, arguments, is_included });
    }

    fn begin_unit(&mut self, statement: &str) {
        let mut scope = Scope::Unit;
        if let Some(module) = statement.strip_prefix("module") {
            self.outline.modules.push(module.into());
        } else if let Some((parents, own)) = statement.strip_prefix("submodule").and_then(bracketed)
        {
            self.outline.modules.push(format!("{}@{own}", name(parents).0));
            self.outline.uses.insert(parents.replace(':', "@"));
        } else if statement.starts_with("blockdata") {
            scope = Scope::BlockData;
        } else {
            // The program statement is optional, so this one may belong to the body.
            self.outline.has_main = true;
            self.scopes.push(scope);
            return self.read_in_unit(statement, scope, false);
        }
        self.scopes.push(scope);
    }

    fn read_in_unit(&mut self, statement: &str, scope: Scope, is_included: bool) {
        let ends_unit =
            |rest: &str| rest.is_empty() || UNIT_ENDS.iter().any(|unit| rest.starts_with(unit));
        if statement.strip_prefix("end").is_some_and(ends_unit) {
            self.scopes.pop();
        } else if statement == "contains" {
            self.replace_scope(Scope::Contains);
        } else if statement.starts_with("endtype") && scope == Scope::Contains {
            self.replace_scope(Scope::Unit);
        } else if statement.starts_with("moduleprocedure") {
            self.scopes.push(Scope::Unit);
        } else if statement == "abstractinterface"
            || (statement.starts_with("interface") && !statement.contains(':'))
        {
            self.scopes.push(Scope::Interface);
        } else if let Some(module) = used_module(statement) {
            self.outline.uses.insert(module.into());
        } else if let Some(header) = statement.strip_prefix("entry") {
            self.define(header, self.scopes.len() == 1, false, is_included);
        } else if let Some(lists) = statement.strip_prefix("common") {
            let blocks =
                lists.split('/').skip(1).step_by(2).map(|block| Name::Fortran(block.into()));
            match scope {
                Scope::BlockData => self.outline.block_data.extend(blocks),
                _ => self.commons.extend(blocks),
            }
        } else {
            self.has_data |= statement.starts_with("data");
        }
    }

    fn replace_scope(&mut self, scope: Scope) {
        self.scopes.pop();
        self.scopes.push(scope);
    }
}

/// Keywords are not reserved: `user = 1` and `endmodule(2) = 0` assign.
fn is_assignment(statement: &str) -> bool {
    let mut rest = name(statement).1;
    while let Some((_, after)) = bracketed(rest) {
        rest = after;
    }
    rest.starts_with(['=', '%'])
}

/// What follows the keyword in the first statement of a subroutine or function.
fn header(statement: &str) -> Option<&str> {
    let mut rest = statement;
    // `module subroutines` begins a module, and `module subroutine s(x)` a routine.
    if rest.starts_with("module") && !rest.contains('(') {
        return None;
    }
    while let Some(after) = PREFIXES.iter().find_map(|prefix| rest.strip_prefix(prefix)) {
        rest = without_size(after, true);
    }
    let function = || rest.strip_prefix("function").filter(|rest| rest.contains('('));
    rest.strip_prefix("subroutine").or_else(function)
}

/// `text` without a leading `*8` or `*(*)`, and with `or_kind` also without `(kind=8)`.
fn without_size(text: &str, or_kind: bool) -> &str {
    match text.strip_prefix('*') {
        None if !or_kind => text,
        size => {
            let rest =
                size.unwrap_or(text).trim_start_matches(|letter: char| letter.is_ascii_digit());
            bracketed(rest)
                .filter(|_| size.is_none_or(|size| size == rest))
                .map_or(rest, |(_, after)| after)
        }
    }
}

/// The symbol that `bind(c)` gives a routine.
fn binding<'a>(suffix: &'a str, own_name: &'a str) -> Option<&'a str> {
    let (_, rest) = suffix.split_once("bind(c")?;
    Some(rest.split(['\'', '"']).nth(1).map_or(own_name, str::trim))
}

fn used_module(statement: &str) -> Option<&str> {
    let rest = statement.strip_prefix("use")?;
    let rest = rest.strip_prefix(",non_intrinsic").unwrap_or(rest);
    let (module, rest) = name(rest.strip_prefix("::").unwrap_or(rest));
    (!module.is_empty() && (rest.is_empty() || rest.starts_with(','))).then_some(module)
}

#[cfg(test)]
mod tests {
    use super::super::statements::{Form, statements};
    use super::*;

    fn read(text: &str) -> Outline {
        outline(statements(text, Form::Free).iter().map(|text| (text.as_str(), false)))
    }

    #[test]
    fn only_what_other_files_can_call_is_defined() {
        let outline = read(
            "module subroutines; use, intrinsic :: iso_c_binding; use Mesh, only: a => b
               type t; contains; procedure :: p; end type
               real functional(3)
               interface; subroutine declared(x) bind(c); end subroutine; end interface
             contains
               subroutine inner(); user = 1; end subroutine
               subroutine bound(x) bind(C, name='Bound_'); end subroutine
             end module
             recursive real*8 function area(a, b) result(c); use subroutines; entry other(a); end
             character*(*) function word(); end function
             real(kind(1d0)) function sized*8(x); end
             block data; common /a/ x, y(2) /b/ z; end",
        );
        let found: Vec<_> =
            outline.routines.iter().map(|r| (r.name.clone(), r.arguments.len())).collect();
        let fortran = |name: &str| Name::Fortran(name.into());
        let expected = [
            (Name::Symbol("Bound_".into()), 1),
            (fortran("area"), 2),
            (fortran("other"), 1),
            (fortran("word"), 0),
            (fortran("sized"), 1),
        ];
        assert_eq!(found, expected);
        assert_eq!(outline.modules, ["subroutines"]);
        assert_eq!(Vec::from_iter(&outline.uses), ["mesh"]);
        assert_eq!(outline.block_data, [fortran("a"), fortran("b")]);
        assert!(!outline.has_main);
    }

    #[test]
    fn a_main_program_needs_no_program_statement() {
        let outline = read("call SAOi_init(n)\nend\nsubroutine after\nend");
        assert!(outline.has_main && outline.is_driver);
        assert_eq!(outline.routines.len(), 1);
    }
}
