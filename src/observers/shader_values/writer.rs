//! Who wrote a value that comes into a shader.

use crate::context::Context;
use crate::facts::Live;
use crate::report;
use crate::state::objects::Held;
use crate::state::program::Program;
use glvet_core::gl::enums::GL_IMAGE_BINDING_NAME;
use glvet_core::gl::{Footprint, Object, ObjectKind};
use glvet_core::rules::context::NameFacts;
use glvet_core::rules::draw::ranges;
use glvet_core::rules::program::source::declared_name;
use glvet_core::rules::shader_value::instrument::Source;
use glvet_core::rules::texture::TextureRef;
use std::sync::atomic::Ordering::Relaxed;

pub struct Writer {
    pub note: String,
    /// It was a draw or the like, so the value may have been made in another shader.
    pub is_pass: bool,
}

pub fn of(context: &Context, originals: &[Held<Program>], source: &Source) -> Option<Writer> {
    let (object, by) = holder(context, originals, source)?;
    let (holder, call) = (Live::of(context).describe(object), by.and_then(report::recall_call));
    let passes =
        ["glDraw", "glMultiDraw", "glBegin", "glRect", "glCallList", "glDispatch", "glBlit", "glCopy", "glGenerate"];
    let is_pass = call.as_ref().is_some_and(|call| passes.iter().any(|start| call.starts_with(start)));
    let written = call.map(|call| format!(", which was last written by {call}")).unwrap_or_default();
    Some(Writer { note: format!("it comes from {holder}{written}"), is_pass })
}

fn holder(context: &Context, originals: &[Held<Program>], source: &Source) -> Option<(Object, Option<Footprint>)> {
    let gl = Live::of(context);
    let mut interfaces =
        originals.iter().filter_map(|program| Some((program.name, &program.state.linked()?.interface)));
    let of_buffer =
        |name| Some((ObjectKind::Buffer.named(name), context.buffers.get(name)?.state.contents.written_by()));
    let of_texture =
        |name| Some((ObjectKind::Texture.named(name), context.textures.get(name)?.state.contents.written_by()));
    match source {
        Source::Texels(name) => interfaces.find_map(|(program, interface)| {
            if let Some(sampler) = interface.samplers.iter().find(|sampler| sampler.name == **name) {
                let on_unit = gl.on_unit(sampler.unit.load(Relaxed))?;
                return of_texture(on_unit.texture(TextureRef { kind: sampler.kind, name: None })?.name);
            }
            let image = interface.details.images.iter().find(|image| image.name == **name)?;
            of_texture(
                context.driver.indexed(GL_IMAGE_BINDING_NAME, context.driver.uniform(program, image.location)?)? as u32,
            )
        }),
        Source::Block(name) => {
            let block = interfaces.flat_map(|(_, interface)| &interface.blocks).find(|block| block.name == **name)?;
            of_buffer(gl.held_range(block.target, block.binding.load(Relaxed))?.held()?.buffer.name)
        }
        Source::Attribute(name) => {
            let mut buffer = None;
            let visited = ranges::for_each_feed(&gl, |feed| {
                let is_it = feed.input.is_some_and(|input| declared_name(&input.name, "") == &**name);
                buffer = buffer.or(feed.array.buffer.filter(|_| is_it));
                Ok(())
            });
            of_buffer(visited.ok().and(buffer)?.name)
        }
        Source::Uniform => None,
    }
}
