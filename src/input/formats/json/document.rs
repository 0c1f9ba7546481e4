//! The walk through a JSON document to its lists of nodes and edges. All else is skipped without being held.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::edges::JsonEdges;
use crate::error::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Top,
    /// An object in which the JSON Graph Format keeps the lists, or graphology the direction.
    Wrapper,
    /// Cytoscape's: an object like that, or one list of nodes and edges.
    Elements,
    Type,
    Nodes,
    Edges,
    Directed,
    Elsewhere,
}

impl Place {
    /// Whether edges or nodes may lie there.
    pub fn holds_graph(key: &str) -> bool {
        key != "options" && matches!(Self::of(key), Self::Wrapper | Self::Elements | Self::Nodes | Self::Edges)
    }

    fn of(key: &str) -> Self {
        match key {
            "graph" | "options" => Self::Wrapper,
            "elements" => Self::Elements,
            "type" => Self::Type,
            "nodes" | "vertices" => Self::Nodes,
            "links" | "edges" | "relationships" => Self::Edges,
            "directed" => Self::Directed,
            _ => Self::Elsewhere,
        }
    }
}

pub(crate) struct Walker<'w, 'a> {
    pub edges: &'w mut JsonEdges<'a>,
    pub place: Place,
}

impl Walker<'_, '_> {
    fn passed_on<E: de::Error>(&self, outcome: Result<()>) -> Result<(), E> {
        outcome.map_err(|error| {
            self.edges.feed.hold(error);
            E::custom("stopped")
        })
    }
}

impl<'de> DeserializeSeed<'de> for Walker<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, source: D) -> Result<(), D::Error> {
        if self.place != Place::Elsewhere {
            return source.deserialize_any(self);
        }
        self.edges.feed.start_skipping();
        source.deserialize_ignored_any(IgnoredAny).map(drop)
    }
}

impl<'de> Visitor<'de> for Walker<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any JSON")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let is_searched = matches!(self.place, Place::Top | Place::Wrapper | Place::Elements);
        while let Some(key) = map.next_key::<String>()? {
            let place = if is_searched { Place::of(&key) } else { Place::Elsewhere };
            map.next_value_seed(Walker { edges: self.edges, place })?;
            self.edges.feed.start_value();
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let are_edges = matches!(self.place, Place::Top | Place::Edges | Place::Elements);
        if are_edges && std::mem::replace(&mut self.edges.has_list, true) {
            return self
                .passed_on(Err(self.edges.feed.error("a second list of edges starts here; keep one in a file")));
        }
        self.edges.has_tuples |= self.place == Place::Edges;
        while let Some(item) = items.next_element::<Box<RawValue>>()? {
            let outcome = match self.place {
                Place::Nodes => self.edges.push_node(&item),
                _ if are_edges => self.edges.push(item, self.place == Place::Elements),
                _ => Ok(()),
            };
            self.passed_on(outcome)?;
            self.edges.feed.start_value();
        }
        Ok(())
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<(), E> {
        if self.place == Place::Directed {
            self.edges.directed = Some(value);
        }
        Ok(())
    }

    fn visit_u64<E>(self, _: u64) -> Result<(), E> {
        Ok(())
    }

    fn visit_i64<E>(self, _: i64) -> Result<(), E> {
        Ok(())
    }

    fn visit_f64<E>(self, _: f64) -> Result<(), E> {
        Ok(())
    }

    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        if self.place == Place::Type && matches!(text, "directed" | "undirected") {
            self.edges.directed.get_or_insert(text == "directed");
        }
        Ok(())
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }
}
