//! `glTextureView`.

use super::texture_object::{self, existing};
use super::{TextureFacts, TextureRef};
use crate::gl::enums::*;
use crate::gl::{Device, Enum, Extent, Format, Image, Layout, Object, ObjectKind, TextureKind};
use crate::rules::context::Name;
use crate::rules::{Check, Checked, Violation, ensure, known, unsure_unless};

rules! {
    "texture-view" for "glTextureView";

    NameNotFresh { name: u32, state: Name } => "name-not-fresh", Error GL_INVALID_OPERATION, "8.18", Absolute;
        says "texture {name} cannot become a view, which needs a generated name that was never bound: {state}";
        why "glTextureView itself creates the texture. Binding the name, or glCreateTextures, has made one already.";
        fix "take the name from glGenTextures, and bind it only afterwards";

    MutableOriginal { name: u32 } => "mutable-original", Error GL_INVALID_OPERATION, "8.18";
        says "texture {name} has no immutable storage to view";
        why "A view shares storage that cannot change under it.";
        fix "allocate the original with glTexStorage*, not glTexImage*";

    WrongTarget { given: Enum, original: TextureKind, accepted: String } => "wrong-target",
        Error GL_INVALID_OPERATION, "8.18";
        says "a {original} cannot be viewed as {given}, only as {accepted}";
        why "A view can select or regroup layers, but not change how many dimensions or samples they have.";
        fix "choose one of the listed targets";

    WrongFormat { given: Enum, original: Enum } => "wrong-format", Error GL_INVALID_OPERATION, "8.18";
        says "{original} cannot be viewed as {given}";
        why "A view reads the same bits, so both formats need texels, or compressed blocks, of one class. Depth, \
             stencil and some small packed formats can be viewed only as themselves.";
        fix "choose a format with as many bits per texel as the original's";

    OutOfRange { what: &'static str, given: u32 } => "out-of-range", Error GL_INVALID_VALUE, "8.18", Absolute;
        says "the view starts at {what} {given}, which the original does not have";
        why "The first level and the first layer of a view must exist in the original.";
        fix "count levels and layers from zero";

    Empty { what: &'static str } => "empty", Error GL_INVALID_OPERATION, "8.18", Absolute;
        says "{what} is 0, so the view would be empty";
        why "A view has at least one level and one layer. Larger counts are cut to what the original has.";
        fix "pass 1 or more";

    BadShape { kind: TextureKind, needs: &'static str, layers: u32, size: Extent } => "bad-shape",
        Error GL_INVALID_VALUE, "8.18";
        says "a {kind} view needs {needs}, but this one has {layers} layers of {size}";
        why "A view with no layers takes exactly one, a cube map six square ones, and a cube map array a \
             multiple of six.";
        fix "set numlayers to fit the target";
}

pub struct View {
    pub name: u32,
    pub target: u32,
    pub original: u32,
    pub format: u32,
    pub first_level: u32,
    pub levels: u32,
    pub first_layer: u32,
    pub layers: u32,
}

impl<F: TextureFacts> Check<F> for View {
    fn check(&self, gl: &F) -> Checked {
        let device = gl.device();
        let original = TextureRef { kind: existing(gl, self.original, GL_INVALID_VALUE)?, name: Some(self.original) };
        ensure(known(gl.is_immutable(original))?, || MutableOriginal { name: self.original })?;
        self.name_is_fresh(gl)?;
        let fits = |kind: TextureKind| can_view(original.kind, kind) && device.meets(kind.needs());
        let kind = TextureKind::of(self.target).filter(|kind| fits(*kind)).ok_or_else(|| {
            let accepted = texture_object::accepted(device, &|target| target.is_bindable() && fits(target.kind));
            WrongTarget { given: Enum(self.target), original: original.kind, accepted }
        })?;
        let image = known(gl.image(original, 0, self.first_level.try_into().unwrap_or(i32::MAX)))?;
        // Every original has a first level. Some drivers report none for a format that they cannot store.
        unsure_unless(image.is_defined() || self.first_level != 0)?;
        ensure(image.is_defined(), || OutOfRange { what: "level", given: self.first_level })?;
        ensure(self.first_layer < layer_count(original.kind, image), || OutOfRange {
            what: "layer",
            given: self.first_layer,
        })?;
        self.format_fits(device, image.format)?;
        self.shape_fits(kind, original.kind, image)?;
        // The specification names no error for these, but a driver may crash on them.
        ensure(self.levels > 0, || Empty { what: "numlevels" })?;
        ensure(self.layers > 0, || Empty { what: "numlayers" })
    }

    fn subject(&self, _: &F) -> Option<Object> {
        Some(ObjectKind::Texture.named(self.original))
    }

    fn needs_images(&self) -> bool {
        true
    }
}

impl View {
    /// What the view gets of the layers that it asks for.
    pub fn clamped_layers(&self, original: TextureKind, image: Image) -> u32 {
        self.layers.min(layer_count(original, image).saturating_sub(self.first_layer))
    }

    fn name_is_fresh(&self, gl: &impl TextureFacts) -> Checked {
        let stale = |state| Violation::from(NameNotFresh { name: self.name, state });
        ensure(self.name != 0, || stale(Name::Unused).raising(GL_INVALID_VALUE))?;
        match gl.name(ObjectKind::Texture.named(self.name)) {
            Some(state @ (Name::Unused | Name::Object)) => Err(stale(state).into()),
            _ => Ok(()),
        }
    }

    fn format_fits(&self, device: &Device, original: u32) -> Checked {
        if self.format == original {
            return Ok(());
        }
        let (given, base) = (Format::of(self.format), known(Format::of(original))?);
        let is_same_class = given.is_some_and(|given| device.meets(given.texture) && are_of_one_class(given, base));
        ensure(is_same_class, || {
            let violation = Violation::from(WrongFormat { given: Enum(self.format), original: Enum(original) });
            if given.is_none() { violation.unless_extension(device, self.format) } else { violation }
        })
    }

    fn shape_fits(&self, kind: TextureKind, original: TextureKind, image: Image) -> Checked {
        let (layers, [width, height, _]) = (self.clamped_layers(original, image), image.size.0);
        let bad = |needs, layers| Violation::from(BadShape { kind, needs, layers, size: Extent([width, height, 1]) });
        match kind {
            TextureKind::Cube => ensure(layers == 6, || bad("6 layers", layers)),
            TextureKind::CubeArray => ensure(layers % 6 == 0, || bad("a multiple of 6 layers", layers)),
            _ => ensure(kind.is_array() || self.layers == 1, || bad("1 layer", self.layers)),
        }?;
        let is_cube = matches!(kind, TextureKind::Cube | TextureKind::CubeArray);
        ensure(!is_cube || width == height, || bad("square layers", layers).raising(GL_INVALID_OPERATION))
    }
}

fn layer_count(kind: TextureKind, image: Image) -> u32 {
    if kind.is_array() { image.size.0[kind.axes()] as u32 } else { kind.faces() as u32 }
}

fn can_view(original: TextureKind, view: TextureKind) -> bool {
    use TextureKind::*;
    match original {
        D1 | D1Array => matches!(view, D1 | D1Array),
        D2 => matches!(view, D2 | D2Array),
        D2Array | Cube | CubeArray => matches!(view, D2 | D2Array | Cube | CubeArray),
        Multisample | MultisampleArray => view.is_multisample(),
        D3 | Rectangle | External => view == original,
        Buffer => false,
    }
}

fn are_of_one_class(a: &Format, b: &Format) -> bool {
    match (a.layout, b.layout) {
        (Layout::Blocks(first), Layout::Blocks(second)) => first == second && a.base == b.base,
        _ => has_class(a) && has_class(b) && a.texel_bits() == b.texel_bits(),
    }
}

/// Modern colour formats have one: those with components of whole bytes, and those packed in 32 bits.
fn has_class(format: &Format) -> bool {
    let is_regular = matches!(format.layout, Layout::Bits([8 | 16 | 32, ..])) || format.texel_bits() == Some(32);
    let is_modern = matches!(format.base, GL_RED | GL_RG | GL_RGB | GL_RGBA);
    is_regular && is_modern
}
