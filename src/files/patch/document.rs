//! The JSON shape of a patch.

use std::collections::HashSet;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{Error, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::analysis::AnalysisEntry;
use super::circuit::CircuitEntry;

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a patch")]
pub struct Document {
    pub format: u64,
    pub name: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub description: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tags: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub macros: Vec<String>,
    pub params: Entries<Scalar>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub routes: Vec<RouteEntry>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub offsets: Vec<OffsetEntry>,
    /// These three are by layer: `l1` to `l8`.
    #[serde(skip_serializing_if = "Entries::is_empty")]
    pub drawn: Entries<Drawing>,
    #[serde(skip_serializing_if = "Entries::is_empty")]
    pub analysed: Entries<AnalysisEntry>,
    #[serde(skip_serializing_if = "Entries::is_empty")]
    pub circuits: Entries<CircuitEntry>,
    /// The text of the Scala files.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scl: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kbm: Option<String>,
    /// From format 2.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub consecutive_controllers: Option<bool>,
}

/// Only the format number, which decides how the rest is read.
#[derive(Deserialize)]
#[serde(expecting = "a patch")]
pub struct Header {
    pub format: Option<u64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a route")]
pub struct RouteEntry {
    pub destination: String,
    pub measure: String,
    pub low: Scalar,
    pub high: Scalar,
    pub glide: Option<Scalar>,
    pub auto_range: Option<Scalar>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an offset")]
pub struct OffsetEntry {
    pub source: String,
    pub destination: String,
    pub amount: Scalar,
    /// These two are from format 2, and are for a measure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub glide: Option<Scalar>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub auto_range: Option<Scalar>,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a layer's drawings")]
pub struct Drawing {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cells: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub zone: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub spectrum: Vec<f32>,
    /// These two are from format 2.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub filter1: Vec<f32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub filter2: Vec<f32>,
}

/// A parameter's value.
#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a value must be a number, true, false or a name in quotes")]
pub enum Scalar {
    Switch(bool),
    Whole(i32),
    Number(f32),
    Name(String),
}

impl fmt::Display for Scalar {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Switch(value) => value.fmt(formatter),
            Self::Whole(value) => value.fmt(formatter),
            Self::Number(value) => value.fmt(formatter),
            Self::Name(value) => value.fmt(formatter),
        }
    }
}

/// A JSON object that keeps its order and refuses a key given twice, where a map would silently
/// drop one of the values.
pub struct Entries<T>(pub Vec<(String, T)>);

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Entries<T> {
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T: Serialize> Serialize for Entries<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(EntriesVisitor(PhantomData))
    }
}

struct EntriesVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for EntriesVisitor<T> {
    type Value = Entries<T>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object in braces")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entries<T>, A::Error> {
        let mut seen = HashSet::new();
        let mut entries = Vec::new();
        while let Some(key) = map.next_key::<String>()? {
            let key = key.trim().to_lowercase();
            if !seen.insert(key.clone()) {
                map.next_value::<IgnoredAny>()?;
                return Err(A::Error::custom(format!("\"{key:.64}\" is given twice")));
            }
            entries.push((key, map.next_value()?));
        }
        Ok(Entries(entries))
    }
}
