//! What a recorded frame holds. A `usize` is a place in one of the lists of [`RecordedFrame`].

use crate::gl::Area;
use crate::picture::Picture;
use crate::record::{Finding, Frame};
use crate::text;
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub struct RecordedFrame {
    /// From 1.
    pub number: u64,
    pub program: String,
    pub renderer: String,
    pub gl_version: String,
    pub steps: Vec<Step>,
    pub inputs: Vec<Input>,
    pub images: Vec<Image>,
    pub calls: Vec<Call>,
    /// Each line that has called GL, in this frame or before, in the order of their first calls.
    pub sites: Vec<CallSite>,
    /// Those of the whole run.
    pub findings: Vec<Finding>,
    /// What was left out, and why.
    pub remarks: Vec<String>,
    #[serde(skip)]
    pub blobs: Blobs,
}

/// Stretches of bytes, each compressed by itself.
#[derive(Default)]
pub struct Blobs(pub Vec<u8>);

/// Its start and its length in [`Blobs`].
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Blob(pub usize, pub usize);

/// A command at one of the user's lines.
#[derive(Clone, Serialize, Deserialize)]
pub struct Call {
    pub command: String,
    /// That line, and then its nearest callers.
    pub stack: Vec<Frame>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Act {
    Draw,
    Clear,
    Blit,
    Dispatch,
    /// Pixels have changed, and no recorded call accounts for it. Its call is the one at which that was seen.
    Other,
}

#[derive(Serialize, Deserialize)]
pub struct Step {
    pub act: Act,
    pub call: usize,
    /// The call with its arguments.
    pub text: String,
    /// The open debug groups, outermost first.
    pub groups: Vec<String>,
    pub inputs: Vec<usize>,
    /// The images that it can write.
    pub targets: Vec<usize>,
    /// What those held before, where the steps so far do not tell.
    pub earlier: Vec<Patch>,
    pub patches: Vec<Patch>,
    pub coverage: Option<Coverage>,
    pub lookups: Vec<Lookup>,
}

/// A value that a step depends on.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Input {
    /// The same in any run, such as "GL_BLEND" or "the uniform tint".
    pub name: String,
    pub kind: Kind,
    /// Empty if `numbers` has the value.
    pub words: String,
    pub numbers: Vec<f32>,
    /// Of all of the value, of which `words` may show only the start. It does not depend on names or addresses.
    pub digest: u32,
    pub set_by: Option<Setter>,
    /// The call that gave an object the contents that are meant.
    pub written_by: Option<usize>,
    /// For a texture that an earlier step has drawn to.
    pub image: Option<usize>,
    /// Of a shader.
    pub text: Option<String>,
    /// Of a texture.
    pub picture: Option<Picture>,
}

/// Where several inputs differ, one of an earlier kind is more likely to be the cause.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Target,
    Shader,
    Switch,
    Argument,
    #[default]
    State,
    Texture,
    Uniform,
    Vertices,
    /// It matters only through another input, as the stride of an array does.
    Detail,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Setter {
    pub call: usize,
    pub frame: u64,
}

/// A colour buffer, or the depth of a framebuffer that has none.
#[derive(Clone, Serialize, Deserialize)]
pub struct Image {
    pub name: String,
    pub width: i32,
    pub height: i32,
    /// A pixel is four floats, and not four bytes.
    pub is_float: bool,
    pub is_window: bool,
}

/// Its blob has a byte for each pixel of the area, which is 1 if that has changed, and then the new pixels.
#[derive(Clone, Serialize, Deserialize)]
pub struct Patch {
    pub image: usize,
    pub area: Area,
    pub changed: u64,
    pub blob: Blob,
}

/// What became of a draw's fragments. Its blob has a byte for each pixel of the area: 0 where there was none, 255 where
/// one passed, and otherwise the place in `tests`, from 1, of the one that stopped it.
#[derive(Serialize, Deserialize)]
pub struct Coverage {
    pub area: Area,
    pub tests: Vec<String>,
    pub blob: Blob,
}

/// Where a step has read an image. Its blob has two numbers of 16 bits for each pixel of the area: the texel's column
/// and row, less the pixel's own.
#[derive(Serialize, Deserialize)]
pub struct Lookup {
    pub image: usize,
    pub area: Area,
    pub blob: Blob,
}

/// What one line has passed to GL.
#[derive(Clone, Serialize, Deserialize)]
pub struct CallSite {
    pub call: usize,
    pub count: u64,
    /// Its first call, with the arguments.
    pub first: String,
    pub first_digest: u32,
    /// Of all its calls before this frame.
    pub earlier_digest: u32,
    pub count_in_frame: u64,
    pub first_in_frame: String,
    pub digest_in_frame: u32,
}

impl Input {
    pub fn value(&self) -> String {
        match &self.numbers[..] {
            [] => self.words.clone(),
            [only] => text::numbers(&[*only], ""),
            numbers => format!("({})", text::numbers(numbers, ", ")),
        }
    }
}

impl Image {
    pub fn area(&self) -> Area {
        Area::of([0, 0, self.width, self.height])
    }

    pub fn pixel_bytes(&self) -> usize {
        if self.is_float { 16 } else { 4 }
    }
}

impl RecordedFrame {
    /// The image that the frame comes to: the window, or else what was drawn to last.
    pub fn picture(&self) -> Option<usize> {
        let written = || self.steps.iter().rev().filter_map(|step| Some((step.act, *step.targets.first()?)));
        let window = written().find(|(act, image)| self.images[*image].is_window && *act != Act::Other);
        window.or_else(|| written().find(|(act, _)| *act != Act::Clear)).or(written().next()).map(|(_, image)| image)
    }

    pub fn inputs_of<'f>(&'f self, step: &'f Step) -> impl Iterator<Item = &'f Input> {
        step.inputs.iter().map(|&input| &self.inputs[input])
    }
}
