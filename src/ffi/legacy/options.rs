//! The options from `SAOI_OPTIONS` and the command line.

use crate::settings::{Settings, Value};
use crate::text::decode;
use crate::{Error, Result};
use std::path::Path;

const VARIABLE: &str = "SAOI_OPTIONS";

/// The options as they were typed.
pub(super) struct Options {
    environment: String,
    arguments: Vec<String>,
}

impl Options {
    pub(super) fn new(arguments: &[String]) -> Self {
        let mut ours: Vec<String> = Vec::new();
        for argument in rejoined(arguments) {
            // A number after an option is more likely the rest of it, as in `outermax=1 000`.
            let is_number = ours.is_empty() && crate::text::real(&argument).is_some();
            if !is_number && !is_data_file(&argument) {
                ours.push(requoted(&argument));
            }
        }
        Self {
            environment: decode(std::env::var_os(VARIABLE).unwrap_or_default().as_encoded_bytes())
                .into(),
            arguments: ours,
        }
    }

    /// Sets them by name. The command line wins over the environment.
    pub(super) fn apply(&self, settings: &mut Settings) -> Result<()> {
        let in_variable = |error| Error::Option(format!("in {VARIABLE}: {error}"));
        settings.apply(&self.environment).map_err(in_variable)?;
        self.arguments.iter().try_for_each(|argument| settings.apply(argument))
    }
}

/// Makes one argument of `name = value`, which the shell has split at its blanks.
fn rejoined(arguments: &[String]) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    for argument in arguments {
        let continues = |last: &&mut String| match argument.find('=') {
            Some(place) => argument[..place].trim().is_empty(),
            None => last.trim_end().ends_with('='),
        };
        match joined.last_mut().filter(continues) {
            Some(last) => last.push_str(argument),
            None => joined.push(argument.clone()),
        }
    }
    joined
}

/// Routines that read the command line themselves take numbers and files from it.
fn is_data_file(argument: &str) -> bool {
    let name = argument.split_once('=').map(|(name, _)| name);
    name.is_none_or(|name| Settings::legacy().get(name).is_err()) && Path::new(argument).exists()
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

#[test]
fn an_argument_takes_no_value_from_the_next_option() {
    for arguments in [["checkpoint=", "outermax=5"], ["outermax=1", "000"], ["outermax", "50"]] {
        let options = Options::new(&arguments.map(String::from));
        assert!(options.apply(&mut Settings::legacy()).is_err(), "{arguments:?}");
    }
}
