//! Splits a line of options into names and values.

use crate::{Error, Result};

fn separates(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, ',' | ';' | '\u{feff}')
}

const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

/// The text inside the quotes that open `text`, and the rest; `None` if no quote opens and closes.
fn quoted(text: &str) -> Option<(&str, &str)> {
    QUOTES.iter().find_map(|&(open, close)| text.strip_prefix(open)?.split_once(close))
}

/// A value without the spaces and quotes round it.
pub(super) fn unquote(text: &str) -> &str {
    match quoted(text.trim()) {
        Some((inside, "")) => inside,
        _ => text.trim(),
    }
}

fn word(text: &str, ends: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(ends).unwrap_or(text.len()))
}

/// The `name=value` pairs of `text`, in order.
pub(super) fn pairs(text: &str) -> Result<Vec<(&str, &str)>> {
    let mut pairs = Vec::new();
    let mut pending = vec![text];
    while let Some(text) = pending.pop() {
        let text = text.trim_start_matches(separates);
        if let Some((inside, rest)) = quoted(text) {
            pending.extend([rest, inside]);
        } else if !text.is_empty() {
            let (name, value, rest) = pair(text)?;
            pairs.push((name, value));
            pending.push(rest);
        }
    }
    Ok(pairs)
}

fn pair(text: &str) -> Result<(&str, &str, &str)> {
    let (name, rest) = word(text, |letter| separates(letter) || letter == '=');
    let refuse = |reason: String| Err(Error::Option(reason));
    let Some(rest) = rest.trim_start().strip_prefix('=').map(str::trim_start) else {
        return refuse(format!("\"{name}\" is not of the form name=value"));
    };
    if let Some((value, rest)) = quoted(rest) {
        return Ok((name, value, rest));
    }
    let (value, after) = word(rest, separates);
    if QUOTES.iter().any(|&(open, _)| value.starts_with(open)) {
        return refuse(format!("option {name}: the quote of {value} is not closed"));
    }
    if value.is_empty() || after.trim_start().starts_with('=') {
        return refuse(format!("option {name} has no value"));
    }
    let after_comma = after.strip_prefix(',').unwrap_or_default();
    if after_comma.starts_with(|letter: char| letter.is_ascii_digit()) {
        let whole = word(rest, char::is_whitespace).0;
        return refuse(format!(
            "option {name}: \"{whole}\" is ambiguous; write a number with a decimal point and no commas"
        ));
    }
    Ok((name, value, after))
}
