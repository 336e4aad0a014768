//! How much room a program takes between its stages, and in a work group's shared memory.

use super::size::{Size, Sizes};
use super::source::Sources;
use crate::gl::enums::*;
use crate::gl::{Device, Need, Stage};
use crate::text::counted;
use glvet_glsl::syntax::{Qualifiers, Variable};
use glvet_glsl::{Executable, Reach, Usage};
use std::collections::HashSet;

/// What the driver says of the shaders' layout qualifiers. Each is zero without its stage.
#[derive(Clone, Copy, Default)]
pub struct Layouts {
    pub geometry_vertices: u32,
    pub patch_vertices: u32,
    pub work_group: [u32; 3],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Storage {
    Input,
    Output,
    PatchInput,
    PatchOutput,
    Shared,
}

impl Storage {
    fn of(qualifiers: &Qualifiers, stage: Stage) -> Option<Self> {
        let has = |word| qualifiers.has(word);
        let is_input = has("in") || (has("varying") && stage == Stage::Fragment);
        match (is_input, has("patch")) {
            _ if has("shared") => Some(Self::Shared),
            (true, false) => Some(Self::Input),
            (true, true) => Some(Self::PatchInput),
            (false, false) if has("out") || has("varying") => Some(Self::Output),
            (false, true) => Some(Self::PatchOutput),
            (false, false) => None,
        }
    }

    /// The lengths of an array, without the one that has an element for each vertex.
    fn for_one_vertex(self, stage: Stage, lengths: &[Option<u32>]) -> &[Option<u32>] {
        match (stage, self) {
            (Stage::Control | Stage::Evaluation | Stage::Geometry, Self::Input) | (Stage::Control, Self::Output) => {
                lengths.get(1..).unwrap_or_default()
            }
            _ => lengths,
        }
    }
}

/// The variables of a stage that its `main` may use, without GL's own.
struct Declared {
    stage: Stage,
    variables: Vec<(Storage, Size)>,
}

impl Declared {
    fn of(stage: Stage, executable: &Executable) -> Self {
        let (tree, sizes) = (&executable.tree, Sizes::of(&executable.tree));
        let (mut variables, mut counted) = (Vec::new(), HashSet::new());
        // Each of a stage's shaders may declare the same variable.
        let mut count = |block: &str, variable: &Variable, usage: Usage, storage: Storage, size| {
            let is_used = usage.reach > Reach::No && !variable.name.starts_with("gl_");
            if is_used && counted.insert((block.to_owned(), variable.name.clone(), storage)) {
                variables.push((storage, size));
            }
        };
        for (variable, usage) in executable.globals() {
            let Some(storage) = Storage::of(&variable.qualifiers, stage) else { continue };
            let lengths = storage.for_one_vertex(stage, &variable.of_type.lengths);
            count("", variable, usage, storage, sizes.element(&variable.of_type).in_array(lengths));
        }
        for (structure, block) in executable.blocks() {
            let Some(storage) = Storage::of(&block.qualifiers, stage) else { continue };
            let lengths = block.instance.map_or(&[][..], |id| storage.for_one_vertex(stage, &tree[id].of_type.lengths));
            for &id in &structure.members {
                let size = sizes.element(&tree[id].of_type).in_array(&tree[id].of_type.lengths).in_array(lengths);
                count(&structure.name, &tree[id], executable.usage(id), storage, size);
            }
        }
        Self { stage, variables }
    }

    fn total(&self, wanted: Storage) -> Size {
        self.variables.iter().filter(|(storage, _)| *storage == wanted).map(|(_, size)| *size).sum()
    }
}

/// Each is the least that a compiler could make do with, short of finding that a value has no effect.
pub fn needs(sources: &Sources, device: &Device, layouts: Layouts) -> Vec<Need> {
    let stages: Vec<_> = sources.stages().iter().map(|(stage, own)| Declared::of(*stage, own)).collect();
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

#[cfg(test)]
mod tests {
    use super::super::source::Compiler;
    use super::*;
    use crate::gl::{Api, Version};

    fn sizes(stage: Stage, wanted: Storage, text: &str) -> Vec<u32> {
        let device = Device::new(Api::Core, Version(4, 6), Default::default(), |_| None);
        let declared = Declared::of(stage, &Executable::read([text], &Compiler::without_includes(&device)).unwrap());
        declared.variables.iter().filter(|(storage, _)| *storage == wanted).map(|(_, size)| size.components).collect()
    }

    #[test]
    fn each_form_of_declaration_has_its_size() {
        for (text, expected) in [
            ("varying highp vec3 a, b[2], unused; void main() { a; b; }", &[3, 6][..]),
            ("layout(location = 1) flat in dvec2[3] a[2]; in mat2x3 b; void main() { a; b; }", &[24, 6]),
            ("const int N = 2, M = N * 3; in float a[M + 1]; void main() { a; }", &[7]),
            ("struct S { vec2 x; mat4 y[2]; }; in S a; in struct { int x; } b; void main() { a.x; b; }", &[34, 1]),
            ("in B { vec4 a; flat int b; vec2 c; } i[2]; void main() { i[0].a + i[1].b + c; }", &[8, 2]),
            ("in B { vec4 a, b; }; in vec4 gl_FragCoord; void main() { a + gl_FragCoord.b; }", &[4]),
            ("in vec4 a[gl_MaxLights]; const float c[] = { 1, 2 }; void main() { a; }", &[4]),
        ] {
            assert_eq!(sizes(Stage::Fragment, Storage::Input, text), expected, "{text}");
        }
    }

    #[test]
    fn an_array_of_vertices_counts_once() {
        let text = "in vec3 a[]; in B { vec2 b[2]; } i[3]; out vec3 c[4]; patch out float d[5]; \
            void main() { a; i[0].b; c; d; }";
        assert_eq!(sizes(Stage::Geometry, Storage::Input, text), [3, 4]);
        assert_eq!(sizes(Stage::Geometry, Storage::Output, text), [12]);
        assert_eq!(sizes(Stage::Control, Storage::Output, text), [3]);
        assert_eq!(sizes(Stage::Control, Storage::PatchOutput, text), [5]);
    }

    #[test]
    fn shared_arrays_may_follow_the_work_group() {
        let text = "layout(shared) uniform U { vec4 u; }; layout(local_size_x = 8, local_size_y = 4) in; \
            shared uint tile[gl_WorkGroupSize.x + 2u][gl_WorkGroupSize.y]; void main() { tile; u; }";
        assert_eq!(sizes(Stage::Compute, Storage::Shared, text), [40]);
    }
}
