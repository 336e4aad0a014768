//! The lists of attributes with which a program asks for a config.

/// A key, and its value unless the key stands alone.
pub type Attribute = (i32, Option<i32>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chooser {
    Egl,
    FbConfig,
    Visual,
}

const EGL_SURFACE_TYPE: i32 = 0x3033;
const EGL_RENDERABLE_TYPE: i32 = 0x3040;

/// Each name, and whether its value is a least number.
#[rustfmt::skip]
const EGL: &[(i32, &str, bool)] = &[
    (0x3020, "BUFFER_SIZE", true), (0x3021, "ALPHA_SIZE", true), (0x3022, "BLUE_SIZE", true), (0x3023, "GREEN_SIZE", true),
    (0x3024, "RED_SIZE", true), (0x3025, "DEPTH_SIZE", true), (0x3026, "STENCIL_SIZE", true), (0x3027, "CONFIG_CAVEAT", false),
    (0x3028, "CONFIG_ID", false), (0x3029, "LEVEL", false), (0x302D, "NATIVE_RENDERABLE", false), (0x3031, "SAMPLES", true),
    (0x3032, "SAMPLE_BUFFERS", true), (EGL_SURFACE_TYPE, "SURFACE_TYPE", false), (0x3034, "TRANSPARENT_TYPE", false),
    (0x3039, "BIND_TO_TEXTURE_RGB", false), (0x303A, "BIND_TO_TEXTURE_RGBA", false), (0x303B, "MIN_SWAP_INTERVAL", false),
    (0x303C, "MAX_SWAP_INTERVAL", false), (0x303D, "LUMINANCE_SIZE", true), (0x303E, "ALPHA_MASK_SIZE", true),
    (0x303F, "COLOR_BUFFER_TYPE", false), (EGL_RENDERABLE_TYPE, "RENDERABLE_TYPE", false), (0x3042, "CONFORMANT", false),
];

#[rustfmt::skip]
const GLX: &[(i32, &str, bool)] = &[
    (2, "BUFFER_SIZE", true), (3, "LEVEL", false), (4, "RGBA", false), (5, "DOUBLEBUFFER", false), (6, "STEREO", false),
    (7, "AUX_BUFFERS", true), (8, "RED_SIZE", true), (9, "GREEN_SIZE", true), (10, "BLUE_SIZE", true), (11, "ALPHA_SIZE", true),
    (12, "DEPTH_SIZE", true), (13, "STENCIL_SIZE", true), (14, "ACCUM_RED_SIZE", true), (15, "ACCUM_GREEN_SIZE", true),
    (16, "ACCUM_BLUE_SIZE", true), (17, "ACCUM_ALPHA_SIZE", true), (0x22, "X_VISUAL_TYPE", false),
    (0x20B2, "FRAMEBUFFER_SRGB_CAPABLE_ARB", false), (0x8010, "DRAWABLE_TYPE", false), (0x8011, "RENDER_TYPE", false),
    (0x8012, "X_RENDERABLE", false), (0x8013, "FBCONFIG_ID", false), (100_000, "SAMPLE_BUFFERS", true), (100_001, "SAMPLES", true),
];

impl Chooser {
    pub fn end(self) -> i32 {
        if self == Self::Egl { 0x3038 } else { 0 }
    }

    /// `None` if the list does not end within the words that can be read.
    pub fn parse(self, mut words: impl Iterator<Item = i32>) -> Option<Vec<Attribute>> {
        let mut list = Vec::new();
        loop {
            match words.next()? {
                key if key == self.end() => return Some(list),
                // GLX_USE_GL, GLX_RGBA, GLX_DOUBLEBUFFER and GLX_STEREO.
                key @ (1 | 4 | 5 | 6) if self == Self::Visual => list.push((key, None)),
                key => list.push((key, Some(words.next()?))),
            }
        }
    }

    fn row(self, key: i32) -> Option<(String, bool)> {
        let (prefix, table) = if self == Self::Egl { ("EGL", EGL) } else { ("GLX", GLX) };
        table.iter().find(|row| row.0 == key).map(|(_, name, is_least)| (format!("{prefix}_{name}"), *is_least))
    }

    /// The one wish without which there would be a config. `is_met` asks the window system about a list of words.
    pub fn obstacle(self, list: &[Attribute], is_met: impl Fn(&[i32]) -> bool) -> Option<String> {
        let is_met_with = |key: i32, value: Option<i32>| {
            let others = list.iter().copied().filter(|other| other.0 != key);
            let changed = others.chain(value.map(|value| (key, Some(value))));
            let words = changed.flat_map(|(key, value)| [Some(key), value]).flatten();
            is_met(&words.chain([self.end()]).collect::<Vec<_>>())
        };
        // Leaving out one of these would only bring its default back.
        let lifted = |key| (self == Self::Egl && [EGL_SURFACE_TYPE, EGL_RENDERABLE_TYPE].contains(&key)).then_some(0);
        if let Some(&(key, value)) = list.iter().find(|(key, _)| is_met_with(*key, lifted(*key))) {
            let (name, is_least) = self.row(key).unwrap_or_else(|| (format!("the attribute {key:#X}"), false));
            let Some(value) = value else { return Some(format!("none has {name} too")) };
            let most = (0..value.min(128)).rev().find(|&less| is_least && is_met_with(key, Some(less)));
            return Some(match most {
                Some(most) => format!("{name} is {value}, and beside the other attributes it can be at most {most}"),
                None => format!("none has {name} = {value:#X} too"),
            });
        }
        let defaults = [(EGL_SURFACE_TYPE, "EGL_WINDOW_BIT"), (EGL_RENDERABLE_TYPE, "EGL_OPENGL_ES_BIT")];
        let is_left_out = |key| self == Self::Egl && list.iter().all(|other| other.0 != key);
        let (key, default) = defaults.into_iter().find(|(key, _)| is_left_out(*key) && is_met_with(*key, Some(0)))?;
        Some(format!("{} is left out, so it is {default}, which none has", self.row(key)?.0))
    }
}
