//! One JSON object or array as a row with named fields.

use std::fmt;

use serde::Deserializer as _;
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::Result;
use crate::input::base::number::{is_whole, label};
use crate::input::base::options::Labels;
use crate::input::formats::cell::Cell;
use crate::input::text::fields::MAX_COLUMNS;
use crate::label::Label;

/// A key with its value as written, so that no digit is lost. The keys of an array are empty.
pub(crate) type Member<'a> = (String, &'a RawValue);

/// `None` unless `value` is an object or an array.
pub(crate) fn members(value: &RawValue) -> Option<Vec<Member<'_>>> {
    serde_json::Deserializer::from_str(value.get()).deserialize_any(Members).ok()
}

/// The members, with those of inner objects as `data.source` and the like.
pub(crate) fn record_fields(record: &RawValue) -> Option<Vec<Member<'_>>> {
    let mut fields = Vec::new();
    for (key, value) in members(record)? {
        // Numbers as keys make a whole column, as pandas writes by default.
        let has_names = |inner: &Vec<Member>| {
            !key.is_empty() && !inner.is_empty() && !inner.iter().any(|(name, _)| is_whole(name.as_bytes()))
        };
        match value.get().starts_with('{').then(|| members(value)).flatten().filter(has_names) {
            Some(inner) => fields.extend(inner.into_iter().map(|(name, value)| (format!("{key}.{name}"), value))),
            None => fields.push((key, value)),
        }
    }
    Some(fields)
}

/// The value of the member `name`, at the top of a record or among its data or attributes.
pub(crate) fn find<'a>(fields: &[Member<'a>], name: &str) -> Option<&'a RawValue> {
    let is_named = |key: &str| matches!(key.strip_suffix(name), Some("" | "data." | "attributes."));
    fields.iter().find(|(key, _)| is_named(key)).map(|&(_, value)| value)
}

/// An array is a label only with `tuples`, as networkx writes the vertex `(0, 1)`.
pub(crate) fn json_cell(value: &RawValue, tuples: bool) -> Cell {
    let text = value.get();
    match text.as_bytes() {
        [b'"', ..] => serde_json::from_str::<String>(text).map_or(Cell::Missing, |text| Cell::text(text.as_bytes())),
        [b'[', ..] if tuples => {
            let items: Vec<&str> = members(value).into_iter().flatten().map(|(_, item)| item.get()).collect();
            Cell::text(format!("[{}]", items.join(",")).as_bytes())
        }
        number @ [b'0'..=b'9' | b'-', ..] => match label(number, Labels::Auto, &mut Vec::new()) {
            Ok(Label::Number(number)) => Cell::Number(number),
            Ok(Label::Text(shortest)) => Cell::text(shortest),
            Err(_) => Cell::text(number),
        },
        _ => Cell::Missing,
    }
}

struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = Vec<Member<'de>>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object or an array")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut members = Vec::new();
        while let Some(member) = map.next_entry()? {
            members.extend((members.len() < MAX_COLUMNS).then_some(member));
        }
        Ok(members)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        let mut members = Vec::new();
        while let Some(item) = items.next_element()? {
            members.extend((members.len() < MAX_COLUMNS).then_some((String::new(), item)));
        }
        Ok(members)
    }
}
