//! All of YAML, through saphyr's events, within limits on depth and on what aliases may expand to.

use rustc_hash::FxHashMap;
use saphyr_parser::{Event, Parser, ScalarStyle};

use super::tree::{Kind, Slot, Yaml};
use crate::error::{ErrorCode, Result};
use crate::project::text::{MAX_NESTING, TextFile};

const MAX_ALIASED_VALUES: usize = 100_000;
const MAX_ALIASED_BYTES: usize = 16 << 20;
const MAX_TAB_WIDTH: usize = 12;

/// A finished value that an alias may repeat.
#[derive(Clone, Copy)]
struct Anchor {
    start: usize,
    end: usize,
    height: usize,
}

struct Open {
    slot: usize,
    anchor: usize,
    height: usize,
}

pub fn parse(file: &TextFile) -> Result<Yaml<'static>> {
    let text = with_spaces_for_indents(&file.text);
    let mut yaml = Yaml { source: "", rewritten: String::new(), slots: Vec::new() };
    let mut anchors: FxHashMap<usize, Anchor> = FxHashMap::default();
    let mut open: Vec<Open> = Vec::new();
    let (mut aliased_values, mut aliased_bytes) = (0, 0);

    for event in Parser::new_from_str(&text) {
        let (event, span) = event.map_err(|error| match (file.require_intact(), error.marker().line()) {
            (Err(damage), _) => damage,
            (_, line) if error.info().contains("recursion limit") => file.too_deep(line),
            (_, line) if line >= file.last_line() => file.truncated(file.last_line(), error.info()),
            (_, line) if text.len() > file.text.len() => {
                file.parse_error(line, format!("invalid YAML, perhaps since tabs indent it: {}", error.info()))
            }
            (_, line) => file.parse_error(line, format!("invalid YAML: {}", error.info())),
        })?;
        let line = span.start.line();
        let finished = match event {
            Event::Scalar(text, style, anchor, _) => {
                let kind = if style == ScalarStyle::Plain { Kind::Plain } else { Kind::Quoted };
                Open { slot: yaml.push_rewritten(kind, line, &text), anchor, height: 0 }
            }
            Event::MappingStart(..) | Event::SequenceStart(..) if open.len() == MAX_NESTING => {
                return Err(file.too_deep(line));
            }
            Event::MappingStart(anchor, _) | Event::SequenceStart(anchor, _) => {
                let kind = if matches!(event, Event::MappingStart(..)) { Kind::Map } else { Kind::List };
                open.push(Open { slot: yaml.push(kind, line, 0..0), anchor, height: 1 });
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => {
                let Some(collection) = open.pop() else { continue };
                yaml.close(collection.slot);
                collection
            }
            Event::Alias(id) => {
                let anchor =
                    *anchors.get(&id).ok_or_else(|| file.parse_error(line, "an alias inside its own anchor"))?;
                let slot = yaml.slots.len();
                aliased_values += anchor.end - anchor.start;
                aliased_bytes += repeat(&mut yaml.slots, anchor);
                if aliased_values > MAX_ALIASED_VALUES || aliased_bytes > MAX_ALIASED_BYTES {
                    let cause = format!("aliases expand past the limit of {MAX_ALIASED_VALUES} values or 16 MB");
                    return Err(file.error(ErrorCode::ErrLimit, line, cause));
                }
                if open.len() + anchor.height > MAX_NESTING {
                    return Err(file.too_deep(line));
                }
                Open { slot, anchor: 0, height: anchor.height }
            }
            _ => continue,
        };
        if finished.anchor != 0 {
            anchors.insert(
                finished.anchor,
                Anchor { start: finished.slot, end: yaml.slots.len(), height: finished.height },
            );
        }
        if let Some(parent) = open.last_mut() {
            parent.height = parent.height.max(finished.height + 1);
        }
    }
    Ok(yaml)
}

/// Appends a copy of the anchored value and returns the bytes of text it holds.
fn repeat(slots: &mut Vec<Slot>, anchor: Anchor) -> usize {
    let copy = slots.len();
    slots.extend_from_within(anchor.start..anchor.end);
    let mut bytes = 0;
    for slot in &mut slots[copy..] {
        match slot.kind {
            Kind::Map | Kind::List => slot.end += (copy - anchor.start) as u32,
            Kind::Plain | Kind::Quoted => bytes += (slot.end - slot.start) as usize,
        }
    }
    bytes
}

/// YAML forbids indenting with tabs, but an editor that converted the indents left the meaning plain.
fn with_spaces_for_indents(text: &str) -> std::borrow::Cow<'_, str> {
    if !text.contains("\n\t") {
        return text.into();
    }
    // Spaces are left only where they fell short of a tab. Too wide a tab gives an error, never another parent.
    let spaces = |line: &str| line.trim_start_matches('\t').bytes().take_while(|&byte| byte == b' ').count();
    let width = (text.lines().map(spaces).max().unwrap_or(0) + 2).min(MAX_TAB_WIDTH);
    let lines = text.split_inclusive('\n').flat_map(|line| {
        let rest = line.trim_start_matches('\t');
        std::iter::repeat_n(" ", (line.len() - rest.len()) * width).chain([rest])
    });
    lines.collect::<String>().into()
}
