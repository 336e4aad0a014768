//! What a copy is made from, and what is known of it afterwards.

use crate::syntax::Name;
use crate::token::Position;
use crate::types::Numbers;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Vertex,
    Control,
    Evaluation,
    Geometry,
    Fragment,
    Compute,
}

/// How a stage's answers get out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    /// As the colour of a fragment.
    Colour,
    /// As the colour of a point. The draw is made with `GL_POINTS`, and the fragment shader hands it on.
    Points,
    /// In a storage buffer at this binding point.
    Log(u32),
    /// They do not. What goes wrong there can still be traced from a later stage.
    Mute,
}

#[derive(Clone, Copy)]
pub struct Options {
    pub role: Role,
    pub channel: Channel,
    /// Its `gl_Position` goes to the rasteriser.
    pub gives_position: bool,
    /// For a fragment shader: the vertex shader answers through [`Channel::Points`].
    pub relays_points: bool,
    pub detail: Detail,
}

/// How much a copy can tell. More takes longer to compile.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// Only whether an invocation answers.
    Flags,
    /// All words, but the operands only of what it prints.
    Words,
    /// All operands. It also checks what comes in.
    Traces,
}

/// What a copy does at a site that goes wrong, and so how it is found out whether that matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// The result is NaN or infinite while the site is poisoned, and otherwise harmless.
    Poison,
    /// The same for a value that comes in.
    Input,
    /// The result is [`super::Query::other`] while the site is watched. It matters if the outputs depend on that.
    Doubt,
    /// It matters whenever it happens.
    Certain,
    /// As `Doubt`, for the first value of a variable. It counts as going wrong in each invocation.
    Unset,
    /// As `Doubt`, for a power that encodes a colour as sRGB.
    Encoding,
    Print,
    /// Nothing is wrong. It is the reading of a 2D texture, whose operand is the sum of the coordinates and their count.
    Lookup,
    /// It is no hit, but where a bad value leaves the shader.
    Output,
}

pub(super) const MAX_SITES: u32 = 2048;

/// The numbers that the sites of one class have in one stage. Those of a class follow each other.
pub fn ids(class: Class, role: Role) -> Range<u32> {
    let first = (class as u32 * (Role::Compute as u32 + 1) + role as u32) * MAX_SITES;
    first..first + MAX_SITES
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Undefined,
    Infinite,
    /// Outside the range of its precision.
    TooLarge,
    Index,
    Texel,
    /// NaN or an infinity comes in.
    Input,
    Unset,
    UnwrittenOutput,
    Encoding,
    Print,
    Lookup,
    Output(Sink),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sink {
    /// By its place in [`Instrumented::outputs`].
    Colour(usize),
    Depth,
    Position,
    Memory,
}

#[derive(Clone, Debug)]
pub struct Site {
    pub id: u32,
    pub class: Class,
    pub fault: Fault,
    /// Which of the stage's shaders it is in.
    pub shader: usize,
    pub position: Position,
    /// The expression or the variable, shortened. For a print, the format.
    pub text: String,
    /// What is wrong with it, such as "takes the root of a negative number".
    pub problem: &'static str,
    pub fix: &'static str,
    /// Nearly all drivers give the result that was hoped for.
    pub is_tolerated: bool,
    pub operands: Vec<Operand>,
    /// Where an input comes from.
    pub source: Option<Source>,
}

#[derive(Clone, Debug)]
pub struct Operand {
    /// Empty for a constant.
    pub text: String,
    pub numbers: Numbers,
}

#[derive(Clone, Debug)]
pub enum Source {
    /// A sampler or an image, by its name.
    Texels(Name),
    Block(Name),
    Attribute(Name),
    Uniform,
}

/// A colour that a fragment shader gives.
#[derive(Clone, Debug)]
pub struct Output {
    pub name: Name,
    pub element: u32,
}

/// What [`super::Word::Identity`] holds.
#[derive(Clone, Debug)]
pub enum Identity {
    Pixel,
    /// With its instance.
    Vertex,
    /// The value of this input, since old versions have no number for a vertex.
    Input(Operand),
    Primitive,
    Invocation,
}

pub struct Instrumented {
    /// One for each of the stage's shaders.
    pub texts: Vec<String>,
    /// The paths of the strings that each has included.
    pub includes: Vec<Vec<String>>,
    /// In the order of their ids.
    pub sites: Vec<Site>,
    pub channel: Channel,
    pub identity: Identity,
    /// Each has an element of the uniform `glvet_limits`.
    pub outputs: Vec<Output>,
    /// The arrays of blocks, by block and member, whose buffers may end early. Each has an element of
    /// [`Self::rooms_uniform`], for the elements that are there.
    pub rooms: Vec<(Name, Name)>,
    pub rooms_uniform: String,
    /// The storage blocks that the copy may write. It stores to no image.
    pub written_blocks: Vec<Name>,
    /// Its answers need [`super::PARTS`].
    pub has_rough_colours: bool,
    pub has_counters: bool,
    /// The shader itself may store to a buffer or an image.
    pub has_effects: bool,
}

impl Instrumented {
    pub fn sites_of(&self, class: Class) -> &[Site] {
        let start = self.sites.partition_point(|site| site.class < class);
        &self.sites[start..self.sites.partition_point(|site| site.class <= class)]
    }
}
