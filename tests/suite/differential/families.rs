//! Calls of all families but the images', made from the episodes of `episodes.txt`.

use super::generator::{Line, Role};
use fastrand::Rng;
use glvet_core::gl::{Api, Command, Device, Kind, Parameter, Version};

const EPISODES: &str = include_str!("episodes.txt");

/// Enums for other parameters, other versions and no version at all.
const STRANGERS: &str = "0 1 4 7 10 14 0x1234 GL_TEXTURE_3D GL_TEXTURE_CUBE_MAP GL_RENDERBUFFER GL_DEPTH GL_FOG GL_DOUBLE \
    GL_DEPTH_COMPONENT GL_RGB GL_RGBA16F GL_SRGB8_ALPHA8 GL_COLOR_ATTACHMENT1 GL_COLOR_ATTACHMENT9 GL_QUERY_BUFFER \
    GL_SHADER_STORAGE_BUFFER GL_TIME_ELAPSED GL_READ_WRITE GL_READ_FRAMEBUFFER GL_UNSIGNED_SHORT_5_6_5 GL_COMPUTE_SHADER";

/// Splits at each separator that is outside all brackets and strings.
fn split(text: &str, separator: char) -> Vec<&str> {
    let (mut depth, mut is_quoted) = (0, false);
    let is_outer = |c| {
        match c {
            '"' => is_quoted = !is_quoted,
            '(' | '[' if !is_quoted => depth += 1,
            ')' | ']' if !is_quoted => depth -= 1,
            _ => {}
        }
        c == separator && depth == 0 && !is_quoted
    };
    text.split(is_outer).map(str::trim).filter(|part| !part.is_empty()).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
}

pub fn generate(seed: u64, context: &str, version: Version, count: usize) -> Vec<Line> {
    let api = match context {
        "es" => Api::Es,
        "compat" => Api::Compatibility,
        _ => Api::Core,
    };
    let extensions = ["GL_KHR_debug", "GL_EXT_direct_state_access"].into_iter();
    let extensions = extensions.take(if api == Api::Compatibility { 2 } else { 1 }).map(String::from).collect();
    let device = &Device::new(api, version, extensions, |_| None);
    let mut episodes = EPISODES.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let (scene, episodes) = (episodes.next().unwrap(), episodes.collect::<Vec<_>>());
    // Softpipe, which alone has this version, crashes when it captures a draw.
    let can_capture = |episode: &&str| device.version != Version(3, 3) || !episode.contains("glBeginTransformFeedback");
    let episodes: Vec<_> = episodes.into_iter().filter(can_capture).collect();
    let enums: Vec<_> = words(EPISODES).filter(|word| word.starts_with("GL_")).chain(STRANGERS.split(' ')).collect();
    let (mut random, mut lines) = (Rng::with_seed(seed), Vec::new());
    while lines.len() < count {
        // Once a context has been destroyed, zink may hang or crash in a later one, so all are kept.
        let start = if lines.is_empty() { &format!("[{context}]") } else { "apart(); glViewport(0, 0, 1, 1);" };
        lines.push(Line { text: format!("{start} {scene}; n = 0; q = 0; x = 0; y = 0"), role: Role::Start });
        for _ in 0..24 {
            for statement in split(random.choice(&episodes).unwrap(), ';') {
                let is_offered = words(statement)
                    .filter_map(|word| Command::named(word.as_bytes()))
                    .all(|c| c.is_offered_by(device));
                let is_assignment = !statement.starts_with("gl");
                // A buffer that stays mapped fails every later draw, and softpipe crashes on an array with no buffer.
                let is_needed = statement.starts_with("glUnmap") || statement.starts_with("glVertexAttribPointer");
                if is_offered && (is_assignment || is_needed || random.u8(..10) > 0) {
                    let twin = (!is_assignment).then(|| twin(&mut random, statement, &enums)).flatten();
                    lines.extend(twin.map(|text| Line { text, role: Role::Twin }));
                    lines.push(Line::plain(statement.into()));
                }
            }
        }
    }
    lines
}

fn twin(random: &mut Rng, call: &str, enums: &[&str]) -> Option<String> {
    let (name, arguments) = call.strip_suffix(')')?.split_once('(')?;
    let mut arguments = split(arguments, ',');
    let index = random.choice(0..arguments.len())?;
    let has_array =
        arguments.iter().any(|argument| argument.starts_with(['[', '"']) || argument.starts_with("strings"));
    let parameter = &Command::named(name.as_bytes())?.parameters()[index];
    arguments[index] = *random.choice(other_values(parameter, arguments[index], has_array, enums))?;
    // Zink crashes some calls after it has cleared an empty region.
    let is_empty_clear = name == "glClearTexSubImage" && arguments[5..8].contains(&"0");
    // Softpipe reads on past the end of a vertex buffer.
    let is_long_draw = name.contains("Draw") && matches!(arguments[index], "100" | "1025");
    (!is_empty_clear && !is_long_draw).then(|| format!("{name}({})", arguments.join(", ")))
}

/// None makes the bare driver read past an array of the call.
fn other_values<'v>(parameter: &Parameter, valid: &str, has_array: bool, enums: &'v [&'v str]) -> &'v [&'v str] {
    match (parameter.kind, valid) {
        (_, "y") => &["0", "4096"],
        (_, "k" | "i" | "m") => &["k", "i", "m", "k + 1", "-1", "-2", "99"],
        _ if valid.len() == 1 && valid.starts_with(char::is_alphabetic) => {
            &["0", "s", "p", "b", "t", "gone", "fresh", "999", "-1"]
        }
        (_, "[GL_DEPTH_ATTACHMENT]") => &["[GL_DEPTH]", "[GL_COLOR_ATTACHMENT9]", "[GL_BLEND]"],
        (_, "[GL_COLOR_ATTACHMENT0, GL_NONE]") => {
            &["[GL_BACK, GL_NONE]", "[GL_COLOR_ATTACHMENT1, GL_COLOR_ATTACHMENT1]", "[GL_DEPTH_ATTACHMENT, GL_NONE]"]
        }
        (Kind::Enum, _) => enums,
        (Kind::Mask, _) => &["0", "1", "2", "5", "18", "66", "0x100", "0x400", "0x8000", "0x100000"],
        (Kind::Pointer | Kind::String, "4") => &["2", "24", "1024"],
        (Kind::Pointer | Kind::String, _) => &[],
        (Kind::Signed, _)
            if has_array && matches!(parameter.name(), "n" | "count" | "drawcount" | "numAttachments" | "length") =>
        {
            &["-1", "0"]
        }
        // In Mesa, the end of a run of bindings overflows, and it crashes.
        (Kind::Unsigned, _) if parameter.name() == "first" => &["1", "16", "1025"],
        // An index outside the range that a draw states is undefined, and Mesa may crash.
        (Kind::Unsigned, _) if parameter.name() == "start" => &["5", "17", "-1"],
        (Kind::Boolean, _) => &["0", "1"],
        _ => &["-1", "0", "1", "2", "3", "5", "8", "16", "17", "100", "1025"],
    }
}
