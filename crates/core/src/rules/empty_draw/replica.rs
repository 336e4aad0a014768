//! The shaders of a program that shows what another's vertex shader does.

use crate::gl::{Shape, Stage};
use crate::rules::program::interface::Input;
use crate::rules::program::source::{Sources, declared_name};

/// The output that holds a vertex's input.
pub const INPUT: &str = "glvet_input";

pub struct Replica {
    pub shaders: Vec<(Stage, String)>,
    /// The name and the components of the input that it hands on.
    pub input: Option<(String, usize)>,
}

/// GL has no query for whether a storage block is written. Only text that no directive can change may show that it is not.
pub fn may_write_block(shaders: &[(Stage, String)], block: &str) -> bool {
    let name = declared_name(block, "");
    let is_fixed = |text: &str| {
        let mut directives = text.split('#').skip(1).map(str::trim_start);
        !text.contains('\\')
            && directives.all(|rest| ["version", "extension", "line"].iter().any(|word| rest.starts_with(word)))
    };
    !(shaders.iter().all(|(_, text)| is_fixed(text)) && Sources::new(shaders).always_qualifies(name, "readonly"))
}

impl Replica {
    /// The best come first. A shader may not take the change that hands an input on.
    pub fn of(shaders: &[&(Stage, String)], inputs: &[Input]) -> Vec<Self> {
        let shaders: Vec<_> = shaders.iter().copied().filter(|(stage, _)| *stage != Stage::Fragment).cloned().collect();
        if shaders.is_empty() {
            let text =
                format!("varying vec4 {INPUT}; void main() {{ gl_Position = ftransform(); {INPUT} = gl_Vertex; }}");
            return vec![Self::with_fragment_shader(vec![(Stage::Vertex, text)], Some(("glVertex".into(), 4)))];
        }
        let plain = Self::with_fragment_shader(shaders.clone(), None);
        let ([(_, text)], Some((name, components))) = (&shaders[..], position_among(inputs)) else {
            return vec![plain];
        };
        let (head, body) = text.split_at(version_of(text).map_or(0, |(_, end)| end));
        let number =
            version_of(text).and_then(|(line, _)| line.split_whitespace().find_map(|word| word.parse::<u32>().ok()));
        let qualifier = if number.is_some_and(|number| number >= 130) { "out" } else { "varying" };
        let padding = ", 0.0".repeat(4 - components);
        let changed = format!(
            "{head}\n#define main glvet_main\n{body}\n#undef main\n{qualifier} vec4 {INPUT};\n\
             void main() {{ {INPUT} = vec4({name}{padding}); glvet_main(); }}\n"
        );
        vec![Self::with_fragment_shader(vec![(Stage::Vertex, changed)], Some((name.into(), components))), plain]
    }

    fn with_fragment_shader(mut shaders: Vec<(Stage, String)>, input: Option<(String, usize)>) -> Self {
        let version = shaders.first().and_then(|(_, text)| version_of(text)).map_or("", |(line, _)| line);
        shaders.push((Stage::Fragment, format!("{version}\nvoid main() {{}}\n")));
        Self { shaders, input }
    }
}

/// The line with `#version`, and where it ends.
fn version_of(text: &str) -> Option<(&str, usize)> {
    let mut end = 0;
    text.split_inclusive('\n').find_map(|line| {
        end += line.len();
        line.trim_start().strip_prefix('#')?.trim_start().starts_with("version").then_some((line.trim(), end))
    })
}

fn position_among(inputs: &[Input]) -> Option<(&str, usize)> {
    let is_named_so = |input: &Input| ["pos", "vertex"].iter().any(|part| input.name.to_lowercase().contains(part));
    let with_arrays = inputs.iter().filter(|input| input.slots.count_ones() == 1);
    let input = with_arrays.min_by_key(|input| (!is_named_so(input), input.slots))?;
    match input.glsl.shape {
        Shape::Numbers { columns: 1, rows } => Some((&input.name, rows.into())),
        _ => None,
    }
}
