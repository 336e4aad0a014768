//! How much of each limit a linked program takes up.

use super::size::Size;
use crate::gl::enums::*;
use crate::gl::{Api, Need, Shape, Stage};
use crate::text::counted;

/// A uniform outside any block, a block, or a buffer of atomic counters.
pub struct Resource {
    pub name: String,
    pub kind: Kind,
    /// The bits of the stages that use it.
    pub stages: u32,
    pub length: u32,
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// With the unit, for a sampler or an image.
    Uniform(Shape, Option<u32>),
    Block {
        target: u32,
        bytes: u32,
        binding: u32,
    },
}

impl Kind {
    fn numbers(self) -> Size {
        match self {
            Self::Uniform(Shape::Numbers { columns, rows }, _) => Size::of_numbers(columns.into(), rows.into()),
            _ => Size::default(),
        }
    }
}

/// One that each stage has, in the order of [`Stage::ALL`].
struct PerStage {
    noun: &'static str,
    limits: [u32; 6],
    combined: Option<u32>,
    size: fn(Kind) -> u32,
}

#[rustfmt::skip]
const PER_STAGE: [PerStage; 7] = [
    PerStage {
        noun: "sampler",
        limits: [GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS, GL_MAX_TESS_CONTROL_TEXTURE_IMAGE_UNITS, GL_MAX_TESS_EVALUATION_TEXTURE_IMAGE_UNITS,
            GL_MAX_GEOMETRY_TEXTURE_IMAGE_UNITS, GL_MAX_TEXTURE_IMAGE_UNITS, GL_MAX_COMPUTE_TEXTURE_IMAGE_UNITS],
        combined: Some(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS),
        size: |kind| matches!(kind, Kind::Uniform(Shape::Sampler { .. }, _)).into(),
    },
    PerStage {
        noun: "uniform component",
        limits: [GL_MAX_VERTEX_UNIFORM_COMPONENTS, GL_MAX_TESS_CONTROL_UNIFORM_COMPONENTS, GL_MAX_TESS_EVALUATION_UNIFORM_COMPONENTS,
            GL_MAX_GEOMETRY_UNIFORM_COMPONENTS, GL_MAX_FRAGMENT_UNIFORM_COMPONENTS, GL_MAX_COMPUTE_UNIFORM_COMPONENTS],
        combined: None,
        size: |kind| kind.numbers().components,
    },
    PerStage {
        noun: "image",
        limits: [GL_MAX_VERTEX_IMAGE_UNIFORMS, GL_MAX_TESS_CONTROL_IMAGE_UNIFORMS, GL_MAX_TESS_EVALUATION_IMAGE_UNIFORMS,
            GL_MAX_GEOMETRY_IMAGE_UNIFORMS, GL_MAX_FRAGMENT_IMAGE_UNIFORMS, GL_MAX_COMPUTE_IMAGE_UNIFORMS],
        combined: Some(GL_MAX_COMBINED_IMAGE_UNIFORMS),
        size: |kind| matches!(kind, Kind::Uniform(Shape::Image(_), _)).into(),
    },
    PerStage {
        noun: "atomic counter",
        limits: [GL_MAX_VERTEX_ATOMIC_COUNTERS, GL_MAX_TESS_CONTROL_ATOMIC_COUNTERS, GL_MAX_TESS_EVALUATION_ATOMIC_COUNTERS,
            GL_MAX_GEOMETRY_ATOMIC_COUNTERS, GL_MAX_FRAGMENT_ATOMIC_COUNTERS, GL_MAX_COMPUTE_ATOMIC_COUNTERS],
        combined: Some(GL_MAX_COMBINED_ATOMIC_COUNTERS),
        size: |kind| matches!(kind, Kind::Uniform(Shape::Counter, _)).into(),
    },
    PerStage {
        noun: "atomic counter buffer",
        limits: [GL_MAX_VERTEX_ATOMIC_COUNTER_BUFFERS, GL_MAX_TESS_CONTROL_ATOMIC_COUNTER_BUFFERS, GL_MAX_TESS_EVALUATION_ATOMIC_COUNTER_BUFFERS,
            GL_MAX_GEOMETRY_ATOMIC_COUNTER_BUFFERS, GL_MAX_FRAGMENT_ATOMIC_COUNTER_BUFFERS, GL_MAX_COMPUTE_ATOMIC_COUNTER_BUFFERS],
        combined: Some(GL_MAX_COMBINED_ATOMIC_COUNTER_BUFFERS),
        size: |kind| matches!(kind, Kind::Block { target: GL_ATOMIC_COUNTER_BUFFER, .. }).into(),
    },
    PerStage {
        noun: "uniform block",
        limits: [GL_MAX_VERTEX_UNIFORM_BLOCKS, GL_MAX_TESS_CONTROL_UNIFORM_BLOCKS, GL_MAX_TESS_EVALUATION_UNIFORM_BLOCKS,
            GL_MAX_GEOMETRY_UNIFORM_BLOCKS, GL_MAX_FRAGMENT_UNIFORM_BLOCKS, GL_MAX_COMPUTE_UNIFORM_BLOCKS],
        combined: Some(GL_MAX_COMBINED_UNIFORM_BLOCKS),
        size: |kind| matches!(kind, Kind::Block { target: GL_UNIFORM_BUFFER, .. }).into(),
    },
    PerStage {
        noun: "storage block",
        limits: [GL_MAX_VERTEX_SHADER_STORAGE_BLOCKS, GL_MAX_TESS_CONTROL_SHADER_STORAGE_BLOCKS, GL_MAX_TESS_EVALUATION_SHADER_STORAGE_BLOCKS,
            GL_MAX_GEOMETRY_SHADER_STORAGE_BLOCKS, GL_MAX_FRAGMENT_SHADER_STORAGE_BLOCKS, GL_MAX_COMPUTE_SHADER_STORAGE_BLOCKS],
        combined: Some(GL_MAX_COMBINED_SHADER_STORAGE_BLOCKS),
        size: |kind| matches!(kind, Kind::Block { target: GL_SHADER_STORAGE_BUFFER, .. }).into(),
    },
];

#[rustfmt::skip]
const WITH_BLOCKS: [(Stage, u32); 6] = [
    (Stage::Vertex, GL_MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS), (Stage::Control, GL_MAX_COMBINED_TESS_CONTROL_UNIFORM_COMPONENTS),
    (Stage::Evaluation, GL_MAX_COMBINED_TESS_EVALUATION_UNIFORM_COMPONENTS), (Stage::Geometry, GL_MAX_COMBINED_GEOMETRY_UNIFORM_COMPONENTS),
    (Stage::Fragment, GL_MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS), (Stage::Compute, GL_MAX_COMBINED_COMPUTE_UNIFORM_COMPONENTS),
];

/// Each is the least that any compiler could make do with. `colours` is the number of the fragment shader's outputs.
pub fn needs(api: Api, resources: &[Resource], colours: u32) -> Vec<Need> {
    let total = |stage: Stage, size: fn(Kind) -> u32| -> u32 {
        resources
            .iter()
            .filter(|resource| stage.is_in(resource.stages))
            .map(|resource| size(resource.kind) * resource.length)
            .sum()
    };
    let in_stage = |limit, count: u32, noun, stage| {
        Need::limit(limit, count, format!("a {stage} with {}", counted(count.into(), noun)))
    };
    let mut needs = Vec::new();
    for PerStage { noun, limits, combined, size } in PER_STAGE {
        let counts = Stage::ALL.map(|stage| total(stage, size));
        needs.extend((0..counts.len()).map(|index| in_stage(limits[index], counts[index], noun, Stage::ALL[index])));
        let sum: u32 = counts.iter().sum();
        needs.extend(
            combined.map(|limit| Need::limit(limit, sum, format!("shaders with {} in all", counted(sum.into(), noun)))),
        );
    }
    for (stage, limit) in WITH_BLOCKS {
        let in_blocks = total(stage, |kind| match kind {
            Kind::Block { target: GL_UNIFORM_BUFFER, bytes, .. } => bytes / 4,
            _ => 0,
        });
        let count = in_blocks + total(stage, |kind| kind.numbers().components);
        let what = format!("a {stage} with {count} uniform components, in blocks and outside");
        needs.extend((in_blocks > 0).then(|| Need::limit(limit, count, what)));
    }
    for (stage, limit) in
        [(Stage::Vertex, GL_MAX_VERTEX_UNIFORM_VECTORS), (Stage::Fragment, GL_MAX_FRAGMENT_UNIFORM_VECTORS)]
    {
        let own = resources.iter().filter(|resource| stage.is_in(resource.stages));
        let size: Size = own.map(|resource| resource.kind.numbers().times(resource.length)).sum();
        needs.extend((api == Api::Es).then(|| in_stage(limit, size.rows(), "uniform vector", stage)));
    }
    let is_writable = |kind| {
        matches!(kind, Kind::Uniform(Shape::Image(_), _) | Kind::Block { target: GL_SHADER_STORAGE_BUFFER, .. }).into()
    };
    let writable: u32 = Stage::ALL.into_iter().map(|stage| total(stage, is_writable)).sum();
    if writable > 0 {
        let what = format!("shaders with {} images, storage blocks and outputs in all", writable + colours);
        needs.push(Need::limit(GL_MAX_COMBINED_SHADER_OUTPUT_RESOURCES, writable + colours, what));
    }
    needs.extend(resources.iter().flat_map(own_needs));
    needs
}

fn own_needs(Resource { name, kind, .. }: &Resource) -> Vec<Need> {
    match *kind {
        Kind::Block { target, bytes, binding } => {
            let [size, points] = match target {
                GL_UNIFORM_BUFFER => [GL_MAX_UNIFORM_BLOCK_SIZE, GL_MAX_UNIFORM_BUFFER_BINDINGS],
                GL_ATOMIC_COUNTER_BUFFER => [GL_MAX_ATOMIC_COUNTER_BUFFER_SIZE, GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS],
                _ => [GL_MAX_SHADER_STORAGE_BLOCK_SIZE, GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS],
            };
            let what = match target {
                GL_ATOMIC_COUNTER_BUFFER => "a buffer of atomic counters".into(),
                _ => format!("the block {name}"),
            };
            vec![
                Need::limit(size, bytes, format!("{what}, of {bytes} bytes")),
                Need::limit(points, binding + 1, format!("{what}, at binding {binding}")),
            ]
        }
        Kind::Uniform(shape, Some(unit)) => {
            let limit =
                if matches!(shape, Shape::Image(_)) { GL_MAX_IMAGE_UNITS } else { GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS };
            vec![Need::limit(limit, unit + 1, format!("the uniform {name}, on unit {unit}"))]
        }
        Kind::Uniform(_, None) => Vec::new(),
    }
}
