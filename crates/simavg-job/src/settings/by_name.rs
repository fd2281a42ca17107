//! Settings by name, as a front end receives them.

use std::sync::LazyLock;

use serde_json::{Map, Value};

use super::{Names, Settings};
use crate::Error;

static DEFAULTS: LazyLock<Map<String, Value>> = LazyLock::new(|| Settings::default().to_map());

/// False would seem to switch these off, which their defaults do not.
const ON_BY_DEFAULT: [(&str, &str); 9] = [
    ("ridge", "`ridge=0` adds none"),
    ("top_k", "`top_k=all` keeps every edge"),
    ("weights", "`weights=uniform` weighs all alike"),
    ("communities", "`communities=none` searches for none"),
    ("threads", "`threads=1` uses one"),
    ("subspace", "`route=dense` uses none"),
    ("size_by", "`size_by=strength` follows no attribute"),
    ("tol", "give a number"),
    ("max_iter", "give a number"),
];

impl Settings {
    /// The name of every setting.
    pub fn names() -> impl Iterator<Item = &'static str> {
        DEFAULTS.keys().map(String::as_str)
    }

    /// Changes one setting. Null restores its default. A number may be given as text, a list as
    /// text with commas, similarities as an object by layer, and a column's name as a number.
    ///
    /// # Errors
    /// [`Error::Setting`] if there is no such setting, or it cannot take the value.
    pub fn set(&mut self, name: &str, value: Value) -> Result<(), Error> {
        let Some(default) = DEFAULTS.get(name) else {
            let known: Vec<_> = Self::names().collect();
            return Err(Error::Setting(format!(
                "there is no setting '{name}'; the settings are {}",
                known.join(", ")
            )));
        };
        if let Some((_, way_out)) = ON_BY_DEFAULT.iter().find(|setting| setting.0 == name && value == false) {
            return Err(Error::Setting(format!("`{name}` cannot be false; {way_out}")));
        }
        let current = self.to_map();
        let with = |value: Value| {
            let mut changed = current.clone();
            changed.insert(name.into(), value);
            serde_json::from_value::<Self>(changed.into())
        };
        // False switches off a setting that is no switch, unless it can be a header's "no".
        let is_off = value.is_null() || (value == false && name != "header");
        let first = if is_off { with(default.clone()) } else { with(value.clone()) };
        let changed = first
            .or_else(|cause| other_readings(&value).into_iter().find_map(|it| with(it).ok()).ok_or(cause));
        *self = changed.map_err(|cause| {
            let cause = cause.to_string().replace('`', "");
            let expected = cause.find("expected").map_or(&cause[..], |at| &cause[at..]);
            let expected = expected
                .replace("usize", "a whole number")
                .replace("u64", "a whole number")
                .replace("f64", "a finite number");
            Error::Setting(format!("`{name}` cannot be {value}: {expected}"))
        })?;
        Ok(())
    }

    fn to_map(&self) -> Map<String, Value> {
        match serde_json::to_value(self) {
            Ok(Value::Object(map)) => map,
            // Only a path that is no Unicode fails, and JSON could not hold it.
            _ => {
                let lossy = |path: &Option<std::path::PathBuf>| {
                    path.as_ref().map(|path| path.to_string_lossy().as_ref().into())
                };
                Self {
                    node_list: lossy(&self.node_list),
                    thesaurus: lossy(&self.thesaurus),
                    attributes: lossy(&self.attributes),
                    names: self.names.clone().map(|names| match names {
                        Names::File(path) => Names::File(path.to_string_lossy().as_ref().into()),
                        given => given,
                    }),
                    ..self.clone()
                }
                .to_map()
            }
        }
    }
}

/// What else a value may stand for.
fn other_readings(value: &Value) -> Vec<Value> {
    let as_text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    match value {
        Value::String(text) => {
            let finite = text.parse::<f64>().ok().filter(|number| number.is_finite());
            let switch = [("yes", true), ("no", false)].into_iter().find(|word| word.0 == text);
            let readings = [
                text.parse::<u64>().ok().map(Value::from),
                finite.map(Value::from),
                Some(text.split(',').collect()),
                switch.map(|word| word.1.into()),
            ];
            readings.into_iter().flatten().collect()
        }
        Value::Number(_) => vec![as_text(value).into(), vec![as_text(value)].into()],
        Value::Bool(switch) => vec![switch.to_string().into()],
        Value::Array(entries) => {
            let texts: Vec<String> = entries.iter().map(as_text).collect();
            vec![texts.clone().into(), texts.join(",").into()]
        }
        Value::Object(entries) => {
            let pairs: Vec<String> =
                entries.iter().map(|(name, value)| format!("{name}={}", as_text(value))).collect();
            vec![pairs.join(",").into()]
        }
        _ => Vec::new(),
    }
}
