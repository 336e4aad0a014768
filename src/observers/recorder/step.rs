//! Recording one step: its inputs before the call, and what it has done afterwards.

use super::coverage::Prober;
use super::item::Item;
use super::journal::{Journal, Place};
use super::lookups::{self, Tracer};
use super::reader::Reader;
use super::setters::{Key, Setters};
use super::sites::{self, chained};
use super::surfaces::{self, Surface};
use crate::context::Context;
use crate::dispatch::{Call, Observers};
use crate::facts::Live;
use crate::probe::{self, checked::Repeat};
use crate::report::Arguments;
use crate::state::bindings::Stale;
use crate::state::objects::Held;
use crate::state::program::Program;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Area, Command, Feature, Footprint, Stage};
use glvet_core::recorded::{Act, Kind, Patch, Step, checksum};
use glvet_core::rules::draw::Work;
use glvet_core::rules::draw::arguments::Draw;
use glvet_core::rules::empty_draw::DrawState;
use glvet_core::rules::framebuffer::{FramebufferFacts, FramebufferRef, Side};
use std::time::{Duration, Instant};

/// A step whose call is running.
pub struct Open {
    step: Step,
    footprint: Footprint,
    command: Command,
    words: Vec<u64>,
    pub items: Vec<Item>,
    programs: Vec<Held<Program>>,
    pub state: Option<DrawState>,
    /// Each with its place among the frame's images.
    surfaces: Vec<(Surface, usize)>,
    can_be_probed: bool,
}

/// What a context keeps from step to step.
#[derive(Default)]
pub struct Instruments {
    prober: Prober,
    tracer: Tracer,
}

impl Instruments {
    pub fn forget_depth(&mut self) {
        self.prober.in_step_with = None;
    }
}

/// The framebuffer that a call writes, unless that is the bound one.
fn named_target(command: Command, words: &[u64]) -> Option<u32> {
    let is_target = |parameter: &glvet_core::gl::Parameter| {
        parameter.is_named("framebuffer") || parameter.is_named("drawFramebuffer")
    };
    command.parameters().iter().position(is_target).map(|place| words[place] as u32)
}

/// Runs `work` with a framebuffer bound for drawing.
fn with_target<T>(context: &Context, framebuffer: Option<u32>, work: impl FnOnce() -> T) -> Option<T> {
    let Some(name) = framebuffer else { return Some(work()) };
    let result = context.with_tools(|scope| scope.bind_framebuffer(GL_DRAW_FRAMEBUFFER, name).map(|()| work()));
    // The facts that were asked for meanwhile are in the cache.
    context.forget(Stale::Bindings);
    result
}

impl Open {
    pub fn begin(
        context: &Context,
        journal: &mut Journal,
        setters: &Setters,
        instruments: &mut Instruments,
        (call, footprint): (Call, Footprint),
        act: Act,
        draw: Option<Draw>,
    ) -> Self {
        const PATIENCE: Duration = Duration::from_secs(25);
        Observers::of(context).each(|observer| observer.end_queries(context));
        let text = context
            .inspect(|| Arguments::decode(call.command, call.words, true, |object| context.driver.label(object)).call);
        let place = journal.call_with_callers(call.command, &call.site());
        let step = new_step(act, place, text.unwrap_or_else(|| sites::text(call)), context);
        let (command, words, mut programs) = (call.command, call.words.to_vec(), Vec::new());
        if matches!(act, Act::Draw | Act::Dispatch) {
            let work = if act == Act::Draw { Work::Draw } else { Work::Dispatch };
            context.inspect(|| Live::of(context).for_each_program(work, |program| programs.push(program.clone())));
        }
        let mut open = Self {
            step,
            footprint,
            command,
            words,
            items: Vec::new(),
            programs,
            state: None,
            surfaces: Vec::new(),
            can_be_probed: false,
        };
        open.read_inputs(context, journal, setters, draw.as_ref());
        with_target(context, named_target(command, call.words), || open.find_targets(context, journal, setters, draw));
        if journal.probing > PATIENCE {
            journal.remark("glvet stops finding out which tests stop fragments, to save time");
        }
        let is_free = draw.is_some()
            && open.can_be_probed
            && journal.probing <= PATIENCE
            && !journal.is_full()
            && !open.surfaces.is_empty();
        open.can_be_probed =
            is_free && open.state.as_ref().is_some_and(|state| instruments.prober.prepare(context, state).is_some());
        instruments.forget_depth();
        open
    }

    fn find_targets(&mut self, context: &Context, journal: &mut Journal, setters: &Setters, draw: Option<Draw>) {
        let surfaces = if self.step.act == Act::Dispatch {
            context.inspect(|| surfaces::of_dispatch(context, &self.programs))
        } else {
            // The program's queries and captures would count a second draw.
            self.state = draw
                .filter(|_| context.own_draws.counters.get() == 0)
                .and_then(|draw| probe::draw_state(context, &draw));
            self.can_be_probed = self.state.is_some();
            self.state =
                self.state.take().or_else(|| probe::target_state(context, &draw.unwrap_or(Draw::immediate(GL_POINTS))));
            self.state.as_ref().and_then(|state| context.inspect(|| surfaces::of_framebuffer(context, state))?)
        };
        self.surfaces = surfaces
            .into_iter()
            .flatten()
            .filter_map(|own| journal.image(&own.place, &own.image).map(|image| (own, image)))
            .collect();
        for (surface, image) in &self.surfaces {
            self.step.targets.push(*image);
            if surface.is_stale(context, journal, *image) && !journal.is_full() {
                self.step.earlier.extend(surface.update(context, journal, *image, surface.image.area()));
            }
        }
        if self.step.act != Act::Dispatch {
            let list = |part: &dyn Fn(&Surface) -> String| {
                self.surfaces.iter().map(|(own, _)| part(own)).collect::<Vec<_>>().join(" and ")
            };
            let depth = if self.state.as_ref().is_some_and(|state| state.has_depth) { ", with depth" } else { "" };
            let described = list(&|own| {
                if own.image.is_window { own.shape.clone() } else { format!("{} ({})", own.image.name, own.shape) }
            });
            let words = if described.is_empty() { "nothing that can be read".into() } else { described + depth };
            let item = Item::words(Kind::Target, "the target", words)
                .with_digest(checksum([list(&|own| own.shape.clone()).as_bytes(), depth.as_bytes()]));
            let attached_by =
                self.state.as_ref().and_then(|state| setters.latest([Key::Attachments(state.framebuffer)]));
            self.items.push(Item {
                set_by: setters.latest([Key::Framebuffer]),
                ..item.written_by(attached_by.map(|stamp| stamp.call))
            });
        }
    }

    fn read_inputs(&mut self, context: &Context, journal: &mut Journal, setters: &Setters, draw: Option<&Draw>) {
        let (act, arguments) = (self.step.act, self.arguments());
        self.items.push(arguments);
        let has = |stage: Stage| {
            self.programs
                .iter()
                .any(|program| stage.is_in(program.state.stages.load(std::sync::atomic::Ordering::Relaxed)))
        };
        let uses_legacy = |program: &Held<Program>| {
            program.state.sources.lock().iter().any(|(_, text)| {
                ["gl_ModelView", "ftransform", "gl_Projection", "gl_Light", "gl_Fog"]
                    .iter()
                    .any(|name| text.contains(name))
            })
        };
        let is_legacy = act == Act::Draw && context.native().has(Feature::Legacy);
        let is_fixed = is_legacy && (!has(Stage::Vertex) || self.programs.iter().any(uses_legacy));
        let letters = match act {
            Act::Draw if is_fixed => "DF",
            Act::Draw => "D",
            Act::Clear => "C",
            Act::Blit => "B",
            Act::Dispatch | Act::Other => "",
        };
        let (list, source) = (
            self.command == Command::glCallList,
            (act == Act::Blit).then(|| self.blit_source(context, journal)).flatten(),
        );
        let (programs, items, first) =
            (&self.programs[..], &mut self.items, self.words.first().map_or(0, |&word| word as u32));
        // What one part cannot read does not keep the others from their turn.
        let mut read = |part: &mut dyn FnMut(&mut Reader) -> Option<()>| {
            context.finish_with_tools(|scope| {
                part(&mut Reader { context, gl: Live::of(context), scope, setters, journal, programs, items })
            })
        };
        let mut fixed_units = (is_legacy && !has(Stage::Vertex)).then_some(0);
        read(&mut |reader| reader.fixed_state(letters));
        read(&mut |reader| matches!(act, Act::Draw | Act::Dispatch).then(|| reader.programs())?);
        read(&mut |reader| is_fixed.then(|| reader.fixed_functions())?);
        read(&mut |reader| {
            (is_legacy && !has(Stage::Fragment))
                .then(|| reader.fixed_textures())?
                .map(|units| fixed_units = fixed_units.and(Some(units)))
        });
        read(&mut |reader| (act == Act::Draw).then(|| reader.vertices(draw, fixed_units))?);
        read(&mut |reader| {
            list.then(|| reader.add(Item::words(Kind::Detail, "the display list", "called"), &[Key::List(first)]))
        });
        self.items.extend(source);
    }

    /// Those that say what is done, and not where its data lies.
    fn arguments(&self) -> Item {
        const PLACES: [&str; 9] = [
            "first",
            "indices",
            "basevertex",
            "start",
            "end",
            "list",
            "framebuffer",
            "readFramebuffer",
            "drawFramebuffer",
        ];
        let mut values = Arguments::decode(self.command, &self.words, false, |_| None).values;
        let is_pointer = |name: &str| {
            self.command.parameters().iter().any(|own| own.is_named(name) && own.kind == glvet_core::gl::Kind::Pointer)
        };
        values.retain(|name, _| !PLACES.contains(&name.as_str()) && !is_pointer(name));
        let shown: Vec<_> = values
            .iter()
            .map(|(name, value)| format!("{name}={}", value.as_str().map_or_else(|| value.to_string(), String::from)))
            .collect();
        Item::words(Kind::Argument, "the call", format!("{}({})", self.command.canonical().name(), shown.join(", ")))
            .set_by(self.footprint)
    }

    fn blit_source(&self, context: &Context, journal: &Journal) -> Option<Item> {
        let (gl, is_named) = (Live::of(context), self.command.has_parameter("readFramebuffer"));
        let (place, shape) = context.inspect(|| {
            let source =
                if is_named { FramebufferRef::Named(self.words[0] as u32) } else { FramebufferRef::Bound(Side::Read) };
            if source.name(&gl)? == 0 {
                return Some((Place::window(), "the window".into()));
            }
            let point = if is_named { GL_COLOR_ATTACHMENT0 } else { gl.read_buffer()? };
            let attachment = gl.attachments(source)?.into_iter().find(|attachment| attachment.point == point)?;
            Some((surfaces::place_of(context, &attachment), attachment.image?.to_string()))
        })??;
        let mut item = Item::words(Kind::Texture, "the source", shape);
        item.input.image = journal.image_at(&place);
        Some(item)
    }

    /// For a call between `glBegin` and `glEnd`. Each kind of call gives one input.
    pub fn add_to_primitive(&mut self, call: Call, footprint: Footprint, digest: u32) {
        let name = format!(
            "the list of {} calls",
            call.command.name().trim_end_matches(|c: char| c.is_ascii_lowercase()).trim_end_matches(char::is_numeric)
        );
        match self.items.iter_mut().rfind(|item| item.input.name == name) {
            Some(item) => item.input.digest = chained(item.input.digest, digest),
            None => self.items.push(
                Item::words(Kind::Vertices, name, format!("{}, ...", sites::text(call)))
                    .with_digest(digest)
                    .set_by(footprint),
            ),
        }
    }

    /// `redraw` is `None` if the call cannot be made again.
    pub fn finish(
        mut self,
        context: &Context,
        journal: &mut Journal,
        instruments: &mut Instruments,
        redraw: Option<&dyn Fn()>,
    ) {
        const MAX_LOOKUPS: usize = 48;
        Observers::of(context).each(|observer| observer.end_queries(context));
        let (started, redraw) = (Instant::now(), redraw.filter(|_| self.can_be_probed));
        let probed = self.state.as_ref().zip(redraw).and_then(|(state, redraw)| {
            instruments.prober.probe(context, state, &self.programs, redraw, &mut journal.frame.blobs)
        });
        let (area, coverage) = probed.unzip();
        let sampled = self.items.iter().filter_map(|item| {
            Some((item.input.name.trim_start_matches("the texture of ").to_owned(), item.input.image?))
        });
        let sampled: Vec<_> = sampled.collect();
        let has_room = || {
            !sampled.is_empty()
                && journal.frame.steps.iter().rev().take(4096).map(|step| step.lookups.len()).sum::<usize>()
                    < MAX_LOOKUPS
        };
        if let Some(redraw) = redraw.filter(|_| has_room()) {
            let repeat = Repeat { state: self.state.take(), is_made: true, as_it_is: redraw, as_points: None };
            self.step.lookups = instruments.tracer.trace(context, journal, &self.programs, &repeat, &sampled);
        } else if let (Act::Blit, [(_, source)], [(target, _), ..]) = (self.step.act, &sampled[..], &self.surfaces[..])
        {
            self.step.lookups.extend(lookups::of_blit(
                journal,
                self.command,
                &self.words,
                *source,
                target.image.area(),
            ));
        }
        journal.probing += started.elapsed();
        if journal.is_full() {
            journal.remark("the pictures pass 72 MiB, so of the later ones only the last is kept");
        } else {
            self.step.patches = with_target(context, named_target(self.command, &self.words), || {
                patches(context, journal, &self.surfaces, area)
            })
            .unwrap_or_default();
        }
        let inputs = self.items.into_iter().map(|item| journal.input(item)).collect();
        journal.frame.steps.push(Step { inputs, coverage: coverage.flatten(), ..self.step });
    }
}

fn new_step(act: Act, call: usize, text: String, context: &Context) -> Step {
    let (inputs, targets, earlier, patches, lookups) = Default::default();
    Step {
        act,
        call,
        text,
        groups: context.debug.open_groups(),
        inputs,
        targets,
        earlier,
        patches,
        coverage: None,
        lookups,
    }
}

fn patches(context: &Context, journal: &mut Journal, surfaces: &[(Surface, usize)], area: Option<Area>) -> Vec<Patch> {
    surfaces
        .iter()
        .filter_map(|(surface, image)| surface.update(context, journal, *image, area.unwrap_or(surface.image.area())))
        .collect()
}

/// Adds a step for what has changed in a framebuffer with none to account for it. It is the bound one unless it is named.
pub fn catch_up(context: &Context, journal: &mut Journal, framebuffer: Option<u32>) -> Option<()> {
    let call = journal.frame.steps.last()?.call;
    let (targets, patches) = with_target(context, framebuffer, || {
        let state = probe::target_state(context, &Draw::immediate(GL_POINTS))?;
        let known = |own: Surface| {
            journal
                .image_at(&own.place)
                .filter(|&image| journal.frame.images[image].area() == own.image.area())
                .map(|image| (own, image))
        };
        let surfaces: Vec<_> =
            context.inspect(|| surfaces::of_framebuffer(context, &state))??.into_iter().filter_map(known).collect();
        Some((surfaces.iter().map(|(_, image)| *image).collect(), patches(context, journal, &surfaces, None)))
    })??;
    let text = "changes that no recorded step accounts for".into();
    journal.frame.steps.extend((!patches.is_empty()).then(|| Step {
        targets,
        patches,
        ..new_step(Act::Other, call, text, context)
    }));
    Some(())
}
