//! A setting's value as serde reads it, with a refusal in the user's words.
//!
//! serde asks for a value by its type, so each refusal can say what that type is, without a list of the settings.

use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, IntoDeserializer, Visitor};
use serde_json::Value;

/// What a user gave for one setting.
pub(super) struct Given(pub(super) Value);

/// What the setting takes instead.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Expected(String);

impl Expected {
    fn a(kind: &str) -> Self {
        Self(format!("expected {kind}"))
    }
}

impl serde::de::Error for Expected {
    fn custom<T: std::fmt::Display>(wording: T) -> Self {
        Self(wording.to_string())
    }
}

/// A list that is written as one text.
pub(super) fn between_commas(text: &str) -> Vec<Value> {
    text.split(',').map(Value::from).collect()
}

impl<'de> Deserializer<'de> for Given {
    type Error = Expected;

    /// A type that has several forms words its own refusal.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Expected> {
        let Self(value) = self;
        value.deserialize_any(visitor).map_err(serde::de::Error::custom)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Expected> {
        match self {
            Self(Value::Null) => visitor.visit_none(),
            given => visitor.visit_some(given),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Expected> {
        self.deserialize_any(visitor).map_err(|_| Expected::a("true or false"))
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Expected> {
        self.deserialize_any(visitor).map_err(|_| Expected::a("a whole number"))
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Expected> {
        self.deserialize_any(visitor).map_err(|_| Expected::a("a finite number"))
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Expected> {
        match self {
            Self(Value::String(text)) => visitor.visit_string(text),
            _ => Err(Expected::a("a text")),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Expected> {
        let entries = match self {
            Self(Value::Array(entries)) => entries,
            Self(Value::String(text)) => between_commas(&text),
            _ => return Err(Expected::a("a list")),
        };
        visitor.visit_seq(SeqDeserializer::new(entries.into_iter().map(Self)))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        words: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Expected> {
        let Self(value) = self;
        value
            .deserialize_enum(name, words, visitor)
            .map_err(|_| Expected::a(&format!("one of {}", words.join(", "))))
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 i128 u8 u16 u32 u128 f32 char str bytes byte_buf unit unit_struct newtype_struct tuple
        tuple_struct map struct identifier ignored_any
    }
}

impl IntoDeserializer<'_, Expected> for Given {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
