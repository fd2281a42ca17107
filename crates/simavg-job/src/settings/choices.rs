//! The values of settings that no library crate has a type for.

use std::collections::BTreeMap;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

/// Settings to start from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Preset {
    /// The metric's own weighting, and a number of neighbours that suits the network's size.
    #[default]
    Default,
    /// Those of [`Pipeline::robust`](simavg::Pipeline::robust).
    Robust,
    /// Those of [`Pipeline::auto`](simavg::Pipeline::auto), with transforms, reductions, fields and `min_papers` chosen
    /// from the data. Later releases may choose better, so a summary's options hold what was chosen.
    Auto,
}

/// The search for communities.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Communities {
    /// Leiden, whose communities are connected.
    #[default]
    Leiden,
    /// Louvain, as in the paper.
    Louvain,
    /// All nodes are in one community.
    None,
}

/// How the mean is computed; see [`Route`](simavg::Route).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RouteChoice {
    /// With matrices if they fit; else by rows for a linear metric, and by a subspace for the others. Under
    /// [`Preset::Auto`], with matrices only if that is quick.
    #[default]
    Auto,
    /// With matrices.
    Dense,
    /// Row by row.
    Rows,
    /// By a subspace.
    Subspace,
}

/// The decimal mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Decimal {
    /// `1.5`
    Point,
    /// `1,5`
    Comma,
}

/// Whether a table has a header.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Header {
    /// Its first row holds column names.
    #[serde(alias = "true")]
    Yes,
    /// Its first row is data.
    #[serde(alias = "false")]
    No,
}

/// The layers' weights, or the rule for them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected the name of a rule, or a finite number for each layer")]
#[non_exhaustive]
pub enum WeightChoice {
    /// A name in the registry, `auto`, or numbers or `LAYER=W` between commas.
    Rule(String),
    /// A weight for each layer, in their order.
    InOrder(Vec<f64>),
    /// A weight for each layer, by its name or else by its place from 0.
    ByLayer(BTreeMap<String, f64>),
}

pub(super) fn bytes<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u64>, D::Error> {
    let size = match serde_json::Value::deserialize(deserializer)? {
        serde_json::Value::Null => return Ok(None),
        serde_json::Value::String(text) => with_unit(&text),
        other => other.as_f64(),
    };
    match size {
        Some(size) if size >= 1.0 => Ok(Some(size as u64)),
        _ => Err(D::Error::custom("expected a size such as 512M or 4G")),
    }
}

/// A number, or the word `auto`.
pub(super) mod min_papers {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};
    use serde_json::Value;
    use simavg_io::AUTO_MIN_PAPERS;

    pub(crate) fn serialize<S: Serializer>(least: &Option<usize>, serializer: S) -> Result<S::Ok, S::Error> {
        if *least == Some(AUTO_MIN_PAPERS) {
            "auto".serialize(serializer)
        } else {
            least.serialize(serializer)
        }
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<usize>, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::String(word) if word == "auto" => Ok(Some(AUTO_MIN_PAPERS)),
            other => {
                Option::deserialize(other).map_err(|_| D::Error::custom("expected a whole number or auto"))
            }
        }
    }
}

fn with_unit(text: &str) -> Option<f64> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_uppercase();
    let power =
        ["", "K", "M", "G", "T"].iter().position(|prefix| unit.trim_end_matches(['I', 'B']) == *prefix)?;
    Some(number.trim().parse::<f64>().ok()? * 1024f64.powi(power as i32))
}

pub(super) fn delimiter<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<char>, D::Error> {
    let read = |text: String| match &text[..] {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| D::Error::custom("expected one character, or tab or space")),
    };
    Option::<String>::deserialize(deserializer)?.map(read).transpose()
}

/// The user's own names for communities.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a file, or names by the communities' numbers")]
#[non_exhaustive]
pub enum Names {
    /// A table with the columns `community` and `name`.
    File(std::path::PathBuf),
    /// The names by the communities' numbers, from 1.
    Given(std::collections::BTreeMap<String, String>),
}
