//! How much room a program takes between its stages, and in a work group's shared memory.

use super::glsl::{Size, Storage, Variable, used_variables};
use crate::gl::enums::*;
use crate::gl::{Device, Need, Stage};
use crate::text::counted;

/// What the driver says of the shaders' layout qualifiers. Each is zero without its stage.
#[derive(Clone, Copy, Default)]
pub struct Layouts {
    pub geometry_vertices: u32,
    pub patch_vertices: u32,
    pub work_group: [u32; 3],
}

struct Declared<'s> {
    stage: Stage,
    variables: Vec<Variable<'s>>,
}

impl Declared<'_> {
    fn total(&self, storage: Storage) -> Size {
        self.variables.iter().filter(|variable| variable.storage == storage).map(|variable| variable.size).sum()
    }
}

/// Each is the least that a compiler could make do with, short of finding that a value has no effect.
pub fn needs(shaders: &[(Stage, String)], device: &Device, layouts: Layouts) -> Vec<Need> {
    let mut stages = Vec::new();
    for stage in Stage::ALL {
        let texts: Vec<_> = shaders.iter().filter(|shader| shader.0 == stage).map(|shader| shader.1.as_str()).collect();
        if !texts.is_empty() {
            stages.push(Declared { stage, variables: used_variables(stage, &texts, device, layouts.work_group) });
        }
    }
    let mut needs = Vec::new();
    for (index, own) in stages.iter().enumerate() {
        // A linker drops the outputs that the next stage does not use.
        let passed_on =
            |output, input| stages.get(index + 1).map_or_else(|| own.total(output), |next| next.total(input));
        let [outputs, of_patch] = [(Storage::Output, Storage::Input), (Storage::PatchOutput, Storage::PatchInput)]
            .map(|(output, input)| passed_on(output, input).components);
        needs.extend(of_stage(own, outputs, of_patch, layouts));
    }
    if let [Declared { stage: Stage::Vertex, .. }, last @ Declared { stage: Stage::Fragment, .. }] = &stages[..] {
        let size = last.total(Storage::Input);
        let need = |limit, count: u32, noun| {
            Need::limit(limit, count, format!("a program with {}", counted(count.into(), noun)))
        };
        needs.push(need(GL_MAX_VARYING_COMPONENTS, size.components, "varying component"));
        needs.extend(device.is_es().then(|| need(GL_MAX_VARYING_VECTORS, size.rows(), "varying vector")));
    }
    needs
}

fn of_stage(own: &Declared, outputs: u32, of_patch: u32, layouts: Layouts) -> Vec<Need> {
    let need = |limit, count: u32, noun, rest: &str| {
        Need::limit(limit, count, format!("a {} with {}{rest}", own.stage, counted(count.into(), noun)))
    };
    let input = |limit| need(limit, own.total(Storage::Input).components, "input component", "");
    let output = |limit| need(limit, outputs, "output component", "");
    let for_all = |limit, vertices: u32, more| {
        let total = outputs.saturating_mul(vertices).saturating_add(more);
        need(limit, total, "output component", &format!(" for its {vertices} vertices"))
    };
    match own.stage {
        Stage::Vertex => vec![output(GL_MAX_VERTEX_OUTPUT_COMPONENTS)],
        Stage::Control => vec![
            input(GL_MAX_TESS_CONTROL_INPUT_COMPONENTS),
            output(GL_MAX_TESS_CONTROL_OUTPUT_COMPONENTS),
            need(GL_MAX_TESS_PATCH_COMPONENTS, of_patch, "patch component", ""),
            for_all(GL_MAX_TESS_CONTROL_TOTAL_OUTPUT_COMPONENTS, layouts.patch_vertices, of_patch),
        ],
        Stage::Evaluation => {
            vec![input(GL_MAX_TESS_EVALUATION_INPUT_COMPONENTS), output(GL_MAX_TESS_EVALUATION_OUTPUT_COMPONENTS)]
        }
        Stage::Geometry => vec![
            input(GL_MAX_GEOMETRY_INPUT_COMPONENTS),
            output(GL_MAX_GEOMETRY_OUTPUT_COMPONENTS),
            for_all(GL_MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS, layouts.geometry_vertices, 0),
        ],
        Stage::Fragment => vec![input(GL_MAX_FRAGMENT_INPUT_COMPONENTS)],
        Stage::Compute => {
            let bytes = own.total(Storage::Shared).components.saturating_mul(4);
            vec![need(GL_MAX_COMPUTE_SHARED_MEMORY_SIZE, bytes, "byte", " of shared variables")]
        }
    }
}
