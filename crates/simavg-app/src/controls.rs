//! The page's control for each setting, by whose label messages name it.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;
use simavg_job::simavg::message::quoted;

pub(crate) const CONTROLS: &str = include_str!("../page/controls.json");

/// What the server needs of an entry of `controls.json`. The page reads the rest.
#[derive(Deserialize)]
struct Control {
    label: String,
    kind: Kind,
    /// The words for some values.
    #[serde(default)]
    choices: BTreeMap<String, String>,
    /// Values that have a control of their own, with its label.
    #[serde(default)]
    elsewhere: BTreeMap<String, String>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Choice,
    Text,
    Switch,
    /// A list of layers.
    Layers,
    /// `VALUE` or `LAYER=VALUE`.
    ByLayer,
    /// No request sets it by name. The settings that name files are of this kind.
    Indirect,
}

static BY_NAME: LazyLock<BTreeMap<String, Control>> =
    LazyLock::new(|| serde_json::from_str(CONTROLS).unwrap_or_default());

pub(crate) fn is_settable(name: &str) -> bool {
    BY_NAME.get(name).is_some_and(|control| control.kind != Kind::Indirect)
}

/// A setting as its control: `metric=frobenius` is “Metric: frobenius”.
pub(crate) fn as_control(name: &str, value: Option<&str>) -> String {
    let Some(Control { label, kind, choices, elsewhere }) = BY_NAME.get(name) else {
        return format!("“{name}”");
    };
    let Some(value) = value else { return format!("“{label}”") };
    let with_value = |value: &str| format!("“{label}: {}”", choices.get(value).map_or(value, String::as_str));
    let for_layer = |layer: &str| if layer == "LAYER" { "a layer".into() } else { quoted(layer) };
    match (elsewhere.get(value), kind, value.rsplit_once('=')) {
        (Some(other), ..) => format!("“{other}”"),
        (_, Kind::Layers, _) => format!("“{label}” for {}", for_layer(value)),
        (_, Kind::ByLayer, Some((layer, "NAME"))) => format!("“{label}” for {}", for_layer(layer)),
        (_, Kind::ByLayer, Some((layer, value))) => format!("{} for {}", with_value(value), for_layer(layer)),
        _ => with_value(value),
    }
}

#[cfg(test)]
mod tests {
    use simavg_job::Settings;

    use super::*;

    #[test]
    fn every_setting_has_a_control_that_takes_its_choices() {
        for name in Settings::names() {
            let control = BY_NAME.get(name).unwrap_or_else(|| panic!("controls.json lacks {name}"));
            for value in control.choices.keys() {
                Settings::default().set(name, value.as_str().into()).unwrap();
            }
        }
    }

    #[test]
    fn a_message_names_the_control_and_the_layer() {
        assert_eq!(as_control("min_papers", Some("2")), "“Fewest papers: 2”");
        assert_eq!(as_control("features", Some("gut")), "“Read as: measurements” for 'gut'");
        assert_eq!(as_control("reduce", Some("a=b=none")), "“Components: none” for 'a=b'");
        assert_eq!(as_control("export", Some("merges")), "“Merged names”");
    }
}
