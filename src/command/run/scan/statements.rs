//! From the lines of a Fortran file to its statements.
//!
//! Outside strings a statement is in lower case and has no blanks, which mean nothing in fixed
//! form. Comments and labels are gone, and continuation lines are joined.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// Statements stand in columns 7 to 72.
    Fixed,
    /// Fixed form without the right margin.
    Wide,
    Free,
}

/// The form of a file whose suffix says fixed. Makefiles often said otherwise with a flag.
pub fn likely_form(text: &str) -> Form {
    let faults = |form| {
        let is_cut = |statement: &&String| {
            statement.matches('(').count() > statement.matches(')').count()
                || statement.ends_with([',', '+', '-', '=', '&'])
        };
        statements(text, form).iter().filter(is_cut).count()
    };
    let has_code_in_margin = |line: &str| {
        let margin = line.split(['\t', '!']).next().unwrap_or_default();
        !is_fixed_comment(line) && margin.bytes().take(5).any(|byte| byte.is_ascii_alphabetic())
    };
    let in_margin = lines(text).filter(|line| has_code_in_margin(line)).count();
    let is_comment = |line: &&str| {
        line.starts_with('*')
            || line.get(..2).is_some_and(|start| start.trim_end().eq_ignore_ascii_case("c"))
    };
    if in_margin > 1 + lines(text).filter(is_comment).count() {
        return Form::Free;
    }
    let forms = [Form::Fixed, Form::Wide, Form::Free];
    forms.into_iter().min_by_key(|&form| faults(form)).unwrap_or(Form::Fixed)
}

pub fn statements(text: &str, form: Form) -> Vec<String> {
    let mut joiner = Joiner::default();
    let mut continues = false;
    for line in lines(text) {
        if form == Form::Free {
            let code = line.trim_start();
            if code.is_empty() || code.starts_with('!') {
                continue;
            }
            if !continues {
                joiner.finish();
            }
            joiner.push(code.strip_prefix('&').unwrap_or(code).trim_end());
            continues = joiner.current.pop_if(|last| *last == '&').is_some();
        } else if let Some((is_continuation, code)) = fixed_fields(line) {
            if !is_continuation {
                joiner.finish();
            }
            let width = if form == Form::Fixed { 66 } else { usize::MAX };
            joiner.push(&code.chars().take(width).collect::<String>());
        }
    }
    joiner.finish();
    joiner.statements
}

/// The lines without those of the preprocessor, a byte order mark or the end mark of DOS.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.split(['\n', '\r', '\u{1a}']);
    lines.filter(|line| !line.is_empty() && !line.starts_with('#'))
}

fn is_fixed_comment(line: &str) -> bool {
    let indent = line.len() - line.trim_start().len();
    let is_mark = indent == 5 && !line.starts_with('\t');
    line.starts_with(['c', 'C', 'd', 'D', '*'])
        || line.trim().is_empty()
        || (line.trim_start().starts_with('!') && !is_mark)
}

/// Whether the line continues the one before, and what stands from column 7 on.
fn fixed_fields(line: &str) -> Option<(bool, &str)> {
    if is_fixed_comment(line) {
        return None;
    }
    // A tab in the margin leads to column 7, or to column 6 if a digit follows.
    if let Some((_, code)) = line.split_once('\t').filter(|(margin, _)| margin.len() < 6) {
        let continued = code.strip_prefix(|letter| matches!(letter, '1'..='9'));
        return Some((continued.is_some(), continued.unwrap_or(code)));
    }
    let (column, mark) = line.char_indices().nth(5)?;
    Some((!matches!(mark, ' ' | '0'), &line[column + mark.len_utf8()..]))
}

#[derive(Default)]
struct Joiner {
    statements: Vec<String>,
    current: Vec<char>,
    quote: Option<char>,
}

impl Joiner {
    fn push(&mut self, code: &str) {
        for letter in code.chars() {
            match (self.quote, letter) {
                (Some(quote), _) => {
                    self.current.push(letter);
                    self.quote = Some(quote).filter(|&quote| quote != letter);
                }
                (None, '!') => return,
                (None, ';') => self.finish(),
                (None, '\'' | '"') => {
                    self.current.push(letter);
                    self.quote = Some(letter);
                }
                (None, '0'..='9') if self.current.is_empty() => {}
                (None, _) if letter.is_whitespace() => {}
                (None, _) => self.current.push(letter.to_ascii_lowercase()),
            }
        }
    }

    fn finish(&mut self) {
        self.quote = None;
        if !self.current.is_empty() {
            self.statements.push(self.current.drain(..).collect());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn fixed_form_drops_comments_labels_and_card_numbers() {
        let text = format!(
            "C it's a comment\r\n{:72}SAO00010\r\n* between\r\n     ! b) ! end\r\n   10\tX = 'A ! b'\n\t1 // c\n",
            "      SUB ROUTINE F(a,"
        );
        assert_eq!(likely_form(&text), Form::Fixed);
        assert_eq!(statements(&text, Form::Fixed), ["subroutinef(a,b)", "x='A ! b'//c"]);
    }

    #[test]
    fn the_form_is_told_from_the_text() {
        let wide = format!("      call f({}b)\n      end\n", "a, ".repeat(30));
        assert_eq!(likely_form(&wide), Form::Wide);
        assert_eq!(likely_form("subroutine f(a)\n  a = 1\nend\n"), Form::Free);
        assert_eq!(likely_form("      call f(a, &\n        b)\n"), Form::Free);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn a_statement_may_be_broken_anywhere(code in "[a-z][a-z0-9(),=]{1,60}", cut in 1..60_usize, end in "\r?\n") {
            let (head, tail) = code.split_at(cut.min(code.len() - 1));
            let fixed = format!("      {head}{end}c note{end}     ${tail}{end}");
            let free = format!("{head}& ! note{end}{end}  &{tail}{end}");
            prop_assert_eq!(statements(&fixed, Form::Fixed), [code.as_str()]);
            prop_assert_eq!(statements(&free, Form::Free), [code.as_str()]);
        }

        #[test]
        fn any_text_has_an_outline(text in "(\\PC|[ \t\n&'(]|end|subroutine|common/){0,60}") {
            let found = statements(&text, likely_form(&text));
            prop_assert!(found.iter().all(|statement| !statement.is_empty()));
            let outline = crate::command::run::scan::fortran::outline(found.iter().map(|text| (text.as_str(), false)));
            prop_assert!(outline.routines.len() <= found.len());
            let bodies = text.matches('{').count();
            prop_assert!(crate::command::run::scan::c::outline(&text).routines.len() <= bodies);
        }
    }
}
