//! The frame that is being recorded. There is one for the process, whichever contexts draw.

use super::item::Item;
use super::setters::Stamp;
use super::sites::Sites;
use crate::context::{Context, surfaces};
use crate::facts::Cached;
use crate::report::{self, Site};
use crate::state::history::Owner;
use crate::state::objects::Map;
use glvet_core::gl::{Command, Footprint, Object};
use glvet_core::picture::Picture;
use glvet_core::record::{Frame, site_index};
use glvet_core::recorded::{Act, Call, CallSite, Canvas, Image, Input, RecordedFrame, Setter};
use glvet_core::text;
use std::io::Write;
use std::time::Duration;

/// What tells one image from another.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Place {
    Window(usize),
    /// The object in words, its generation, the level and the layer.
    Object(Owner, String, u32, i32, i32),
}

impl Place {
    pub fn window() -> Self {
        Self::Window(surfaces::drawable().map_or(0, |drawable| drawable.handle))
    }

    pub fn of(context: &Context, object: Object, level: i32, layer: i32) -> Self {
        Self::Object(
            context.group.owner.0,
            object.to_string(),
            Cached::of(context).generation(object).unwrap_or(0),
            level,
            layer,
        )
    }
}

/// Of a texture that the frame has not drawn to.
#[derive(Clone)]
pub struct Contents {
    pub digest: u32,
    pub picture: Option<Picture>,
}

/// An image as the steps so far have left it.
pub struct Shadow {
    pub canvas: Canvas,
    /// Of its texture's contents. `None` until it has been read.
    pub version: Option<u32>,
}

type InputKey = (String, String, u32, Option<Stamp>, Option<Footprint>, Option<usize>);

#[derive(Default)]
pub struct Journal {
    /// The frames that have ended.
    ended: u64,
    /// The program has drawn or cleared, so swaps count.
    pub has_begun: bool,
    /// The frame in the file has a draw.
    has_kept_draw: bool,
    pub frame: RecordedFrame,
    pub shadows: Vec<Shadow>,
    /// What this frame has spent on finding out what became of fragments.
    pub probing: Duration,
    pub sites: Sites,
    /// With the versions that they are of.
    pub textures: Map<Place, (u32, Contents)>,
    images: Map<Place, usize>,
    inputs: Map<InputKey, usize>,
    calls: Map<Footprint, usize>,
    calls_with_callers: Map<(Command, u64), usize>,
    pictures: Map<u32, ()>,
}

impl Journal {
    pub fn number(&self) -> u64 {
        self.ended + 1
    }

    pub fn is_wanted(&self) -> bool {
        report::settings().frame_number.is_none_or(|wanted| wanted == self.number())
    }

    pub fn is_over(&self) -> bool {
        report::settings().frame_number.is_some_and(|wanted| wanted < self.number())
    }

    /// The frame has so many pictures that it keeps only the last.
    pub fn is_full(&self) -> bool {
        const MAX_BYTES: usize = 72 << 20;
        self.frame.blobs.0.len() > MAX_BYTES
    }

    pub fn remark(&mut self, remark: &str) {
        if !self.frame.remarks.iter().any(|own| own.ends_with(remark)) {
            self.frame.remarks.push(format!("at step {}, {remark}", self.frame.steps.len() + 1));
        }
    }

    pub fn image_at(&self, place: &Place) -> Option<usize> {
        self.images.get(place).copied()
    }

    /// It is a new one if its size or its format has changed. `None` if the frame has no room for it.
    pub fn image(&mut self, place: &Place, image: &Image) -> Option<usize> {
        const MAX_BYTES: usize = 1 << 30;
        let is_same = |&known: &usize| {
            (self.frame.images[known].area(), self.frame.images[known].is_float) == (image.area(), image.is_float)
        };
        if let Some(known) = self.image_at(place).filter(is_same) {
            return Some(known);
        }
        let bytes: usize =
            self.frame.images.iter().chain([image]).map(|own| own.area().pixels() * own.pixel_bytes()).sum();
        (bytes <= MAX_BYTES && image.area().pixels() > 0 && image.width.max(image.height) <= 16384).then_some(())?;
        self.frame.images.push(image.clone());
        self.shadows.push(Shadow { canvas: Canvas::new(image), version: None });
        self.images.insert(place.clone(), self.shadows.len() - 1);
        Some(self.shadows.len() - 1)
    }

    /// Only the first input with a texture's digest has its picture.
    pub fn has_picture(&mut self, digest: u32) -> bool {
        self.pictures.insert(digest, ()).is_some()
    }

    pub fn call(&mut self, footprint: Footprint) -> usize {
        let stack = || report::place_of(footprint).map(|(command, place)| (command.name().into(), place.stack()));
        *self.calls.entry(footprint).or_insert_with(|| add_call(&mut self.frame, stack().unwrap_or_default()))
    }

    /// Unlike a footprint, this tells the callers of one line apart.
    pub fn call_with_callers(&mut self, command: Command, site: &Site) -> usize {
        let place = site.place(command.name());
        let add = || add_call(&mut self.frame, (command.name().into(), place.stack()));
        *self.calls_with_callers.entry((command, place.identity)).or_insert_with(add)
    }

    pub fn input(&mut self, Item { input, set_by, written_by, .. }: Item) -> usize {
        let key = (input.name.clone(), input.words.clone(), input.digest, set_by, written_by, input.image);
        if let Some(&known) = self.inputs.get(&key) {
            return known;
        }
        let set_by = set_by.map(|Stamp { call, frame }| Setter { call: self.call(call), frame });
        let input = Input { set_by, written_by: written_by.map(|call| self.call(call)), ..input };
        self.frame.inputs.push(input);
        *self.inputs.entry(key).or_insert(self.frame.inputs.len() - 1)
    }

    /// `setup` is the renderer and the version.
    pub fn end_frame(&mut self, setup: &[String; 2]) {
        let has_draw = self.frame.steps.iter().any(|step| !matches!(step.act, Act::Clear | Act::Other));
        // A run that never draws still has a picture to compare.
        if self.is_wanted() && !self.frame.steps.is_empty() && (has_draw || !self.has_kept_draw) {
            self.has_kept_draw = has_draw;
            [self.frame.renderer, self.frame.gl_version] = setup.clone();
            self.write();
        }
        self.ended += u64::from(self.has_begun);
        // The calls stay, since most come again.
        self.frame = RecordedFrame { calls: std::mem::take(&mut self.frame.calls), ..RecordedFrame::default() };
        (self.shadows, self.probing, self.images, self.inputs, self.pictures) = Default::default();
        self.sites.start_frame();
        if self.textures.len() > 4096 {
            self.textures.clear();
        }
    }

    fn write(&mut self) {
        let Some(folder) = &report::settings().frame_folder else { return };
        let sites = self.sites.all.clone();
        self.frame.sites = sites.into_iter().map(|(call, site)| CallSite { call: self.call(call), ..site }).collect();
        (self.frame.number, self.frame.program) = (self.number(), report::command_line().unwrap_or_default());
        // A process that is killed leaves the frame before, whole.
        let [draft, path] = ["draft", "frame"].map(|ending| folder.join(format!("{}.{ending}", std::process::id())));
        let write = || {
            let mut file = std::fs::File::create(&draft)?;
            self.frame.write(&mut file).and_then(|()| file.flush())?;
            std::fs::rename(&draft, &path)
        };
        if let Err(cause) = write() {
            report::say(&format!("cannot write the frame {}: {cause}", text::from_path(&path)));
        } else if report::settings().frame_number.is_some() {
            report::say(&format!("frame {} is recorded, and is shown when the program ends", self.number()));
        }
    }
}

fn add_call(frame: &mut RecordedFrame, (command, stack): (String, Vec<Frame>)) -> usize {
    const MAX_FRAMES: usize = 4;
    let (site, callers) = stack[site_index(&stack).min(stack.len())..].split_first().unzip();
    let stack = site.into_iter().chain(callers.into_iter().flatten().filter(|frame| !frame.glue));
    frame.calls.push(Call { command, stack: stack.take(MAX_FRAMES).cloned().collect() });
    frame.calls.len() - 1
}
