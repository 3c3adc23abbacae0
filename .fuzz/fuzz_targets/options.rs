//! Any line of options is taken whole or refused whole, and what is taken can be read back.

#![no_main]

use saoi::Settings;
use saoi::settings::{OPTIONS, Value};

fn values(settings: &Settings) -> Vec<Value> {
    OPTIONS.iter().map(|spec| settings.value(spec)).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A byte that starts no character stands for an option's name, which chance would seldom spell.
    let mut line = String::new();
    for chunk in bytes.utf8_chunks() {
        line += chunk.valid();
        for &byte in chunk.invalid() {
            line += OPTIONS[usize::from(byte) % OPTIONS.len()].name;
        }
    }
    let mut settings = Settings::default();
    let defaults = values(&settings);
    if let Err(error) = settings.apply(&line) {
        assert!(!error.to_string().is_empty());
        assert_eq!(values(&settings), defaults);
    }
    if let Some((name, value)) = line.split_once('=') {
        settings.set(name, value).ok();
    }
    for ((spec, value), default) in OPTIONS.iter().zip(values(&settings)).zip(defaults) {
        if value != default && !matches!(value, Value::Text(_)) {
            let mut copy = Settings::default();
            copy.set(spec.name, &value.to_string()).unwrap();
            assert_eq!(copy.value(spec), value);
        }
    }
});
