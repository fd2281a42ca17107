//! Settings by name and through serde.

use serde_json::{Value, json};
use simavg_job::simavg::metric::Ridge;
use simavg_job::simavg::network::TopK;
use simavg_job::{Job, Settings, Source};

fn with(name: &str, value: Value) -> Settings {
    let mut settings = Settings::default();
    settings.set(name, value).unwrap();
    settings
}

fn refusal(name: &str, value: Value) -> String {
    let mut settings = Settings::default();
    let read = |settings| Job::new(settings).read(&[Source::bytes("a.csv", b"node,item\na,1\n".into())]);
    settings.set(name, value).and_then(|()| read(settings)).unwrap_err().to_string()
}

#[test]
fn settings_survive_json() {
    let given = json!({"top_k": 7, "ridge": "auto", "weights": [1.0, 2.0], "swap": ["a"], "one_mode": true, "delimiter": "tab"});
    let settings: Settings = serde_json::from_value(given).unwrap();
    assert_eq!(
        (settings.top_k, settings.ridge, settings.delimiter),
        (Some(TopK::Count(7)), Some(Ridge::Auto), Some('\t'))
    );
    assert_eq!(
        serde_json::from_value::<Settings>(serde_json::to_value(&settings).unwrap()).unwrap(),
        settings
    );
}

#[test]
fn numbers_and_lists_may_be_text() {
    assert_eq!(with("ridge", json!("1e-3")).ridge, Some(Ridge::Fixed(1e-3)));
    assert_eq!(with("only_layers", json!("a,b")).only_layers, ["a", "b"]);
    assert_eq!(with("max_memory", json!("1.5 KiB")).max_memory, Some(1536));
}

#[test]
fn columns_may_be_numbers() {
    assert_eq!(with("node_column", json!(2)).node_column.as_deref(), Some("2"));
    assert_eq!(with("layer_columns", json!([2, "c"])).layer_columns, ["2", "c"]);
}

#[test]
fn null_restores_the_default() {
    let mut settings = with("tol", json!(0.5));
    settings.set("tol", Value::Null).unwrap();
    assert_eq!(settings, Settings::default());
}

#[test]
fn a_bad_value_is_refused_under_the_name_of_its_setting() {
    let bad = [
        ("top_k", json!("many")),
        ("top_k", json!(0)),
        ("tol", json!("nan")),
        ("tol", json!(-1)),
        ("max_iter", json!(0)),
    ];
    for (name, value) in
        bad.into_iter().chain([("route", json!("fast")), ("delimiter", json!("é")), ("threads", json!(9999))])
    {
        let message = refusal(name, value);
        assert!(message.contains(&format!("`{name}`")) && !message.contains("--"), "{message}");
    }
}

#[test]
fn a_misspelt_setting_is_refused_even_if_it_is_off() {
    assert!(refusal("wieghted", json!(false)).contains("no setting 'wieghted'"));
    assert!(serde_json::from_value::<Settings>(json!({"wieghted": false})).is_err());
}

#[test]
fn a_refusal_says_what_the_setting_takes() {
    for (name, value, expected) in [
        ("groups", json!("many"), "a whole number"),
        ("seed", json!(-1), "a whole number"),
        ("tol", json!("nan"), "a finite number"),
        ("refine", json!("perhaps"), "true or false"),
        ("route", json!("fast"), "one of auto, dense, rows, subspace"),
        ("fields", json!("authors,colours"), "one of authors, keywords"),
        ("top_k", json!(1.5), "auto, adaptive, all or a whole number"),
        ("max_memory", json!("lots"), "a size such as 512M"),
    ] {
        let message = refusal(name, value.clone());
        assert!(
            message.starts_with(&format!("`{name}` cannot be {value}: expected {expected}")),
            "{message}"
        );
    }
}

#[test]
fn a_refusal_repeats_the_users_text_as_it_is() {
    assert!(refusal("years", json!("expected usize")).contains("'expected usize' is no span of years"));
}

#[test]
fn every_setting_for_reading_reaches_the_reader() {
    // These have another form in the reader's options.
    let converted = ["delimiter", "header", "thesaurus"];
    let samples = [
        json!(true),
        json!(3),
        json!(["words"]),
        json!("pajek"),
        json!("out"),
        json!("references"),
        json!("2001"),
    ];
    let defaults = json!(Settings::default().read_options().unwrap());
    let mut tried = 0;
    for name in Settings::names().filter(|name| defaults.get(name).is_some() && !converted.contains(name)) {
        let mut settings = Settings::default();
        assert!(
            samples.iter().any(|value| settings.set(name, value.clone()).is_ok()),
            "{name} needs a sample"
        );
        let options = json!(settings.read_options().unwrap());
        assert!(options[name] == json!(settings)[name] && options[name] != defaults[name], "{name}");
        assert!(!settings.reads_as(&Settings::default()), "{name}");
        tried += 1;
    }
    assert!(tried > 20);
}
