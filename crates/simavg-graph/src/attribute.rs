use std::collections::HashMap;

/// Something that is known about the nodes besides their items, such as a year or a DOI.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Attribute {
    name: String,
    values: Vec<String>,
}

/// A double holds every whole number of this many digits. Longer ones are ids.
const MOST_DIGITS: usize = 15;

impl Attribute {
    /// An attribute with a text for each node, which is empty where the node has none.
    pub fn new(name: &str, values: Vec<String>) -> Self {
        Self { name: name.into(), values }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text of each node.
    pub fn values(&self) -> &[String] {
        &self.values
    }

    /// The number of each node, if every value is one. Ids such as `007` and `12E3` are text, and so
    /// are versions, where `1.1` and `1.10` both occur.
    pub fn numbers(&self) -> Option<Vec<Option<f64>>> {
        let number = |text: &String| if text.is_empty() { Some(None) } else { quantity(text).map(Some) };
        let numbers = self.values.iter().map(number).collect::<Option<_>>()?;
        let mut spellings = HashMap::new();
        let mut decimals = self
            .values
            .iter()
            .filter(|text| text.contains('.') && !text.trim_end_matches('0').ends_with('.'));
        let has_versions = decimals.any(|text| {
            *spellings.entry(text.trim_end_matches('0')).or_insert(text) != text && !text.contains(['e', 'E'])
        });
        if has_versions { None } else { Some(numbers) }
    }
}

fn quantity(text: &str) -> Option<f64> {
    let whole = text.trim_start_matches('-').split(['.', 'e', 'E']).next().unwrap_or_default();
    // Programs write an exponent after one digit and a point, or with its sign; clone ids and wells do not.
    let is_code = text.split_once(['e', 'E']).is_some_and(|(digits, exponent)| {
        !digits.contains('.') && !exponent.starts_with(['+', '-']) && (whole.len() > 1 || text.contains('E'))
    });
    let is_id = is_code
        || whole.len() > MOST_DIGITS
        || (whole.len() > 1 && whole.starts_with('0'))
        || text.starts_with('+');
    text.parse().ok().filter(|number: &f64| number.is_finite() && !is_id)
}
