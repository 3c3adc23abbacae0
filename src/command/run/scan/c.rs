//! The functions that a C or C++ file defines.

use super::{Argument, Name, Outline, Routine, bracketed, is_name_letter};

pub fn outline(text: &str) -> Outline {
    let mut outline = Outline::default();
    let code = code(text);
    let (mut start, mut depth) = (0, 0_usize);
    for (position, mark) in code.match_indices(['{', '}', ';']) {
        let head = &code[start..position];
        start = position + 1;
        if depth == 0 {
            outline.guesses.extend(words(head).map(|word| Name::Symbol(word.into())));
        }
        let is_transparent =
            || words(head).eq(["extern"]) || words(head).any(|word| word == "namespace");
        match mark {
            "{" if depth == 0 && is_transparent() => {}
            "{" => {
                if depth == 0 {
                    outline.routines.extend(function(head));
                }
                depth += 1;
            }
            "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    let main = Name::Symbol("main".into());
    outline.has_main = outline.routines.iter().any(|routine| routine.name == main);
    outline
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|letter| !is_name_letter(letter)).filter(|word| !word.is_empty())
}

/// The function whose body follows `head`, unless it is private to the file.
fn function(head: &str) -> Option<Routine> {
    let (before, rest) = head.split_at(head.find('(')?);
    if before.contains('=') || words(before).any(|word| word == "static") {
        return None;
    }
    // What is passed by value can only be the hidden length of a string.
    let references = bracketed(rest)?.0.split(',').filter(|text| text.contains(['*', '[', '&']));
    let argument = |text: &str| {
        let declaration = text.split('[').next().unwrap_or(text);
        let is_real = words(declaration).find_map(|word| match word {
            "double" => Some(true),
            "int" | "int32_t" | "char" => Some(false),
            _ => None,
        });
        Argument {
            name: words(declaration).next_back().unwrap_or_default().to_lowercase(),
            is_real,
        }
    };
    Some(Routine {
        name: Name::Symbol(words(before).next_back()?.into()),
        arguments: references.map(argument).collect(),
        is_included: false,
    })
}

/// The text without comments, literals and the lines of the preprocessor.
fn code(text: &str) -> String {
    let text = text.replace("\\\r\n", "").replace("\\\n", "");
    let mut code = String::new();
    let mut rest = text.as_str();
    while let Some(position) = rest.find(['/', '"', '\'']) {
        code += &rest[..position];
        let (mark, after) = rest[position..].split_at(1);
        rest = match (mark, after.bytes().next()) {
            ("/", Some(b'*')) => after[1..].split_once("*/").map_or("", |(_, rest)| rest),
            ("/", Some(b'/')) => after.find('\n').map_or("", |end| &after[end..]),
            ("/", _) => after,
            _ => after_literal(after, mark),
        };
        code.push(' ');
    }
    code += rest;
    let lines = code.lines().filter(|line| !line.trim_start().starts_with('#'));
    lines.collect::<Vec<_>>().join("\n")
}

/// What follows the closing quote. Without one on its line, the quote opened nothing.
fn after_literal<'a>(text: &'a str, quote: &str) -> &'a str {
    let mut is_escaped = false;
    let end = text.lines().next().unwrap_or_default().find(|letter| {
        let closes = !is_escaped && quote.starts_with(letter);
        is_escaped = !is_escaped && letter == '\\';
        closes
    });
    end.map_or(text, |end| &text[end + 1..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn definitions_are_told_from_declarations() {
        let outline = outline(
            "#define OPEN {\nextern \"C\" {\nvoid declared(int *n);\n/* void hidden() {} */\n\
             static int own(void) { return '}'; }\ndouble table[] = {1, 2};\n\
             void saoi_funcs_(const int *n, // size\n double X[], size_t length) { puts(\"\\\"}\"); }\n}\n\
             int main() { if (1) { } }",
        );
        let names: Vec<_> = outline.routines.iter().map(|routine| routine.name.clone()).collect();
        assert_eq!(names, ["saoi_funcs_", "main"].map(|name| Name::Symbol(name.into())));
        let arguments = outline.routines[0].arguments.iter().map(|a| (a.name.as_str(), a.is_real));
        assert!(arguments.eq([("n", Some(false)), ("x", Some(true))]));
        assert!(outline.has_main && outline.guesses.contains(&Name::Symbol("table".into())));
    }
}
