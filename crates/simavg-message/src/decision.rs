//! What a run chose, and why.

use std::fmt;

/// One choice of a run's plan.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Decision {
    setting: String,
    layer: Option<String>,
    value: Chosen,
    reason: String,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "std::ops::Not::not"))]
    by_preset: bool,
}

/// The value of a [`Decision`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(untagged))]
#[non_exhaustive]
pub enum Chosen {
    /// A word.
    Name(String),
    /// A whole number.
    Count(usize),
}

impl Decision {
    /// A decision for all layers. Its reason names settings in backticks, for each front end to spell.
    pub fn new(setting: &str, value: impl Into<Chosen>, reason: impl Into<String>) -> Self {
        Self {
            setting: setting.into(),
            layer: None,
            value: value.into(),
            reason: reason.into(),
            by_preset: false,
        }
    }

    /// The same decision, for one layer.
    #[must_use]
    pub fn for_layer(self, layer: &str) -> Self {
        Self { layer: Some(layer.into()), ..self }
    }

    /// The same decision, as one that the preset `auto` made from the data.
    #[must_use]
    pub fn by_preset(self) -> Self {
        Self { by_preset: true, ..self }
    }

    /// Whether the preset `auto` made it. Front ends show those without being asked.
    pub fn is_by_preset(&self) -> bool {
        self.by_preset
    }

    /// What was decided. These names stay from release to release.
    pub fn setting(&self) -> &str {
        &self.setting
    }

    /// The layer that it is for, or `None` for all.
    pub fn layer(&self) -> Option<&str> {
        self.layer.as_deref()
    }

    /// What was chosen.
    pub fn value(&self) -> &Chosen {
        &self.value
    }

    /// Why, in words that may change.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The same decision, with its reason in other words.
    #[must_use]
    pub fn reworded(&self, reword: impl FnOnce(&str) -> String) -> Self {
        Self { reason: reword(&self.reason), ..self.clone() }
    }
}

/// One line: `route = dense. The matrices fit in memory.`
impl fmt::Display for Decision {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.setting)?;
        if let Some(layer) = &self.layer {
            write!(out, " of {}", crate::quoted(layer))?;
        }
        write!(out, " = {}. {}", self.value, self.reason)
    }
}

impl From<&str> for Chosen {
    fn from(name: &str) -> Self {
        Self::Name(name.into())
    }
}

impl From<usize> for Chosen {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

impl fmt::Display for Chosen {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => name.fmt(out),
            Self::Count(count) => count.fmt(out),
        }
    }
}
