//! The options from `SAOI_OPTIONS` and the command line.

use crate::settings::{Settings, Value};
use crate::text::decode;
use crate::{Error, Result};
use std::path::Path;

const VARIABLE: &str = "SAOI_OPTIONS";

/// The options as they were typed.
pub(super) struct Options {
    environment: String,
    arguments: String,
}

impl Options {
    pub(super) fn new(arguments: &[String]) -> Self {
        let ours = arguments.iter().skip_while(|argument| is_the_users(argument));
        Self {
            environment: decode(std::env::var_os(VARIABLE).unwrap_or_default().as_encoded_bytes())
                .into(),
            arguments: ours.map(|argument| requoted(argument) + "\n").collect(),
        }
    }

    /// Sets them by name. The command line wins over the environment.
    pub(super) fn apply(&self, settings: &mut Settings) -> Result<()> {
        let in_variable = |error| Error::Option(format!("in {VARIABLE}: {error}"));
        settings.apply(&self.environment).map_err(in_variable)?;
        settings.apply(&self.arguments)
    }
}

/// Routines that read the command line themselves take numbers and files from it.
fn is_the_users(argument: &str) -> bool {
    let is_number = crate::text::real(argument).is_some();
    let is_option = argument.contains('=') || Settings::legacy().get(argument).is_ok();
    is_number || !is_option && Path::new(argument).exists()
}

/// Puts back the quotes that the shell took from an argument such as `checkpoint="my run"`.
fn requoted(argument: &str) -> String {
    let (name, value) = argument.split_once('=').unwrap_or_default();
    let is_text = matches!(Settings::legacy().get(name), Ok(Value::Text(_)));
    let is_one_value = !value.contains(['=', '"']) && !value.trim_start().starts_with('\'');
    if is_text && is_one_value && value.trim_end_matches([' ', ',', ';']).contains([' ', ',', ';'])
    {
        return format!("{name}=\"{value}\"");
    }
    argument.into()
}

#[test]
fn arguments_are_read_as_the_shell_hands_them_over() {
    let arguments = [
        "1d3",
        "Cargo.toml",
        "xtol",
        "=",
        "1d-3",
        "checkpoint=my run, 2",
        "preset=auto,",
        "resume='a b' iprint=0",
    ];
    let mut settings = Settings::legacy();
    Options::new(&arguments.map(String::from)).apply(&mut settings).unwrap();
    let values = ["xtol", "checkpoint", "preset", "resume", "iprint"]
        .map(|name| settings.get(name).unwrap().to_string());
    assert_eq!(values, ["0.001", "my run, 2", "auto", "a b", "0"]);
}
