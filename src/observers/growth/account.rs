//! The living objects that a context made while it was watched, by the line that made them.

use super::events::{Deleted, Key, Use, key};
use crate::dispatch::Call;
use crate::report::Place;
use crate::state::objects::Map;
use glvet_core::gl::ObjectKind::{Buffer, Texture, VertexArray};
use glvet_core::gl::{Command, Footprint};
use glvet_core::rules::growth::pile::{Kind, PERIOD, Trend, Usage};
use std::sync::Arc;

#[derive(Default)]
pub struct Account {
    pub lines: Vec<Line>,
    /// Positions in `lines`, by [`Place::identity`].
    positions: Map<(Kind, u64), usize>,
    objects: Map<Key, Living>,
    /// The line of what each binding point holds.
    bound: Map<BindingPoint, usize>,
    active_texture: u32,
    /// In this period.
    pub made: u64,
}

type BindingPoint = (Kind, [u32; 2]);

pub struct Line {
    pub kind: Kind,
    pub command: Command,
    pub place: Arc<Place>,
    pub footprint: Footprint,
    pub trend: Trend,
    pub usage: Usage,
    alive: u64,
    alive_before_period: u64,
}

struct Living {
    line: usize,
    frame: u64,
    bytes: u64,
}

impl Account {
    pub fn add(
        &mut self,
        key: Key,
        frame: u64,
        command: Command,
        place: &Arc<Place>,
        footprint: impl Fn() -> Footprint,
    ) {
        let line = *self.positions.entry((key.0, place.identity)).or_insert_with(|| {
            self.lines.push(Line {
                kind: key.0,
                command,
                place: place.clone(),
                footprint: footprint(),
                trend: Trend::default(),
                usage: Usage::default(),
                alive: 0,
                alive_before_period: 0,
            });
            self.lines.len() - 1
        });
        self.made += 1;
        self.lines[line].alive += 1;
        // A name that comes again was deleted by another context.
        if let Some(former) = self.objects.insert(key, Living { line, frame, bytes: 0 }) {
            self.lines[former.line].alive -= 1;
        }
    }

    pub fn remove(&mut self, deleted: Deleted) {
        match deleted {
            Deleted::One(key) => {
                if let Some(living) = self.objects.remove(&key) {
                    self.lines[living.line].alive -= 1;
                }
            }
            Deleted::Lists(names) if names.end - names.start <= self.objects.len() as u64 => {
                names.for_each(|name| self.remove(Deleted::One((Kind::List, name))));
            }
            Deleted::Lists(names) => {
                let is_deleted = |(kind, name): &Key, _: &mut Living| *kind == Kind::List && names.contains(name);
                self.objects.extract_if(is_deleted).for_each(|(_, living)| self.lines[living.line].alive -= 1);
            }
        }
    }

    pub fn set_size(&mut self, key: Key, bytes: u64) {
        self.objects.entry(key).and_modify(|living| living.bytes = bytes);
    }

    pub fn note_use(&mut self, how: Use, call: Call, frame: u64, may_sample: impl Fn() -> bool) {
        match how {
            Use::Bind(kind, position) => {
                let unit = if call.command.canonical() == Command::glBindTexture { self.active_texture } else { 0 };
                let point = match position {
                    0 => [0, 0],
                    1 => [call.argument(0), unit],
                    _ => [call.argument(0), call.argument(1)],
                };
                // A loader leaves its last buffer bound, and draws its progress from another vertex array.
                if kind == VertexArray {
                    self.bound.retain(|(kind, _), _| *kind != Kind::Object(Buffer));
                }
                match self.touch(key(kind, call.argument(position)), frame) {
                    Some(line) => self.bound.insert((Kind::Object(kind), point), line),
                    None => self.bound.remove(&(Kind::Object(kind), point)),
                };
            }
            Use::Name(kind, position) => {
                if let (Some(line), Kind::List) = (self.touch((kind, call.argument(position)), frame), kind) {
                    self.lines[line].usage.is_drawn_with = true;
                }
            }
            Use::Any(kind) => {
                let may_be_used =
                    |line: &&mut Line| line.kind == kind || (kind, line.kind) == (Kind::List, Kind::Object(Texture));
                self.lines.iter_mut().filter(may_be_used).for_each(|line| line.usage.oldest = u64::MAX);
            }
            Use::ActiveTexture => self.active_texture = call.argument(0),
            Use::Draw if self.bound.is_empty() => {}
            // It may also leave its last texture bound, and draw a plain bar.
            Use::Draw => {
                let may_sample = may_sample();
                let drawn_with = self.bound.extract_if(|(kind, _), _| may_sample || *kind != Kind::Object(Texture));
                drawn_with.for_each(|(_, line)| self.lines[line].usage.is_drawn_with = true);
            }
        }
    }

    /// Gives the object's line.
    fn touch(&mut self, key: Key, frame: u64) -> Option<usize> {
        let living = self.objects.get(&key)?;
        let usage = &mut self.lines[living.line].usage;
        usage.oldest = usage.oldest.max(frame - living.frame);
        Some(living.line)
    }

    pub fn end_period(&mut self) {
        for line in &mut self.lines {
            line.trend = line.trend.after_period(line.alive.saturating_sub(line.alive_before_period));
            line.alive_before_period = line.alive;
        }
    }

    /// Sums the storage of what is left of the period that ends at `frame`.
    pub fn sum_bytes(&mut self, frame: u64) {
        for living in self.objects.values().filter(|living| living.frame + PERIOD >= frame) {
            let usage = &mut self.lines[living.line].usage;
            usage.bytes = usage.bytes.saturating_add(living.bytes);
        }
    }

    pub fn begin_period(&mut self) {
        self.made = 0;
        self.bound.clear();
        self.lines.iter_mut().for_each(|line| line.usage = Usage::default());
    }

    /// A line's objects, in no order.
    pub fn objects_of(&self, line: usize) -> impl Iterator<Item = Key> {
        self.objects.iter().filter(move |(_, living)| living.line == line).map(|(key, _)| *key)
    }

    /// Frees what is kept of a line's objects, and starts its count again.
    pub fn forget(&mut self, position: usize) {
        self.objects.retain(|_, living| living.line != position);
        let line = &mut self.lines[position];
        (line.alive, line.alive_before_period, line.trend) = (0, 0, Trend::default());
    }
}
