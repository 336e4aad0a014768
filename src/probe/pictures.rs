//! Pictures of what a draw writes to and samples, and the text of its shaders.

use super::state::{can_read_back, first_color_image};
use crate::context::Context;
use crate::driver::Scope;
use crate::facts::Live;
use crate::report;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Area, Encoding, Enum, Feature, Format, Numbers, ObjectKind, Setting, Stage, TextureKind};
use glvet_core::picture::{Picture, ShaderText};
use glvet_core::rules::context::NameFacts;
use glvet_core::rules::draw::Work;
use glvet_core::rules::program::interface::SamplerUniform;
use glvet_core::rules::texture::{TextureFacts, TextureRef};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

const MAX_FINDINGS: u32 = 100;
const MAX_TEXTURES: usize = 4;

/// Of the draw that the current state would make. Empty if nobody will see them. `marks` are pixels of the target.
pub fn of_draw(context: &Context, marks: &[(usize, usize)]) -> (Vec<Picture>, Vec<ShaderText>) {
    static TAKEN: AtomicU32 = AtomicU32::new(0);
    if !report::settings().wants_pictures() || !can_read_back(context) || TAKEN.fetch_add(1, Relaxed) >= MAX_FINDINGS {
        return Default::default();
    }
    let mut pictures = Vec::from_iter(context.with_tools(|scope| of_target(context, scope, marks)));
    let mut programs = Vec::new();
    context.inspect(|| Live::of(context).for_each_program(Work::Draw, |program| programs.push(program.clone())));
    let samplers =
        programs.iter().filter_map(|program| program.state.linked()).flat_map(|linked| &linked.interface.samplers);
    let flat = samplers.filter(|sampler: &&SamplerUniform| sampler.kind == TextureKind::D2);
    let mut users: Vec<_> = flat.map(|sampler| (sampler.name.as_str(), sampler.unit.load(Relaxed))).collect();
    if programs.is_empty() && samples_without_shader(context) == Some(true) {
        users.push(("GL_TEXTURE_2D", 0));
    }
    let picture = |(user, unit)| {
        context.with_tools(|scope| context.driver.on_unit(unit, || of_texture(context, scope, user, unit)))
    };
    pictures.extend(users.into_iter().filter_map(picture).take(MAX_TEXTURES));
    let mut shaders = Vec::new();
    for program in &programs {
        let text_of = |(stage, text): &(Stage, String)| {
            ShaderText::new(format!("The {stage} of program {}", program.name), text, None)
        };
        shaders.extend(program.state.sources.lock().iter().map(text_of));
    }
    (pictures, shaders)
}

fn samples_without_shader(context: &Context) -> Option<bool> {
    let driver = &context.driver;
    context
        .native()
        .has(Feature::Legacy)
        .then(|| context.inspect(|| driver.on_unit(0, || driver.is_enabled(GL_TEXTURE_2D))))??
}

fn of_target(context: &Context, scope: &Scope, marks: &[(usize, usize)]) -> Option<Picture> {
    let (name, buffer, area, encoding) = first_color_image(context, scope)?;
    let caption = format!(
        "The target: {name}{}",
        if marks.is_empty() { "" } else { ", with the pixels that are hit in magenta" }
    );
    Picture::marked(caption, &scope.read(Some(buffer), area, encoding, 0)?, false, marks)
}

fn of_texture(context: &Context, scope: &Scope, user: &str, unit: u32) -> Option<Picture> {
    let (gl, texture) = (Live::of(context).on_unit(unit)?, TextureRef { kind: TextureKind::D2, name: None });
    let name = context.driver.unsigned(GL_TEXTURE_BINDING_2D).filter(|&name| name != 0)?;
    let level = gl.setting(texture, Setting::BaseLevel).unwrap_or(0);
    let image = gl.image(texture, 0, level)?;
    let (format, [width, height, _]) = (Format::of(image.format)?, image.size.0);
    let encoding = match format.numbers {
        _ if format.has_depth() && !context.native().is_es() => Encoding::Depth,
        _ if !format.is_color() => return None,
        Numbers::Int => Encoding::Signed,
        Numbers::Uint => Encoding::Unsigned,
        Numbers::Float => Encoding::Floats,
        _ => Encoding::Bytes,
    };
    let pixels = scope.read_texture(name, level, Area::of([0, 0, width, height]), encoding)?;
    let object = gl.describe(ObjectKind::Texture.named(name));
    Picture::new(format!("{user}: {object} on unit {unit}, {width}x{height} {}", Enum(image.format)), &pixels, true)
}
