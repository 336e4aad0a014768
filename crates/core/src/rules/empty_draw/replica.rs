//! The shaders of a program that shows what another's vertex shader does.

use crate::gl::{Shape, Stage};
use crate::rules::program::interface::Input;
use crate::rules::program::source::{Compiler, Sources};
use glvet_glsl::Directives;

/// The output that holds a vertex's input.
pub const INPUT: &str = "glvet_input";

pub struct Replica {
    pub shaders: Vec<(Stage, String)>,
    /// The name and the components of the input that it hands on.
    pub input: Option<(String, usize)>,
}

impl Replica {
    /// The best come first. A shader may not take the change that hands an input on.
    pub fn of(shaders: &[&(Stage, String)], inputs: &[Input], compiler: Compiler) -> Vec<Self> {
        let shaders: Vec<_> = shaders.iter().copied().filter(|(stage, _)| *stage != Stage::Fragment).cloned().collect();
        let first = &glvet_glsl::directives(shaders.first().map_or("", |(_, text)| text), &compiler);
        if shaders.is_empty() {
            let text =
                format!("varying vec4 {INPUT}; void main() {{ gl_Position = ftransform(); {INPUT} = gl_Vertex; }}");
            return vec![Self::with_fragment_shader(vec![(Stage::Vertex, text)], Some(("glVertex".into(), 4)), first)];
        }
        let plain = Self::with_fragment_shader(shaders.clone(), None, first);
        let ([(_, text)], Some((name, components))) = (&shaders[..], position_among(inputs)) else {
            return vec![plain];
        };
        let (head, body) =
            text.split_at(text.split_inclusive('\n').take(first.version_line as usize).map(str::len).sum());
        let qualifier = if first.version >= 130 { "out" } else { "varying" };
        let padding = ", 0.0".repeat(4 - components);
        let changed = format!(
            "{head}\n#define main glvet_main\n{body}\n#undef main\n{qualifier} vec4 {INPUT};\n\
             void main() {{ {INPUT} = vec4({name}{padding}); glvet_main(); }}\n"
        );
        vec![Self::with_fragment_shader(vec![(Stage::Vertex, changed)], Some((name.into(), components)), first), plain]
    }

    /// The shaders with one in place of the fragment shader that gives `colour`, and discards nothing.
    pub fn painting(shaders: &[(Stage, String)], colour: &str, compiler: Compiler) -> Vec<(Stage, String)> {
        let mut shaders: Vec<_> = shaders.iter().filter(|(stage, _)| *stage != Stage::Fragment).cloned().collect();
        let first = glvet_glsl::directives(shaders.first().map_or("", |(_, text)| text), &compiler);
        let (declaration, output) =
            if first.version < 130 { ("", "gl_FragColor") } else { ("out mediump vec4 colour;", "colour") };
        let text = format!(
            "#version {} {}\n{declaration}\nvoid main() {{ {output} = {colour}; }}\n",
            first.version, first.profile
        );
        shaders.push((Stage::Fragment, text));
        shaders
    }

    /// Whether it reads the matrices of fixed functions.
    pub fn has_fixed_matrices(&self, compiler: Compiler) -> bool {
        let is_fixed = |name: &str| name == "ftransform" || name.starts_with("gl_ModelView");
        Sources::read(&self.shaders, compiler)
            .is_some_and(|sources| sources.stages().iter().any(|(_, own)| own.reached_names().any(is_fixed)))
    }

    fn with_fragment_shader(
        mut shaders: Vec<(Stage, String)>,
        input: Option<(String, usize)>,
        first: &Directives,
    ) -> Self {
        let version = if first.version_line == 0 {
            String::new()
        } else {
            format!("#version {} {}", first.version, first.profile)
        };
        shaders.push((Stage::Fragment, format!("{version}\nvoid main() {{}}\n")));
        Self { shaders, input }
    }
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
