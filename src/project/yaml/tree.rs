//! YAML as one flat array of slots, which is quick to build and needs no recursion to drop.

use serde_json::Value as Json;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Plain,
    Quoted,
    Map,
    List,
}

/// For a scalar `start..end` is its text, counted through the source and on into `rewritten`.
/// For a collection `end` is the slot after its last descendant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub(super) kind: Kind,
    pub(super) line: u32,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// The documents of one file.
pub struct Yaml<'a> {
    pub(super) source: &'a str,
    /// Scalars that do not stand in the source as they are.
    pub(super) rewritten: String,
    pub(super) slots: Vec<Slot>,
}

impl<'a> Yaml<'a> {
    pub fn documents(&self) -> impl Iterator<Item = Value<'_>> {
        self.siblings(0, self.slots.len())
    }

    fn siblings(&self, mut next: usize, end: usize) -> impl Iterator<Item = Value<'_>> {
        std::iter::from_fn(move || {
            let value = (next < end).then_some(Value { yaml: self, index: next })?;
            next = value.end();
            Some(value)
        })
    }

    pub(super) fn push(&mut self, kind: Kind, line: usize, span: std::ops::Range<usize>) -> usize {
        self.slots.push(Slot { kind, line: line as u32, start: span.start as u32, end: span.end as u32 });
        self.slots.len() - 1
    }

    pub(super) fn push_rewritten(&mut self, kind: Kind, line: usize, text: &str) -> usize {
        let start = self.source.len() + self.rewritten.len();
        self.rewritten.push_str(text);
        self.push(kind, line, start..start + text.len())
    }

    pub(super) fn close(&mut self, collection: usize) {
        self.slots[collection].end = self.slots.len() as u32;
    }
}

#[derive(Clone, Copy)]
pub struct Value<'a> {
    yaml: &'a Yaml<'a>,
    index: usize,
}

impl<'a> Value<'a> {
    fn slot(self) -> Slot {
        self.yaml.slots[self.index]
    }

    fn is_scalar(self) -> bool {
        matches!(self.slot().kind, Kind::Plain | Kind::Quoted)
    }

    fn end(self) -> usize {
        if self.is_scalar() { self.index + 1 } else { self.slot().end as usize }
    }

    pub fn is_map(self) -> bool {
        self.slot().kind == Kind::Map
    }

    pub fn line(self) -> usize {
        self.slot().line as usize
    }

    /// A scalar's text; empty for a collection.
    pub fn text(self) -> &'a str {
        let (start, end, source) = (self.slot().start as usize, self.slot().end as usize, self.yaml.source);
        match start.checked_sub(source.len()) {
            _ if !self.is_scalar() => "",
            Some(start) => &self.yaml.rewritten[start..end - source.len()],
            None => &source[start..end],
        }
    }

    /// A map's entries; none for anything else.
    pub fn entries(self) -> impl Iterator<Item = (&'a str, Self)> {
        self.pairs().map(|(key, value)| (key.text(), value))
    }

    fn pairs(self) -> impl Iterator<Item = (Self, Self)> {
        let mut children = self.yaml.siblings(self.index + 1, if self.is_map() { self.end() } else { 0 });
        std::iter::from_fn(move || Some((children.next()?, children.next()?)))
    }

    pub fn get(self, key: &str) -> Option<Self> {
        // Lengths are in the slots, so most keys are passed over without a look at the text.
        let is_key = |name: Self| (name.slot().end - name.slot().start) as usize == key.len() && name.text() == key;
        self.pairs().find_map(|(name, value)| is_key(name).then_some(value))
    }

    pub fn text_of(self, key: &str) -> &'a str {
        self.get(key).map_or("", Self::text)
    }

    pub fn is_set(self, key: &str) -> bool {
        self.text_of(key).eq_ignore_ascii_case("true")
    }

    pub fn entries_of(self, key: &str) -> impl Iterator<Item = (&'a str, Self)> + use<'a> {
        self.get(key).into_iter().flat_map(Self::entries)
    }

    /// Numbers stay text, since in these files `1.10` is a version.
    pub fn to_json(self) -> Json {
        match (self.slot().kind, self.text()) {
            (Kind::Plain, "" | "~" | "null") => Json::Null,
            (Kind::Plain, "true" | "True" | "TRUE") => Json::Bool(true),
            (Kind::Plain, "false" | "False" | "FALSE") => Json::Bool(false),
            (Kind::Plain | Kind::Quoted, text) => text.into(),
            (Kind::List, _) => self.yaml.siblings(self.index + 1, self.end()).map(Self::to_json).collect(),
            (Kind::Map, _) => {
                let merged = self.entries_of("<<");
                merged
                    .chain(self.entries().filter(|(key, _)| *key != "<<"))
                    .map(|(key, value)| (key, value.to_json()))
                    .collect()
            }
        }
    }
}
