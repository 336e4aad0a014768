//! The images that a step can write, and how each is read.

use super::journal::{Journal, Place};
use super::textures::encoding_of;
use crate::context::Context;
use crate::driver::Scope;
use crate::facts::Live;
use crate::state::objects::Held;
use crate::state::program::Program;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Area, Encoding, Object, ObjectKind, Pixels, TextureKind};
use glvet_core::recorded::{Image, Patch};
use glvet_core::rules::context::NameFacts;
use glvet_core::rules::empty_draw::DrawState;
use glvet_core::rules::framebuffer::{Attachment, FramebufferFacts, FramebufferRef, Side};
use glvet_core::rules::program::interface::Reach;

pub struct Surface {
    pub place: Place,
    pub image: Image,
    /// Its size and format, without its name.
    pub shape: String,
    encoding: Encoding,
    access: Access,
    texture: Option<u32>,
}

enum Access {
    /// Of the draw framebuffer. `None` for its depth.
    Buffer(Option<u32>),
    /// With its format.
    Multisampled(u32, u32),
    /// A level of a 2D texture.
    Texture(Object, i32),
}

fn image(name: String, area: Area, encoding: Encoding, is_window: bool) -> Image {
    Image { name, width: area.width, height: area.height, is_float: encoding != Encoding::Bytes, is_window }
}

pub fn place_of(context: &Context, attachment: &Attachment) -> Place {
    Place::of(context, attachment.object, attachment.level, attachment.layer)
}

/// Those of the draw framebuffer.
pub fn of_framebuffer(context: &Context, state: &DrawState) -> Option<Vec<Surface>> {
    if state.framebuffer == 0 {
        let (area, encoding) = (state.target, Encoding::Bytes);
        let (image, shape) =
            (image("the window".into(), area, encoding, true), format!("the window, {}x{}", area.width, area.height));
        let access = Access::Buffer(Some(state.colors.first()?.buffer));
        return Some(vec![Surface { place: Place::window(), image, shape, encoding, access, texture: None }]);
    }
    let gl = Live::of(context);
    let attachments = gl.attachments(FramebufferRef::Bound(Side::Draw))?;
    let mut points: Vec<_> =
        state.colors.iter().map(|colour| (colour.buffer, colour.encoding.unwrap_or(Encoding::Bytes))).collect();
    points.extend(
        (points.is_empty() && Encoding::Depth.is_readable_on(context.native()))
            .then_some((GL_DEPTH_ATTACHMENT, Encoding::Depth)),
    );
    let surface = |(point, encoding): (u32, Encoding)| {
        let attachment = attachments.iter().find(|attachment| attachment.point == point)?;
        let access = match (attachment.samples, encoding) {
            (0, Encoding::Depth) => Access::Buffer(None),
            (0, _) => Access::Buffer(Some(point)),
            (_, Encoding::Depth) => return None,
            _ => Access::Multisampled(point, attachment.image?.format),
        };
        let part =
            [("level", attachment.level), ("layer", attachment.layer)].into_iter().filter(|(_, number)| *number != 0);
        let name = part.fold(gl.describe(attachment.object), |name, (noun, number)| format!("{name}, {noun} {number}"));
        let shape =
            attachment.image.map_or(format!("{}x{}", state.target.width, state.target.height), |own| own.to_string());
        let texture = attachment.kind.map(|_| attachment.object.name);
        Some(Surface {
            place: place_of(context, attachment),
            image: image(name, state.target, encoding, false),
            shape,
            encoding,
            access,
            texture,
        })
    };
    Some(points.into_iter().filter_map(surface).collect())
}

/// The 2D textures that a dispatch stores to.
pub fn of_dispatch(context: &Context, programs: &[Held<Program>]) -> Vec<Surface> {
    let (gl, driver) = (Live::of(context), &context.driver);
    let surface = |program: u32, location: i32| {
        let unit = driver.uniform(program, location)?;
        let (name, level) =
            (driver.indexed(GL_IMAGE_BINDING_NAME, unit)? as u32, driver.indexed(GL_IMAGE_BINDING_LEVEL, unit)? as i32);
        let (object, texture) = (ObjectKind::Texture.named(name), context.textures.get(name)?);
        let own = texture
            .state
            .image(0, level)
            .filter(|own| own.is_defined() && texture.state.kind() == Some(TextureKind::D2))?;
        let (area, encoding) =
            (Area::of([0, 0, own.size.0[0], own.size.0[1]]), encoding_of(own.format, context.native().is_es())?);
        let (place, image) = (Place::of(context, object, level, 0), image(gl.describe(object), area, encoding, false));
        Some(Surface {
            place,
            image,
            shape: own.to_string(),
            encoding,
            access: Access::Texture(object, level),
            texture: Some(name),
        })
    };
    let mut surfaces = Vec::new();
    for program in programs {
        let images = program.state.linked().into_iter().flat_map(|linked| &linked.interface.details.images);
        surfaces.extend(
            images.filter(|own| own.usage.writes > Reach::No).filter_map(|own| surface(program.name, own.location)),
        );
    }
    surfaces
}

impl Surface {
    /// Whether something other than the recorded steps may have written it.
    pub fn is_stale(&self, context: &Context, journal: &Journal, image: usize) -> bool {
        journal.shadows[image].version != Some(self.version(context))
    }

    fn version(&self, context: &Context) -> u32 {
        self.texture.and_then(|name| context.textures.get(name)?.state.contents.version()).unwrap_or(0)
    }

    /// Brings a part of its shadow up to date, and gives what has changed.
    pub fn update(&self, context: &Context, journal: &mut Journal, image: usize, area: Area) -> Option<Patch> {
        let area = area.within(self.image.area());
        journal.shadows[image].version = Some(self.version(context));
        (area.pixels() > 0).then_some(())?;
        let Some(pixels) = context.with_tools(|scope| self.read(context, scope, area)) else {
            journal.remark("an image could not be read, so pictures are missing");
            return None;
        };
        let floats =
            || (0..pixels.area.pixels()).flat_map(|index| pixels.get(index)).flat_map(f32::to_le_bytes).collect();
        let converted: Option<Vec<u8>> =
            (!matches!(self.encoding, Encoding::Bytes | Encoding::Floats | Encoding::Fractions)).then(floats);
        journal.shadows[image].canvas.update(
            image,
            pixels.area,
            converted.as_ref().unwrap_or(&pixels.data),
            &mut journal.frame.blobs,
        )
    }

    fn read(&self, context: &Context, scope: &Scope, area: Area) -> Option<Pixels> {
        match self.access {
            Access::Buffer(buffer) => scope.read(buffer, area, self.encoding, 0),
            Access::Multisampled(buffer, format) => scope.read_resolved(buffer, format, area, self.encoding),
            Access::Texture(object, level) => {
                scope.await_stores(GL_TEXTURE_UPDATE_BARRIER_BIT | GL_FRAMEBUFFER_BARRIER_BIT)?;
                let read = || scope.read_texture(object.name, level, self.image.area(), self.encoding);
                context.driver.with_bound(object, GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D, read)
            }
        }
    }
}
