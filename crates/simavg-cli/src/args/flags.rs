//! Flags that each stand for a setting, and the parsers of their values.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::de::DeserializeOwned;
use simavg_job::Settings;
use simavg_job::io::Selection;

/// Declares a group of flags, and its `apply`, which sets each that was given in the setting of the same
/// name. A function after `=>` turns the flag's value into the setting's.
macro_rules! flags {
    (
        $(#[$about:meta])*
        struct $name:ident { $($(#[$flag_about:meta])* $flag:ident: $type:ty $(=> $convert:expr)?,)* }
    ) => {
        #[derive(clap::Args)]
        $(#[$about])*
        pub(crate) struct $name {
            $($(#[$flag_about])* pub(crate) $flag: Option<$type>,)*
        }

        impl $name {
            pub(crate) fn apply(&self, settings: &mut simavg_job::Settings) {
                $(if let Some(value) = self.$flag.clone() {
                    $(let value = $convert(value);)?
                    settings.$flag = value.into();
                })*
            }
        }
    };
}
pub(super) use flags;

/// One of these words, as the variant that serde knows by it.
pub(super) fn word<T>(words: impl Into<PossibleValuesParser>) -> impl TypedValueParser<Value = T>
where
    T: DeserializeOwned + Clone + Send + Sync + 'static,
{
    words.into().try_map(|word| serde_json::from_value(word.into()))
}

/// A value in any of the forms that the setting of this name takes in a file of settings.
pub(super) fn as_setting<T: Clone + Send + Sync + 'static>(
    name: &'static str,
    field: fn(Settings) -> Option<T>,
) -> impl Fn(&str) -> Result<T, String> + Clone {
    move |text| {
        let mut settings = Settings::default();
        settings
            .set(name, text.into())
            .map_err(|cause| simavg_job::respell(&cause.to_string(), super::as_flag))?;
        field(settings).ok_or_else(String::new)
    }
}

/// Kinds of flags whose value may be left out.
pub(super) trait Switch {
    /// A flag that is on by itself, and can be turned off as `--flag=no` to overrule a file of settings.
    fn switch(self) -> Self;

    /// A flag that stands for all layers by itself, or for those named as `--flag=a,b`.
    fn of_layers(self) -> Self;
}

impl Switch for clap::Arg {
    fn switch(self) -> Self {
        let parser = PossibleValuesParser::new(["yes", "no"]).map(|word| word == "yes");
        let optional = self.value_name("yes|no").num_args(0..=1).require_equals(true);
        optional.default_missing_value("yes").value_parser(parser).hide_possible_values(true)
    }

    fn of_layers(self) -> Self {
        self.value_name("LAYER,...").num_args(0..=1).require_equals(true).value_delimiter(',')
    }
}

pub(super) fn selection(layers: Vec<String>) -> Selection {
    if layers.is_empty() { Selection::All } else { Selection::Named(layers) }
}

pub(super) fn joined(values: Vec<String>) -> String {
    values.join(",")
}
