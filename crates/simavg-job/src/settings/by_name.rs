//! Settings by name, as a front end receives them.

use std::sync::LazyLock;

use serde::Deserialize;
use serde::de::value::MapDeserializer;
use serde_json::{Map, Value};

use super::given::{Expected, Given, between_commas};
use super::{Names, Settings};
use crate::Error;
use crate::spelling::OTHER_NAMES;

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

/// The preset `auto` chooses these unless they are set, so false stands for their value `none`.
const OFF_AS_NONE: [&str; 2] = ["reduce", "transform"];

/// A name that has this share of its letters in common with a setting's is taken for a slip of the pen.
const LIKE_A_SLIP: f64 = 0.6;

impl Settings {
    /// The name of every setting.
    pub fn names() -> impl Iterator<Item = &'static str> {
        DEFAULTS.keys().map(String::as_str)
    }

    /// Each setting that is not at its default, with its value.
    pub fn changed(&self) -> impl Iterator<Item = (String, Value)> {
        self.to_map().into_iter().filter(|(name, value)| DEFAULTS.get(name) != Some(value))
    }

    /// Changes one setting. Null restores its default. A number may be given as text, a list as
    /// text with commas, similarities as an object by layer, a column's name as a number, and years as a list.
    ///
    /// # Errors
    /// [`Error::Setting`] if there is no such setting, or it cannot take the value.
    pub fn set(&mut self, name: &str, value: Value) -> Result<(), Error> {
        let default = DEFAULTS.get(name).ok_or_else(|| unknown(name))?;
        if value == false
            && let Some((_, way_out)) = ON_BY_DEFAULT.iter().find(|&&(setting, _)| setting == name)
        {
            return Err(Error::Setting(format!("`{name}` cannot be false; {way_out}")));
        }
        let value = if value == false && OFF_AS_NONE.contains(&name) { vec!["none"].into() } else { value };
        // False switches off a setting that is no switch, unless it is a value of its own there.
        let is_off = value.is_null() || (value == false && name != "header" && name != "unscaled");
        let mut changed = self.with(name, if is_off { default.clone() } else { value.clone() });
        if changed.is_err()
            && let Some(read) =
                other_readings(&value).into_iter().find_map(|other| self.with(name, other).ok())
        {
            changed = Ok(read);
        }
        *self =
            changed.map_err(|expected| Error::Setting(format!("`{name}` cannot be {value}: {expected}")))?;
        Ok(())
    }

    fn with(&self, name: &str, value: Value) -> Result<Self, Expected> {
        let mut all = self.to_map();
        all.insert(name.into(), value);
        Self::deserialize(MapDeserializer::new(all.into_iter().map(|(name, value)| (name, Given(value)))))
    }

    pub(super) fn to_map(&self) -> Map<String, Value> {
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

fn unknown(name: &str) -> Error {
    let likeness = |known: &str| strsim::normalized_damerau_levenshtein(&name.to_lowercase(), known);
    let others = OTHER_NAMES.into_iter().filter(|&other| other != name);
    let nearest = Settings::names().chain(others).max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let way_out = match nearest.filter(|known| likeness(known) >= LIKE_A_SLIP) {
        Some(known) => format!("did you mean `{known}`?"),
        None => format!("the settings are {}", Settings::names().collect::<Vec<_>>().join(", ")),
    };
    Error::Setting(format!("there is no setting '{name}'; {way_out}"))
}

/// `2001-2010` for its two ends, or for all of its years in a row.
fn as_span(entries: &[Value]) -> Option<Value> {
    let years: Vec<u64> = entries.iter().map(Value::as_u64).collect::<Option<_>>()?;
    let is_span = years.len() == 2 || years.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]));
    if is_span { Some(format!("{}-{}", years.first()?, years.last()?).into()) } else { None }
}

/// What else a value may stand for.
fn other_readings(value: &Value) -> Vec<Value> {
    let as_text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    match value {
        Value::String(text) => {
            let mut readings = Vec::new();
            if let Ok(whole) = text.parse::<u64>() {
                readings.push(whole.into());
            }
            if let Ok(number) = text.parse::<f64>()
                && number.is_finite()
            {
                readings.push(number.into());
            }
            readings.push(between_commas(text).into());
            if text == "yes" || text == "no" {
                readings.push((text == "yes").into());
            }
            readings
        }
        Value::Number(_) => vec![as_text(value).into(), vec![as_text(value)].into()],
        Value::Bool(switch) => vec![switch.to_string().into()],
        Value::Array(entries) => {
            let texts: Vec<String> = entries.iter().map(as_text).collect();
            [texts.clone().into(), texts.join(",").into()].into_iter().chain(as_span(entries)).collect()
        }
        Value::Object(entries) => {
            let pairs: Vec<String> =
                entries.iter().map(|(name, value)| format!("{name}={}", as_text(value))).collect();
            vec![pairs.join(",").into()]
        }
        _ => Vec::new(),
    }
}
