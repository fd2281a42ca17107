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
