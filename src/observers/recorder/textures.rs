//! Reading the textures that a step samples.

use super::item::Item;
use super::journal::{Contents, Place};
use super::reader::Reader;
use super::setters::Key;
use crate::state::objects::Held;
use crate::state::texture::Texture;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Area, Encoding, Enum, Format, Image, Numbers, ObjectKind, Setting, TextureKind};
use glvet_core::picture::Picture;
use glvet_core::recorded::{Kind, checksum};
use glvet_core::rules::context::NameFacts;
use glvet_core::rules::texture::{TextureFacts, TextureRef};

const SAMPLING: [Setting; 5] =
    [Setting::MinFilter, Setting::MagFilter, Setting::WrapS, Setting::WrapT, Setting::CompareMode];

/// How the pixels of a format are read. `None` if they cannot be.
pub fn encoding_of(format: u32, is_es: bool) -> Option<Encoding> {
    let format = Format::of(format)?;
    match format.numbers {
        _ if format.has_depth() && !is_es => Some(Encoding::Depth),
        _ if !format.is_color() => None,
        Numbers::Int => Some(Encoding::Signed),
        Numbers::Uint => Some(Encoding::Unsigned),
        Numbers::Float => Some(Encoding::Floats),
        _ => Some(Encoding::Bytes),
    }
}

impl Reader<'_> {
    /// The one on the active unit, which is `unit`. `user` is a sampler's name, or the unit's.
    pub fn texture(&mut self, user: &str, unit: u32, kind: TextureKind) -> Option<()> {
        let (gl, bound) = (self.gl.on_unit(unit)?, TextureRef { kind, name: None });
        let (texture, name) = (gl.texture(bound)?, format!("the texture of {user}"));
        let keys = [Key::Texture(unit, kind.target()), Key::Texture(unit, GL_NONE)];
        let level = gl.setting(bound, Setting::BaseLevel).unwrap_or(0);
        let image =
            gl.image(bound, 0, level).or_else(|| texture.state.image(0, level)).filter(|image| image.is_defined());
        let object = ObjectKind::Texture.named(texture.name);
        let shape = image.map_or("with no image".into(), |image| image.to_string());
        let drawn = self.journal.image_at(&Place::of(self.context, object, level, 0));
        let contents = image
            .filter(|_| kind == TextureKind::D2 && drawn.is_none())
            .and_then(|image| self.contents(&texture, level, image));
        let digest =
            checksum([shape.as_bytes(), &contents.as_ref().map_or(0, |contents| contents.digest).to_le_bytes()]);
        let mut item =
            Item::words(Kind::Texture, name, format!("{} ({shape})", gl.describe(object))).with_digest(digest);
        (item.input.image, item.input.picture) =
            (drawn, contents.filter(|_| !self.journal.has_picture(digest)).and_then(|contents| contents.picture));
        self.add(item.written_by(texture.state.contents.written_by()), &keys);

        let sampler = gl.sampler_object()?.held();
        let has_settings = !kind.is_multisample() && kind != TextureKind::Buffer;
        for setting in SAMPLING.into_iter().chain([Setting::BaseLevel, Setting::MaxLevel]).filter(|_| has_settings) {
            let (value, keys) = match sampler.as_ref().filter(|_| SAMPLING.contains(&setting)) {
                Some(sampler) => (
                    gl.sampler_setting(sampler, setting),
                    vec![Key::SamplerParameter(sampler.name, setting.parameter())],
                ),
                None => (
                    gl.setting(bound, setting),
                    vec![Key::TextureParameter([texture.name, texture.generation], setting.parameter())],
                ),
            };
            let words = value.map(|value| {
                if SAMPLING.contains(&setting) && value != 0 {
                    Enum(value as u32).to_string()
                } else {
                    value.to_string()
                }
            });
            words.into_iter().for_each(|words| {
                self.add(Item::words(Kind::Texture, format!("{} of {user}", Enum(setting.parameter())), words), &keys)
            });
        }
        Some(())
    }

    fn contents(&mut self, texture: &Held<Texture>, level: i32, image: Image) -> Option<Contents> {
        let place = Place::of(self.context, ObjectKind::Texture.named(texture.name), level, 0);
        let version = texture.state.contents.version();
        if let Some((_, known)) = self.journal.textures.get(&place).filter(|(known, _)| Some(*known) == version) {
            return Some(known.clone());
        }
        let (area, is_es) = (Area::of([0, 0, image.size.0[0], image.size.0[1]]), self.context.native().is_es());
        // OpenGL ES reads a texture only through a framebuffer.
        let is_readable =
            !is_es || Format::of(image.format)?.render.is_some_and(|needs| self.context.native().meets(needs));
        let encoding = encoding_of(image.format, is_es).filter(|_| is_readable && self.context.is_familiar())?;
        let pixels = self.scope.read_texture(texture.name, level, area, encoding)?;
        let contents =
            Contents { digest: checksum([&pixels.data[..]]), picture: Picture::new(String::new(), &pixels, true) };
        self.journal.textures.extend(version.map(|version| (place, (version, contents.clone()))));
        Some(contents)
    }
}
