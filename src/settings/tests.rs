use super::*;
use proptest::{prelude::*, test_runner::RngSeed};

fn applied(line: &str) -> Result<Settings> {
    let mut settings = Settings::legacy();
    settings.apply(line).map(|()| settings)
}

#[test]
fn options_are_read_as_people_type_them() {
    let plain = applied("xtol=0.0001 finite_diff=true outermax=50 cname1=beam").unwrap();
    for line in [
        "XTOL=1d-4 Finite_Diff=.true. OuterMax=50 cname1='beam'",
        "xtol = 1.D-4, finite_diff = T, outermax = 5e1, cname1 = \"beam\"",
        "\u{feff}xtol=1e-4\r\nfinite_diff=yes\r\n\toutermax=+50;cname1=“beam”\n",
        "\"xtol=1e-4 finite_diff=.TRUE.\" 'outermax=50',cname1=beam,",
    ] {
        assert_eq!(applied(line).unwrap(), plain, "{line}");
    }
    assert_eq!(applied("checkpoint='my run, 2.ck'").unwrap().checkpoint, "my run, 2.ck");
}

#[test]
fn a_refusal_names_the_option_and_its_value() {
    for (line, words) in [
        ("dml_infinity=0,5", ["dml_infinity", "0,5"]),
        ("outermax=1,000", ["outermax", "1,000"]),
        ("outermax=2.5", ["outermax", "2.5"]),
        ("approx_f=9", ["approx_f", "= 9"]),
        ("subsolver=7", ["subsolver", "= 7"]),
        ("xtol=nan", ["xtol", "nan"]),
        ("preset=fast", ["fast", "auto"]),
        ("outermx=3", ["outermx", "outermax"]),
        ("debug", ["debug", "name=value"]),
        ("xtol= ftol = 1", ["xtol", "no value"]),
        ("cname1='open", ["cname1", "quote"]),
    ] {
        let message = applied(line).unwrap_err().to_string();
        assert!(words.iter().all(|word| message.contains(word)), "{line}: {message}");
    }
}

#[test]
fn a_refused_line_changes_nothing() {
    let mut settings = Settings::legacy();
    assert!(settings.apply("outermax=3 approx=9").is_err());
    assert_eq!(settings, Settings::legacy());
}

#[test]
fn names_win_over_presets_and_presets_over_blocks() {
    let mut settings = applied("approx_f=4 preset=auto").unwrap();
    assert_eq!(settings, applied("preset=auto approx_f=4").unwrap());
    for name in ["approx_f", "approx_c", "outermax"] {
        settings.store(&OPTIONS[find(name).unwrap()], &Value::Integer(7)).unwrap();
    }
    assert_eq!(settings.objective_rule, 4);
    assert_eq!(settings.constraint_rule, AUTOMATIC_RULE);
    assert_eq!(settings.max_iterations, 7);
    settings.set("preset", "legacy").unwrap();
    assert_eq!((settings.objective_rule, settings.constraint_rule), (4, 1));
}

#[test]
fn the_table_is_consistent() {
    for (index, spec) in OPTIONS.iter().enumerate() {
        assert_eq!(find(spec.name).unwrap(), index);
        assert!(
            (spec.put)(&mut Settings::legacy(), &spec.default_value().to_string()),
            "{}",
            spec.name
        );
        let sharing = OPTIONS.iter().filter(|other| other.slot == spec.slot).count();
        assert!(spec.slot == Slot::Named || sharing == 1, "{}", spec.name);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_real_is_stored_to_the_bit(number in prop::num::f64::NORMAL) {
        let mut settings = Settings::legacy();
        settings.store(&OPTIONS[find("priv1").unwrap()], &Value::Real(number)).unwrap();
        let read: Settings = rmp_serde::from_slice(&rmp_serde::to_vec(&settings).unwrap()).unwrap();
        prop_assert_eq!(read.private, number);
    }

    #[test]
    fn any_line_is_taken_or_refused_with_a_reason(line in "(xtol|debug|[ =,'\"“.0-9dé\n]){0,12}") {
        if let Err(error) = applied(&line) {
            prop_assert!(!error.to_string().is_empty());
        }
    }
}
