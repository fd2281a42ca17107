//! The form `LAYER=VALUE`, in which a setting has a value for one layer.

/// One entry of a setting that is written `VALUE` for all layers, or `LAYER=VALUE` for one.
///
/// ```
/// let entries = simavg_io::ForLayer::list("log, Rome, Italy=rank", |text| text == "log");
/// let parts: Vec<_> = entries.iter().map(|entry| (entry.layer(), entry.value())).collect();
/// assert_eq!(parts, [(None, "log"), (Some("Rome, Italy"), "rank")]);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ForLayer {
    layer: Option<String>,
    value: String,
}

impl ForLayer {
    /// Reads entries with commas between. A layer's name may hold commas and `=` too, so a comma ends an entry only
    /// after `LAYER=VALUE`, or after a text that `is_value`. Such a text is never split.
    pub fn list(written: &str, is_value: impl Fn(&str) -> bool) -> Vec<Self> {
        if is_value(written) {
            return vec![Self { layer: None, value: written.into() }];
        }
        let mut entries = Vec::new();
        let mut start = 0;
        for (comma, _) in written.match_indices(',') {
            let entry = written[start..comma].trim();
            if entry.contains('=') || is_value(entry) {
                entries.push(Self::one(entry, &is_value));
                start = comma + 1;
            }
        }
        let last = written[start..].trim();
        if !last.is_empty() || entries.is_empty() {
            entries.push(Self::one(last, &is_value));
        }
        entries
    }

    fn one(entry: &str, is_value: impl Fn(&str) -> bool) -> Self {
        match entry.rsplit_once('=') {
            Some((layer, value)) if !is_value(entry) => {
                Self { layer: Some(layer.trim().into()), value: value.trim().into() }
            }
            _ => Self { layer: None, value: entry.into() },
        }
    }

    /// The layer that it names, or `None` for all.
    pub fn layer(&self) -> Option<&str> {
        self.layer.as_deref()
    }

    /// The value.
    pub fn value(&self) -> &str {
        &self.value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(written: &str) -> Vec<String> {
        let entries = ForLayer::list(written, |text| ["log", "own:a=1,b=2"].contains(&text));
        entries.iter().map(|entry| format!("{}|{}", entry.layer().unwrap_or("*"), entry.value())).collect()
    }

    #[test]
    fn a_name_may_hold_commas_and_equals_signs() {
        assert_eq!(read("a, b=1, year=2020 = 2,log,"), ["a, b|1", "year=2020|2", "*|log"]);
    }

    #[test]
    fn a_value_is_never_split() {
        assert_eq!(read("own:a=1,b=2"), ["*|own:a=1,b=2"]);
    }

    #[test]
    fn an_unknown_value_is_left_for_the_caller_to_refuse() {
        assert_eq!([read("lgo"), read(""), read("a=")], [["*|lgo"], ["*|"], ["a|"]]);
    }
}
