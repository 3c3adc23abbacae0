//! The comments of C in a Fortran file, which only the preprocessor takes out.

/// The text without them, and with the lines that end in a backslash joined. `None` if neither
/// occurs outside Fortran's own comments and strings.
pub fn removed(text: &str, is_free: bool) -> Option<String> {
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    let (mut quote, mut is_comment, mut is_line_start) = (None, false, true);
    while let Some(letter) = rest.chars().next() {
        is_comment |= !is_free && is_line_start && matches!(letter, 'c' | 'C' | '*');
        is_line_start = letter == '\n';
        if !is_comment && quote.is_none() {
            let after_comment = || Some(rest.strip_prefix("/*")?.split_once("*/")?.1);
            let next_line = || rest.strip_prefix("\\\n").or(rest.strip_prefix("\\\r\n"));
            if let Some(after) = after_comment().or_else(next_line) {
                rest = after;
                continue;
            }
        }
        match letter {
            '\n' => (quote, is_comment) = (None, false),
            '!' if quote.is_none() => is_comment = true,
            '\'' | '"' if quote.is_none() => quote = Some(letter),
            _ if quote == Some(letter) => quote = None,
            _ => {}
        }
        kept.push(letter);
        rest = &rest[letter.len_utf8()..];
    }
    (kept.len() < text.len()).then_some(kept)
}

#[test]
fn only_those_in_the_code_count() {
    let code = "/* it's\n   one */\n      a = 1 /* b */ + \\\n2\n";
    assert_eq!(removed(code, false).unwrap(), "\n      a = 1  + 2\n");
    for text in ["C dir/*.f\n      a = 1\nC */\n", "      a = '/* b */' ! /* c */ C:\\\n"] {
        assert_eq!(removed(text, false), None);
    }
    assert_eq!(removed("c = 1 /* d */\n", true).unwrap(), "c = 1 \n");
}
