//! What the R package needs of the command, under the hidden flag `--for-r`. It is private to the two, and no promise.
//!
//! Each line of standard error is then one event in JSON, and an input may be an R object.

pub(crate) mod objects;

use std::io::Write;

use serde_json::{Value, json};
use simavg::message::{Level, Message};

/// R's users expect rows to be matched by their names, and see no exit status.
const WARNINGS_IN_R: [&str; 2] = ["numbered-rows", "not-converged"];

pub(crate) fn send(event: &Value) {
    _ = writeln!(std::io::stderr(), "{event}");
}

pub(crate) fn send_message(message: &Message) {
    let level = if WARNINGS_IN_R.contains(&message.code()) { Level::Warning } else { message.level() };
    send(&json!({ "level": level, "code": message.code(), "text": message.text() }));
}

pub(crate) fn send_error(error: &anyhow::Error) {
    let code = match (
        error.downcast_ref::<simavg_job::Error>(),
        error.downcast_ref::<simavg_job::io::ReadError>(),
    ) {
        (Some(cause), _) => cause.code(),
        (_, Some(cause)) => simavg_job::Error::from(cause.clone()).code(),
        _ => "bad-input",
    };
    send(
        &json!({ "level": "error", "code": code, "text": simavg_job::respell(&error.to_string(), as_argument) }),
    );
}

/// A setting as an argument: `metric=frobenius` is `metric = "frobenius"`.
pub(crate) fn as_argument(name: &str, value: Option<&str>) -> String {
    let is_switch = || {
        let defaults = serde_json::to_value(simavg_job::Settings::default()).unwrap_or_default();
        defaults[name].is_boolean() || ["overwrite", "no_matrix"].contains(&name)
    };
    match value {
        None if name == "labels" => "row names".into(),
        None if is_switch() => format!("`{name} = TRUE`"),
        None => format!("`{name}`"),
        Some(number) if number.parse::<f64>().is_ok_and(f64::is_finite) => format!("`{name} = {number}`"),
        Some(word) => format!("`{name} = {}`", Value::from(word)),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_setting_is_spelled_as_r_takes_it() {
        let spelled =
            simavg_job::respell("`top_k=9`, `weighted`, `ridge` or `features=a \"b\"`", super::as_argument);
        assert_eq!(spelled, r#"`top_k = 9`, `weighted = TRUE`, `ridge` or `features = "a \"b\""`"#);
    }
}
