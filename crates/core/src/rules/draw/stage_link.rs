//! Why the programs of a pipeline do not fit together.

use crate::gl::enums::*;
use crate::gl::{GlslType, Stage};
use crate::rules::program::ProgramFacts;

/// What is asked about single stages, once a draw has failed.
pub trait StageFacts: ProgramFacts {
    /// The active variables of `GL_PROGRAM_INPUT` or `GL_PROGRAM_OUTPUT`, without GL's own.
    fn varyings(&self, program: u32, interface: u32) -> Option<Vec<Varying>>;
    /// The words of the fragment shader's layouts that stand alone, as in `layout(blend_support_screen) out;`.
    fn fragment_layouts(&self, program: u32) -> Option<Vec<String>>;
}

pub struct Varying {
    /// Without indices.
    pub name: String,
    pub glsl: GlslType,
    /// If the shader gives it one.
    pub location: Option<u32>,
}

/// What keeps the bound pipeline from drawing, in words.
pub fn fault(gl: &impl StageFacts) -> Option<String> {
    left_out(gl).or_else(|| {
        let in_use: Vec<_> = programs(gl)?.into_iter().filter(|(_, program)| *program != 0).collect();
        // Desktop OpenGL draws all the same, with undefined inputs.
        let mut pairs = in_use.windows(2).filter(|pair| gl.device().is_es() && pair[0].1 != pair[1].1);
        pairs.find_map(|pair| mismatch(gl, pair[0], pair[1]))
    })
}

/// The same for a program that is in use for only some of its stages, which no driver may take.
pub fn left_out(gl: &impl StageFacts) -> Option<String> {
    let stages = programs(gl)?;
    stages.iter().filter(|(_, program)| *program != 0).find_map(|&(_, program)| {
        let linked = gl.stages(program)?;
        let (stage, _) = stages.iter().find(|(stage, own)| stage.is_in(linked) && *own != program)?;
        Some(format!("program {program} is in use for some of its stages, but not for its {stage}"))
    })
}

/// The bound pipeline's program for each stage of a draw, or zero. `None` if a program is in use in its place.
fn programs(gl: &impl StageFacts) -> Option<Vec<(Stage, u32)>> {
    (gl.unsigned(GL_CURRENT_PROGRAM)? == 0).then_some(())?;
    let stages = Stage::ALL.into_iter().filter(|stage| *stage != Stage::Compute);
    stages.map(|stage| Some((stage, gl.program_for(stage)?))).collect()
}

fn mismatch(gl: &impl StageFacts, (writer, from): (Stage, u32), (reader, to): (Stage, u32)) -> Option<String> {
    let (outputs, inputs) = (gl.varyings(from, GL_PROGRAM_OUTPUT)?, gl.varyings(to, GL_PROGRAM_INPUT)?);
    let (writer, reader) = (format!("the {writer} of program {from}"), format!("the {reader} of program {to}"));
    let feeds = |output: &Varying, input: &Varying| match (output.location, input.location) {
        (Some(written), Some(read)) => written == read,
        _ => output.name == input.name,
    };
    for input in &inputs {
        let Varying { name, glsl, .. } = input;
        match outputs.iter().find(|output| feeds(output, input)) {
            None => return Some(format!("{reader} reads {name}, but {writer} has no output for it")),
            Some(output) if output.glsl != *glsl => {
                let written = format!("{} {}", output.glsl, output.name);
                return Some(format!("{reader} reads {glsl} {name}, but {writer} writes {written}"));
            }
            Some(_) => {}
        }
    }
    None
}
