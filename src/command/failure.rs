//! What the command tells its user. A failure is a message that says what to do.

use std::io::{self, Write};
use std::path::Path;

pub type Result<T> = std::result::Result<T, String>;

pub const BAD_INPUT: i32 = 3;

/// Turns an I/O error into "cannot `action` `path`: why".
pub fn cannot<'a>(action: &'a str, path: &'a Path) -> impl Fn(io::Error) -> String + 'a {
    move |error| format!("cannot {action} {}: {error}", path.display())
}

/// Writes to the standard error. Unlike `eprintln!` it bears a closed pipe.
pub fn say(message: &str) {
    let _ = writeln!(io::stderr(), "saoi: {message}");
}

/// Writes to the standard output, whose reader may have seen enough.
pub fn show(text: &str) -> Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot print: {error}"))
        }
        _ => Ok(()),
    }
}

/// A path as it is typed in a shell.
pub fn typed(path: &Path) -> String {
    let text = path.to_string_lossy();
    shlex::try_quote(&text).map_or_else(|_| text.to_string(), Into::into)
}

/// "a", "a and b", "a, b and c", and of a long list its start.
pub fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    const MOST: usize = 8;
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.len() > MOST {
        let more = items.drain(MOST - 1..).count();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
