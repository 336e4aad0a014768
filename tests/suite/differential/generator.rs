//! Sequences of image calls. Each call is meant to be valid, and most follow a twin in which one
//! argument has been replaced by a boundary value.

use super::boundaries;
use fastrand::Rng;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Api, Command, Device, Extent, Feature, Format, Layout, Numbers, TextureKind, Version};

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It starts a sequence, on a fresh context.
    Start,
    Plain,
    /// It differs from the next line in one argument.
    Twin,
}

pub struct Line {
    pub text: String,
    pub role: Role,
}

impl Line {
    pub fn plain(text: String) -> Self {
        Self { text, role: Role::Plain }
    }
}

/// `context` is a kind of context that `glscript` knows. Only the commands of `version` are called.
pub fn generate(seed: u64, context: &str, version: Version, count: usize) -> Vec<Line> {
    let is_es = context == "es";
    let extensions = match is_es {
        true if version < Version(3, 2) => &[][..],
        true => &["GL_OES_texture_view"],
        false => {
            &["GL_ARB_framebuffer_object", "GL_ARB_map_buffer_range", "GL_ARB_texture_storage", "GL_ARB_texture_view"]
        }
    };
    let extensions = extensions.iter().map(ToString::to_string).collect();
    let device = Device::new(if is_es { Api::Es } else { Api::Core }, version, extensions, |_| None);
    let mut generator = Generator { random: Rng::with_seed(seed), is_es, device, lines: vec![], has_buffer: false };
    while generator.lines.len() < count {
        generator.start(context);
        (0..12).for_each(|_| generator.life_of_a_texture());
    }
    generator.lines
}

struct Generator {
    random: Rng,
    is_es: bool,
    device: Device,
    lines: Vec<Line>,
    has_buffer: bool,
}

/// The texture in the variable `t`.
#[derive(Clone, Copy)]
struct Texture {
    kind: TextureKind,
    format: &'static Format,
    size: Extent,
    levels: i32,
}

macro_rules! arguments {
    ($($argument:expr),*) => { [$(&$argument as &dyn Arguments),*].iter().flat_map(|each| each.words()).collect::<Vec<_>>() };
}

trait Arguments {
    fn words(&self) -> Vec<String>;
}

macro_rules! single_arguments {
    ($($type:ty),*) => {$(
        impl Arguments for $type {
            fn words(&self) -> Vec<String> {
                vec![self.to_string()]
            }
        }
    )*};
}

single_arguments!(i32, u32, u128, &str, String);

impl<T: Arguments> Arguments for Vec<T> {
    fn words(&self) -> Vec<String> {
        self.iter().flat_map(T::words).collect()
    }
}

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn one_in(&mut self, chances: u8) -> bool {
        self.random.u8(..chances) == 0
    }

    fn plain(&mut self, text: impl Into<String>) {
        self.lines.push(Line::plain(text.into()));
    }

    fn call(&mut self, name: &str, arguments: Vec<String>) {
        let command = Command::named(name.as_bytes()).expect(name);
        if !command.is_offered_by(&self.device) {
            return;
        }
        let parameters = command.parameters();
        let index = self.random.usize(..parameters.len());
        if let Some(value) =
            boundaries::pick(&mut self.random, name, parameters[index].name(), &arguments, index, self.has_buffer)
        {
            let mut twin = arguments.clone();
            twin[index] = value;
            self.lines.push(Line { text: format!("{name}({})", twin.join(", ")), role: Role::Twin });
        }
        self.plain(format!("{name}({})", arguments.join(", ")));
    }

    fn start(&mut self, context: &str) {
        let text = "other = tex(GL_TEXTURE_2D); gone = tex(GL_TEXTURE_2D); fresh = out(glGenTextures, 1); \
            glDeleteTextures(1, [gone]); r = rb(); f = fbo()";
        self.lines.push(Line { text: format!("[{context}] {text}"), role: Role::Start });
    }

    fn format(&mut self, fits: impl Fn(&Format) -> bool) -> &'static Format {
        const COMMON: [u32; 8] = [
            GL_RGBA8,
            GL_RGBA,
            GL_RGB8,
            GL_R8,
            GL_RGBA16F,
            GL_R32UI,
            GL_DEPTH24_STENCIL8,
            GL_COMPRESSED_RGBA_S3TC_DXT5_EXT,
        ];
        loop {
            let format = if self.one_in(3) {
                Format::of(self.pick(&COMMON)).unwrap()
            } else {
                self.random.choice(Format::all()).unwrap()
            };
            if fits(format) {
                return format;
            }
        }
    }

    fn life_of_a_texture(&mut self) {
        use TextureKind::*;
        let kinds = [D2, D2, D2, D3, D2Array, Cube, CubeArray, Multisample, MultisampleArray, D1, D1Array, Rectangle];
        let kind = self.pick(&kinds[..if self.is_es { 9 } else { 12 }]);
        let takes_blocks = matches!(kind, D2 | Cube | D2Array | CubeArray) || self.one_in(8);
        let format = self.format(|format| takes_blocks || format.block().is_none());
        let mut size =
            Extent(std::array::from_fn(|axis| if axis < kind.dimensions() { self.pick(&[1, 4, 5, 8, 12]) } else { 1 }));
        if matches!(kind, Cube | CubeArray) {
            size.0 = [size.0[0], size.0[0], if kind == Cube { 1 } else { self.pick(&[6, 12]) }];
        }
        let levels = if kind.has_mipmaps() { self.random.i32(1..=size.mip_levels(kind.axes())) } else { 1 };
        let texture = Texture { kind, format, size, levels };
        self.plain("t = out(glGenTextures, 1)");
        self.call("glBindTexture", arguments![kind.target(), "t"]);
        self.allocate(texture);
        for _ in 0..8 {
            match self.random.u8(..12) {
                0..=3 => self.upload(texture),
                4 | 5 => self.set_parameter(texture),
                6 => self.generate_mipmaps(texture),
                7 => self.view(texture),
                8 | 9 => self.attach(texture),
                10 => self.renderbuffer(),
                _ => self.other_state(),
            }
        }
        self.plain("glDeleteTextures(1, [t]); gone = t");
    }

    fn by_name(&mut self) -> bool {
        self.device.has(Feature::DirectStateAccess) && self.one_in(3)
    }

    /// "Tex" with the target, or "Texture" with the name.
    fn addressing(&mut self, target: u32) -> (&'static str, String) {
        if self.by_name() { ("Texture", "t".into()) } else { ("Tex", target.to_string()) }
    }

    fn allocate(&mut self, Texture { kind, format, size, levels }: Texture) {
        let (n, sizes) = (kind.dimensions(), |size: Extent| size.0[..kind.dimensions()].to_vec());
        let (infix, which) = self.addressing(kind.target());
        let is_immutable = format.is_sized() && self.random.bool();
        if kind.is_multisample() {
            let (name, which) = match is_immutable || self.is_es {
                true => (format!("gl{infix}Storage{n}DMultisample"), which),
                false => (format!("glTexImage{n}DMultisample"), kind.target().to_string()),
            };
            return self.call(&name, arguments![which, 1, format.value, sizes(size), 1]);
        }
        if is_immutable {
            return self.call(&format!("gl{infix}Storage{n}D"), arguments![which, levels, format.value, sizes(size)]);
        }
        let copies = n < 3 && format.block().is_none() && self.one_in(4);
        if copies {
            self.prepare_copy(format);
        }
        for (level, face) in (0..levels).flat_map(|level| (0..kind.faces()).map(move |face| (level, face))) {
            let (head, size) =
                (arguments![kind.image_target(face), level, format.value], size.shrunk(kind.axes(), level));
            match format.block() {
                _ if copies => self.call(&format!("glCopyTexImage{n}D"), arguments![head, 0, 0, sizes(size), 0]),
                Some(block) => {
                    let tail = arguments![sizes(size), 0, block.image_bytes(size), "PIXELS"];
                    self.call(&format!("glCompressedTexImage{n}D"), arguments![head, tail]);
                }
                None => self
                    .call(&format!("glTexImage{n}D"), arguments![head, sizes(size), 0, pixels_for(format), "PIXELS"]),
            }
        }
    }

    fn prepare_copy(&mut self, format: &Format) {
        let source = if self.one_in(3) { self.format(|format| format.render.is_some()) } else { format };
        self.plain("glDeleteFramebuffers(1, [f]); f = fbo(); glDeleteRenderbuffers(1, [r]); r = rb()");
        let (suffix, samples) = if self.device.has(Feature::MultisampleTexture) && self.one_in(10) {
            ("Multisample", "1,")
        } else {
            ("", "")
        };
        self.plain(format!("glRenderbufferStorage{suffix}(GL_RENDERBUFFER, {samples} {}, 16, 16)", source.value));
        self.plain(format!("glFramebufferRenderbuffer(GL_FRAMEBUFFER, {}, GL_RENDERBUFFER, r)", point_for(source)));
    }

    fn upload(&mut self, Texture { kind, format, size, levels }: Texture) {
        let (level, face) = (self.random.i32(..).rem_euclid(levels), self.random.usize(..kind.faces()));
        let (infix, which) = self.addressing(kind.image_target(face));
        let n = if kind == TextureKind::Cube && infix == "Texture" { 3 } else { kind.dimensions() };
        let whole = size.shrunk(kind.axes(), level);
        let start = whole.0.map(|length| if format.block().is_some() { 0 } else { self.random.i32(0..length) });
        let size = Extent(std::array::from_fn(|axis| whole.0[axis] - start[axis]));
        let head = arguments![which, level, start[..n].to_vec()];
        if format.block().is_none() && self.one_in(4) {
            self.prepare_copy(format);
            return self
                .call(&format!("glCopy{infix}SubImage{n}D"), arguments![head, 0, 0, size.0[..n.min(2)].to_vec()]);
        }
        self.has_buffer = self.one_in(3);
        if self.has_buffer {
            let tight = size.0.iter().product::<i32>() * format.texel_bits().map_or(4, |bits| bits.div_ceil(8) as i32);
            let bytes = self.pick(&[tight, tight + 1, tight + 3, tight * 2, (tight - 1).max(1), 1 << 17, 1 << 17]);
            self.plain(format!("b = buf(GL_PIXEL_UNPACK_BUFFER, {bytes})"));
            if self.device.version >= Version(2, 1) && self.one_in(8) {
                self.plain("glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 0, 1, GL_MAP_WRITE_BIT)");
            }
        }
        let (head, data) = (arguments![head, size.0[..n].to_vec()], if self.has_buffer { "0" } else { "PIXELS" });
        match format.block() {
            Some(block) => {
                let tail = arguments![format.value, block.image_bytes(size), data];
                self.call(&format!("glCompressed{infix}SubImage{n}D"), arguments![head, tail]);
            }
            None => self.call(&format!("gl{infix}SubImage{n}D"), arguments![head, pixels_for(format), data]),
        }
        if std::mem::take(&mut self.has_buffer) {
            self.plain("glDeleteBuffers(1, [b])");
        }
    }

    fn set_parameter(&mut self, texture: Texture) {
        let (parameter, value) = self.pick(boundaries::PARAMETERS);
        let (infix, which) = self.addressing(texture.kind.target());
        match self.pick(&["i", "i", "f", "iv"]) {
            "iv" => self.call(
                &format!("gl{infix}Parameteriv"),
                arguments![which, parameter, format!("[{value}, 0, 1, {value}]")],
            ),
            suffix => self.call(&format!("gl{infix}Parameter{suffix}"), arguments![which, parameter, value]),
        }
    }

    fn generate_mipmaps(&mut self, texture: Texture) {
        let (infix, which) = self.addressing(texture.kind.target());
        self.call(if infix == "Tex" { "glGenerateMipmap" } else { "glGenerateTextureMipmap" }, arguments![which]);
    }

    fn view(&mut self, Texture { kind, format, .. }: Texture) {
        let similar = self.format(|other| other.texel_bits() == format.texel_bits()).value;
        let (format, layers) =
            (self.pick(&[format.value, similar]), if kind == TextureKind::CubeArray { 6 } else { kind.faces() as i32 });
        self.plain("v = out(glGenTextures, 1)");
        let name = if self.is_es { "glTextureViewOES" } else { "glTextureView" };
        self.call(name, arguments!["v", kind.target(), "t", format, 0, 2, 0, layers]);
        self.plain("glDeleteTextures(1, [v])");
    }

    fn attach(&mut self, Texture { kind, format, levels, .. }: Texture) {
        let is_named = self.by_name();
        let (prefix, which) = if is_named { ("glNamed", "f") } else { ("gl", "GL_FRAMEBUFFER") };
        let (head, level) = (arguments![which, point_for(format)], levels - 1);
        match kind {
            _ if self.one_in(3) => self.call(&format!("{prefix}FramebufferTexture"), arguments![head, "t", level]),
            TextureKind::D3 if !self.is_es && !is_named => {
                self.call("glFramebufferTexture3D", arguments![head, kind.target(), "t", level, 0])
            }
            _ if kind.dimensions() == 3 || kind.is_array() || is_named => {
                self.call(&format!("{prefix}FramebufferTextureLayer"), arguments![head, "t", level, 0]);
            }
            _ => self.call(
                &format!("glFramebufferTexture{}D", kind.axes()),
                arguments![head, kind.image_target(2), "t", level],
            ),
        }
    }

    fn renderbuffer(&mut self) {
        let format = self.format(|format| format.render.is_some());
        self.call("glBindRenderbuffer", arguments![GL_RENDERBUFFER, "r"]);
        let (prefix, which) = if self.by_name() { ("glNamed", "r") } else { ("gl", "GL_RENDERBUFFER") };
        match self.random.bool() {
            true => self.call(&format!("{prefix}RenderbufferStorage"), arguments![which, format.value, 4, 4]),
            false => {
                self.call(&format!("{prefix}RenderbufferStorageMultisample"), arguments![which, 0, format.value, 4, 4])
            }
        }
        self.call("glFramebufferRenderbuffer", arguments![GL_FRAMEBUFFER, point_for(format), GL_RENDERBUFFER, "r"]);
    }

    fn other_state(&mut self) {
        let (parameter, value) = self.pick(boundaries::PIXEL_STORE);
        self.call("glPixelStorei", arguments![parameter, value]);
        self.call("glActiveTexture", arguments![GL_TEXTURE0]);
    }
}

fn point_for(format: &Format) -> u32 {
    match format.base {
        GL_DEPTH_COMPONENT => GL_DEPTH_ATTACHMENT,
        GL_STENCIL_INDEX => GL_STENCIL_ATTACHMENT,
        GL_DEPTH_STENCIL => GL_DEPTH_STENCIL_ATTACHMENT,
        _ => GL_COLOR_ATTACHMENT0,
    }
}

/// A format and type that mostly fit. Where they do not, that is one more invalid call.
fn pixels_for(format: &Format) -> Vec<u32> {
    let integer =
        [(GL_RED, GL_RED_INTEGER), (GL_RG, GL_RG_INTEGER), (GL_RGB, GL_RGB_INTEGER), (GL_RGBA, GL_RGBA_INTEGER)];
    let integer = integer.into_iter().find(|(base, _)| *base == format.base && format.is_integer());
    let components =
        integer.map_or(if format.base == GL_INTENSITY { GL_RED } else { format.base }, |(_, integer)| integer);
    let is_unsigned = u32::from(!matches!(format.numbers, Numbers::Snorm | Numbers::Int));
    let kind = match (format.layout, format.numbers) {
        _ if format.value == GL_DEPTH32F_STENCIL8 => GL_FLOAT_32_UNSIGNED_INT_24_8_REV,
        _ if format.base == GL_DEPTH_STENCIL => GL_UNSIGNED_INT_24_8,
        (_, Numbers::Float) => GL_FLOAT,
        (Layout::Bits([10, 10, 10, 2]), _) => GL_UNSIGNED_INT_2_10_10_10_REV,
        (Layout::Bits([16, ..]), _) => GL_SHORT + is_unsigned,
        (Layout::Bits([24 | 32, ..]), _) => GL_INT + is_unsigned,
        _ => GL_BYTE + is_unsigned,
    };
    vec![components, kind]
}
