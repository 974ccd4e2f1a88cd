//! Reading fields that published manifests fill with the wrong kind of value.

use std::marker::PhantomData;

use compact_str::CompactString;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

/// A value that any JSON converts to. Shapes that a type does not override give its default.
pub trait Lenient<'de>: Default {
    fn from_text(_text: &str) -> Self {
        Self::default()
    }

    fn from_bool(value: bool) -> Self {
        Self::from_text(if value { "true" } else { "" })
    }

    fn from_map<A: MapAccess<'de>>(mut map: A) -> Result<Self, A::Error> {
        while map.next_entry::<IgnoredAny, IgnoredAny>()?.is_some() {}
        Ok(Self::from_text("[object]"))
    }

    fn from_list<A: SeqAccess<'de>>(mut list: A) -> Result<Self, A::Error> {
        let mut text = "";
        while list.next_element::<IgnoredAny>()?.is_some() {
            text = "[array]";
        }
        Ok(Self::from_text(text))
    }
}

impl Lenient<'_> for String {
    fn from_text(text: &str) -> Self {
        text.to_owned()
    }
}

impl Lenient<'_> for CompactString {
    fn from_text(text: &str) -> Self {
        text.into()
    }
}

/// JavaScript's truthiness.
impl Lenient<'_> for bool {
    fn from_text(text: &str) -> Self {
        !matches!(text, "" | "0")
    }
}

/// A `T` where the JSON has an object.
impl<'de, T: Deserialize<'de>> Lenient<'de> for Option<T> {
    fn from_map<A: MapAccess<'de>>(map: A) -> Result<Self, A::Error> {
        T::deserialize(MapAccessDeserializer::new(map)).map(Some)
    }
}

/// Makes a [`Lenient`] type deserializable.
#[derive(Default)]
pub struct Any<T>(pub T);

impl<'de, T: Lenient<'de>> Deserialize<'de> for Any<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyVisitor(PhantomData)).map(Any)
    }
}

struct AnyVisitor<T>(PhantomData<T>);

impl<'de, T: Lenient<'de>> Visitor<'de> for AnyVisitor<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("any value")
    }

    fn visit_unit<E>(self) -> Result<T, E> {
        Ok(T::default())
    }

    fn visit_bool<E>(self, value: bool) -> Result<T, E> {
        Ok(T::from_bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<T, E> {
        Ok(T::from_text(&value.to_string()))
    }

    fn visit_u64<E>(self, value: u64) -> Result<T, E> {
        Ok(T::from_text(&value.to_string()))
    }

    fn visit_f64<E>(self, value: f64) -> Result<T, E> {
        Ok(T::from_text(&value.to_string()))
    }

    fn visit_str<E>(self, text: &str) -> Result<T, E> {
        Ok(T::from_text(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<T, A::Error> {
        T::from_list(list)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
        T::from_map(map)
    }
}
