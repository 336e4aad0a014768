//! The call that set each piece of state last.

use crate::context::{Context, mode};
use crate::dispatch::Call;
use crate::driver::FixedFunction;
use crate::facts::Cached;
use crate::state::objects::Map;
use crate::state::slots::Slot as GroupSlot;
use glvet_core::any_of;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Footprint, TextureKind};
use glvet_core::recorded::state::{Form, rows};
use glvet_core::rules::texture::TextureRef;
use glvet_core::rules::vertex::{Slot, VertexFacts};
use parking_lot::Mutex;
use std::sync::{Arc, LazyLock};

/// An object is given by its name and its generation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    /// With the texture unit, for a capability that each has.
    Switch(u32, u32),
    /// By its place in the table of fixed state.
    Row(usize),
    Program,
    Framebuffer,
    Attachments(u32),
    /// The unit and the target.
    Texture(u32, u32),
    Sampler(u32),
    /// An indexed point of a target.
    Buffer(u32, u32),
    Image(u32),
    /// Of a vertex array.
    ArraySwitch(u32, u8),
    Indices(u32),
    /// The value of a [`Slot`] that has no array.
    Current(u8),
    /// The mode, and the unit for a texture's.
    Matrix(u32, u32),
    /// The light, the face, the unit or the coordinate, and the parameter.
    Fixed(FixedFunction, u32, u32),
    /// These belong to the share group.
    Uniform([u32; 2], i32),
    TextureParameter([u32; 2], u32),
    SamplerParameter(u32, u32),
    List(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stamp {
    pub call: Footprint,
    pub frame: u64,
}

/// Each with the time at which it was set.
type Stamps = Map<Key, (u64, Stamp)>;

#[derive(Default)]
pub struct OfGroup {
    stamps: Mutex<Stamps>,
    /// What each display list sets when it is called.
    lists: Mutex<Map<u32, Vec<(Key, Footprint)>>>,
}

impl GroupSlot for OfGroup {
    fn end(&self) {}
}

pub struct Setters {
    /// Each with the time at which it was set.
    stamps: Stamps,
    group: Arc<OfGroup>,
    time: u64,
    /// The stack of `glPushAttrib`, with each entry's bits.
    saved: Vec<(u32, Stamps)>,
    open_list: Option<u32>,
}

/// Per-unit capabilities of fixed functions.
pub const TEXTURE_SWITCHES: [u32; 8] = [
    GL_TEXTURE_CUBE_MAP,
    GL_TEXTURE_3D,
    GL_TEXTURE_RECTANGLE,
    GL_TEXTURE_2D,
    GL_TEXTURE_1D,
    GL_TEXTURE_GEN_S,
    GL_TEXTURE_GEN_T,
    GL_TEXTURE_GEN_R,
];

impl Key {
    fn is_shared(self) -> bool {
        matches!(self, Self::Uniform(..) | Self::TextureParameter(..) | Self::SamplerParameter(..) | Self::List(_))
    }

    /// The bits of `glPushAttrib` that save it.
    fn groups(self) -> u32 {
        match self {
            Self::Switch(capability, _) if TEXTURE_SWITCHES.contains(&capability) => GL_ENABLE_BIT | GL_TEXTURE_BIT,
            Self::Switch(GL_LIGHT0..=GL_LIGHT7, _) => GL_ENABLE_BIT | GL_LIGHTING_BIT,
            Self::Switch(capability, _) => {
                rows().iter().find(|row| row.queries == [capability]).map_or(GL_ENABLE_BIT, |row| row.groups)
            }
            Self::Row(row) => rows()[row].groups,
            Self::Current(_) => GL_CURRENT_BIT,
            Self::Fixed(FixedFunction::Light | FixedFunction::Material, ..) => GL_LIGHTING_BIT,
            Self::Texture(..) | Self::Fixed(..) => GL_TEXTURE_BIT,
            _ => 0,
        }
    }
}

impl Setters {
    pub fn new(context: &Context) -> Self {
        Self { stamps: Map::default(), group: context.group.slots.get(), time: 0, saved: Vec::new(), open_list: None }
    }

    /// The latest call that set any of these.
    pub fn latest(&self, keys: impl IntoIterator<Item = Key>) -> Option<Stamp> {
        let get = |key: Key| {
            if key.is_shared() { self.group.stamps.lock().get(&key).copied() } else { self.stamps.get(&key).copied() }
        };
        keys.into_iter().filter_map(get).max_by_key(|(time, _)| *time).map(|(_, stamp)| stamp)
    }

    /// It changes whenever a value of the context's own is set.
    pub fn time_of(&self, key: Key) -> Option<u64> {
        self.stamps.get(&key).map(|(time, _)| *time)
    }

    /// For a call that has not failed.
    pub fn follow(&mut self, context: &Context, call: Call, stamp: Stamp) {
        const MAX_SAVED: usize = 64;
        let first = call.argument::<u32>(0);
        match call.command {
            Command::glNewList => {
                self.open_list = Some(first);
                self.group.lists.lock().insert(first, Vec::new());
                self.set(Key::List(first), stamp);
            }
            Command::glEndList => self.open_list = None,
            Command::glCallList => {
                let keys = self.group.lists.lock().get(&first).cloned().unwrap_or_default();
                keys.into_iter().for_each(|(key, call)| self.note(context, key, Stamp { call, ..stamp }));
            }
            Command::glPushAttrib if !context.is_only_compiling() && self.saved.len() < MAX_SAVED => {
                self.saved.push((first, self.stamps.clone()))
            }
            Command::glPopAttrib if !context.is_only_compiling() => {
                let Some((bits, saved)) = self.saved.pop() else { return };
                self.stamps.retain(|key, _| key.groups() & bits == 0);
                self.stamps.extend(saved.into_iter().filter(|(key, _)| key.groups() & bits != 0));
            }
            _ => keys(context, call).into_iter().flatten().for_each(|key| self.note(context, key, stamp)),
        }
    }

    fn note(&mut self, context: &Context, key: Key, stamp: Stamp) {
        let is_listed = !matches!(
            key,
            Key::ArraySwitch(..) | Key::Indices(_) | Key::Framebuffer | Key::Attachments(_) | Key::Buffer(..)
        );
        if let Some(list) = self.open_list.filter(|_| is_listed) {
            let mut lists = self.group.lists.lock();
            let keys = lists.entry(list).or_default();
            keys.retain(|(own, _)| *own != key);
            keys.push((key, stamp.call));
        }
        if !is_listed || !context.is_only_compiling() {
            self.set(key, stamp);
        }
    }

    fn set(&mut self, key: Key, stamp: Stamp) {
        /// Objects come and go, and their entries stay.
        const MAX_SHARED: usize = 1 << 20;
        self.time += 1;
        if !key.is_shared() {
            self.stamps.insert(key, (self.time, stamp));
            return;
        }
        let mut stamps = self.group.stamps.lock();
        if stamps.len() >= MAX_SHARED {
            stamps.clear();
        }
        stamps.insert(key, (self.time, stamp));
    }
}

/// What a command sets, by the start of its name.
#[derive(Clone, Copy)]
enum Family {
    Rows,
    Current(u32),
    Matrix,
    Uniform,
    Parameter,
    Fixed(FixedFunction),
    Attachments,
}

fn family(command: Command) -> Option<Family> {
    const STARTS: [(&str, Family); 9] = [
        ("glColor3 glColor4", Family::Current(GL_COLOR_ARRAY)),
        ("glNormal3", Family::Current(GL_NORMAL_ARRAY)),
        ("glTexCoord1 glTexCoord2 glTexCoord3 glTexCoord4 glMultiTexCoord", Family::Current(GL_TEXTURE_COORD_ARRAY)),
        ("glVertexAttrib1 glVertexAttrib2 glVertexAttrib3 glVertexAttrib4 glVertexAttribI4", Family::Current(GL_NONE)),
        (
            "glLoadIdentity glLoadMatrix glLoadTranspose glMultMatrix glMultTranspose glTranslate glRotate glScale glOrtho glFrustum glPopMatrix",
            Family::Matrix,
        ),
        ("glUniform1 glUniform2 glUniform3 glUniform4 glUniformMatrix glProgramUniform", Family::Uniform),
        ("glTexParameter glTextureParameter glSamplerParameter", Family::Parameter),
        ("glFramebufferTexture glFramebufferRenderbuffer glDrawBuffer glNamedFramebuffer", Family::Attachments),
        ("glLightf glLighti", Family::Fixed(FixedFunction::Light)),
    ];
    const FIXED: [(&str, FixedFunction); 3] = [
        ("glMaterial", FixedFunction::Material),
        ("glTexEnv", FixedFunction::Environment),
        ("glTexGen", FixedFunction::Generation),
    ];
    static FAMILIES: LazyLock<Vec<Option<Family>>> = LazyLock::new(|| {
        let of = |command: Command| {
            let mut all = STARTS.into_iter().chain(FIXED.map(|(start, function)| (start, Family::Fixed(function))));
            let listed =
                all.find(|(starts, _)| starts.split(' ').any(|start| command.canonical().name().starts_with(start)));
            listed
                .map(|(_, family)| family)
                .or_else(|| rows().iter().any(|row| row.may_be_set_by(command)).then_some(Family::Rows))
        };
        Command::all().map(of).collect()
    });
    FAMILIES[command.index()]
}

fn keys(context: &Context, call: Call) -> Option<Vec<Key>> {
    let (gl, [first, second, third]) = (Cached::of(context), [0, 1, 2].map(|index| call.argument::<u32>(index)));
    let ask = |query| {
        (!context.is(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE))
            .then(|| context.inspect(|| context.driver.unsigned(query)))??
    };
    let unit = || gl.active_unit().map(|unit| unit as u32).or_else(|| Some(ask(GL_ACTIVE_TEXTURE)? - GL_TEXTURE0));
    let array = || gl.bound_vertex_array().or_else(|| ask(GL_VERTEX_ARRAY_BINDING));
    let each = |count: u32, start: u32, key: &dyn Fn(u32) -> Key| {
        Some((start..start.saturating_add(count.min(256))).map(key).collect())
    };
    let key = match call.command.canonical() {
        any_of!(glEnable glDisable glEnablei glDisablei) => {
            Key::Switch(first, if TEXTURE_SWITCHES.contains(&first) { unit()? } else { 0 })
        }
        any_of!(glUseProgram glBindProgramPipeline glUseProgramStages) => Key::Program,
        any_of!(glBindFramebuffer glBindFramebufferEXT) if first != GL_READ_FRAMEBUFFER => Key::Framebuffer,
        Command::glBindTexture => Key::Texture(unit()?, first),
        Command::glBindTextureUnit => Key::Texture(first, GL_NONE),
        Command::glBindTextures => return each(second, first, &|unit| Key::Texture(unit, GL_NONE)),
        Command::glBindSampler => Key::Sampler(first),
        Command::glBindImageTexture => Key::Image(first),
        any_of!(glBindBufferBase glBindBufferRange) => Key::Buffer(first, second),
        any_of!(glBindBuffersBase glBindBuffersRange) => {
            return each(third, second, &|index| Key::Buffer(first, index));
        }
        Command::glBindBuffer if first == GL_ELEMENT_ARRAY_BUFFER => Key::Indices(array()?),
        Command::glVertexArrayElementBuffer => Key::Indices(first),
        any_of!(glEnableVertexAttribArray glDisableVertexAttribArray) => {
            Key::ArraySwitch(array()?, Slot::generic(first)?.0)
        }
        any_of!(glEnableVertexArrayAttrib glDisableVertexArrayAttrib) => {
            Key::ArraySwitch(first, Slot::generic(second)?.0)
        }
        any_of!(glEnableClientState glDisableClientState) => {
            Key::ArraySwitch(array()?, Slot::fixed(first, (ask(GL_CLIENT_ACTIVE_TEXTURE)? - GL_TEXTURE0) as u8)?.0)
        }
        command => match family(command)? {
            Family::Rows => {
                let set = rows()
                    .iter()
                    .enumerate()
                    .filter(|(_, row)| row.form != Form::Switch && row.is_set_by(command, first));
                return Some(set.map(|(row, _)| Key::Row(row)).collect());
            }
            Family::Current(GL_NONE) => Key::Current(Slot::generic(first)?.0),
            Family::Current(array) => Key::Current(
                Slot::fixed(
                    array,
                    if command.has_parameter("target") { first.wrapping_sub(GL_TEXTURE0) as u8 } else { 0 },
                )?
                .0,
            ),
            Family::Matrix => ask(GL_MATRIX_MODE)
                .and_then(|mode| Some(Key::Matrix(mode, if mode == GL_TEXTURE { unit()? } else { 0 })))?,
            Family::Uniform => {
                let (program, location) = if command.has_parameter("program") {
                    (first, second)
                } else {
                    (gl.uniform_owner().or_else(|| ask(GL_CURRENT_PROGRAM))?, first)
                };
                Key::Uniform([program, context.programs.get(program)?.generation], location as i32)
            }
            Family::Parameter if command.has_parameter("sampler") => Key::SamplerParameter(first, second),
            Family::Parameter => {
                let bound = |kind: TextureKind| {
                    gl.texture(TextureRef { kind, name: None }).map(|held| held.name).or_else(|| ask(kind.binding()))
                };
                let name = if command.has_parameter("texture") { first } else { bound(TextureKind::of(first)?)? };
                Key::TextureParameter([name, context.textures.get(name).map_or(0, |held| held.generation)], second)
            }
            Family::Attachments if command.has_parameter("framebuffer") => Key::Attachments(first),
            Family::Attachments => Key::Attachments(crate::probe::draw_framebuffer(context)?),
            Family::Fixed(FixedFunction::Environment) => Key::Fixed(FixedFunction::Environment, unit()?, second),
            Family::Fixed(function) => Key::Fixed(function, first, second),
        },
    };
    Some(vec![key])
}
