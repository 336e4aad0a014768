//! Reading how much of the device's limits a linked program takes up.

use super::Live;
use glvet_core::gl::enums::*;
use glvet_core::gl::{GlslType, Need, Shape, Stage};
use glvet_core::rules::program::source::{Sources, declared_name};
use glvet_core::rules::program::usage::{self, Kind, Resource};

/// In the order of [`Stage::ALL`].
const REFERENCES: [u32; 6] = [
    GL_REFERENCED_BY_VERTEX_SHADER,
    GL_REFERENCED_BY_TESS_CONTROL_SHADER,
    GL_REFERENCED_BY_TESS_EVALUATION_SHADER,
    GL_REFERENCED_BY_GEOMETRY_SHADER,
    GL_REFERENCED_BY_FRAGMENT_SHADER,
    GL_REFERENCED_BY_COMPUTE_SHADER,
];

struct Linked<'a> {
    gl: &'a Live<'a>,
    name: u32,
    /// Empty for a binary.
    shaders: &'a [(Stage, String)],
}

impl Live<'_> {
    /// This waits for a parallel compile.
    pub fn program_needs(&self, name: u32, shaders: &[(Stage, String)]) -> Option<Vec<Need>> {
        (self.context.driver.program_parameter(name, GL_LINK_STATUS)? != 0).then_some(())?;
        let program = Linked { gl: self, name, shaders };
        let resources =
            [program.uniforms()?, program.blocks(GL_UNIFORM_BUFFER)?, program.blocks(GL_SHADER_STORAGE_BUFFER)?];
        let mut needs = usage::needs(self.context.device.api, &resources.into_iter().flatten().collect::<Vec<_>>());
        needs.extend(program.locations()?);
        needs.extend(program.layouts()?);
        Some(needs)
    }
}

impl Linked<'_> {
    fn has(&self, wanted: Stage) -> bool {
        self.shaders.iter().any(|(stage, _)| *stage == wanted)
    }

    /// Where the driver has no query for the stages that use a resource, they are those that name it.
    fn stages(&self, interface: u32, index: u32, name: &str) -> u32 {
        let context = self.gl.context;
        let is_used = |(stage, query): &(Stage, u32)| {
            let asked = context
                .native()
                .defines(stage.shader_type())
                .then(|| context.driver.resource(self.name, interface, index, *query));
            let names_it = |shader: &(Stage, String)| {
                shader.0 == *stage && Sources::new(std::slice::from_ref(shader)).mentions(declared_name(name, ""))
            };
            asked.flatten().map_or_else(|| self.shaders.iter().any(names_it), |answer| answer != 0)
        };
        Stage::ALL.into_iter().zip(REFERENCES).filter(is_used).fold(0, |stages, (stage, _)| stages | stage as u32)
    }

    fn uniforms(&self) -> Option<Vec<Resource>> {
        let (driver, mut resources) = (&self.gl.context.driver, Vec::new());
        for index in 0..driver.program_parameter(self.name, GL_ACTIVE_UNIFORMS)? as u32 {
            let (name, length, glsl) = driver.active_uniform(self.name, index)?;
            let location = driver.uniform_location(self.name, &name)?;
            let shape = GlslType::of(glsl).map(|glsl| glsl.shape);
            let Some(shape) = shape.filter(|shape| location >= 0 || *shape == Shape::Counter) else { continue };
            let has_unit = matches!(shape, Shape::Sampler { .. } | Shape::Image(_));
            let unit = has_unit.then(|| driver.uniform(self.name, location)).flatten();
            resources.push(Resource {
                stages: self.stages(GL_UNIFORM, index, &name),
                name,
                kind: Kind::Uniform(shape, unit),
                length: length as u32,
            });
        }
        Some(resources)
    }

    fn blocks(&self, target: u32) -> Option<Vec<Resource>> {
        let (driver, is_storage) = (&self.gl.context.driver, target == GL_SHADER_STORAGE_BUFFER);
        let count = match is_storage {
            true if self.gl.has_storage_blocks(self.name) => {
                driver.resource_count(self.name, GL_SHADER_STORAGE_BLOCK)?
            }
            false if driver.has_uniform_blocks() => driver.program_parameter(self.name, GL_ACTIVE_UNIFORM_BLOCKS)?,
            _ => 0,
        };
        let interface = if is_storage { GL_SHADER_STORAGE_BLOCK } else { GL_UNIFORM_BLOCK };
        let block = |index| {
            let name = if is_storage {
                driver.resource_name(self.name, interface, index)?
            } else {
                driver.block_name(self.name, index)?
            };
            let (bytes, binding) =
                (driver.block_size(self.name, target, index)?, driver.block_binding(self.name, target, index)?);
            Some(Resource {
                stages: self.stages(interface, index, &name),
                name,
                kind: Kind::Block { target, bytes, binding },
                length: 1,
            })
        };
        (0..count as u32).map(block).collect()
    }

    /// The last of the inputs, and of the outputs.
    fn locations(&self) -> Option<Vec<Need>> {
        let driver = &self.gl.context.driver;
        let inputs = if self.has(Stage::Vertex) { self.gl.read_inputs(self.name)? } else { Vec::new() };
        let own = inputs.iter().filter(|input| input.slots != 0 && !input.name.starts_with("gl_"));
        let last_input = own.map(|input| (input.slots.ilog2(), input.name.clone())).max();
        let outputs =
            driver.resource_count(self.name, GL_PROGRAM_OUTPUT).filter(|_| self.has(Stage::Fragment)).unwrap_or(0);
        let output = |index| {
            let get = |property| u32::try_from(driver.resource(self.name, GL_PROGRAM_OUTPUT, index, property)?).ok();
            let name =
                driver.resource_name(self.name, GL_PROGRAM_OUTPUT, index).filter(|name| !name.starts_with("gl_"))?;
            Some((get(GL_LOCATION)? + get(GL_ARRAY_SIZE)?.max(1) - 1, name))
        };
        let last_output = (0..outputs as u32).filter_map(output).max();
        let need = |limit, noun| {
            move |(last, name): (u32, String)| {
                Need::limit(limit, last + 1, format!("the {noun} {name}, at location {last}"))
            }
        };
        Some(
            [
                last_input.map(need(GL_MAX_VERTEX_ATTRIBS, "input")),
                last_output.map(need(GL_MAX_DRAW_BUFFERS, "output")),
            ]
            .into_iter()
            .flatten()
            .collect(),
        )
    }

    /// What its shaders' layout qualifiers declare.
    fn layouts(&self) -> Option<Vec<Need>> {
        let (context, mut needs) = (self.gl.context, Vec::new());
        for (stage, parameter, limit, noun) in [
            (Stage::Geometry, GL_GEOMETRY_VERTICES_OUT, GL_MAX_GEOMETRY_OUTPUT_VERTICES, "max_vertices"),
            (Stage::Geometry, GL_GEOMETRY_SHADER_INVOCATIONS, GL_MAX_GEOMETRY_SHADER_INVOCATIONS, "invocations"),
            (Stage::Control, GL_TESS_CONTROL_OUTPUT_VERTICES, GL_MAX_PATCH_VERTICES, "vertices"),
        ] {
            if self.has(stage) && context.native().defines(parameter) {
                let value = context.driver.program_parameter(self.name, parameter)?;
                needs.push(Need::limit(limit, value, format!("a {stage} with {noun} = {value}")));
            }
        }
        if self.has(Stage::Compute) {
            let sides @ [x, y, z] = context.driver.work_group_size(self.name)?.map(f64::from);
            let what = format!("a work group of {x}x{y}x{z}");
            let side = |index: usize| Need::Limit {
                what: what.clone(),
                limit: GL_MAX_COMPUTE_WORK_GROUP_SIZE,
                index,
                value: sides[index],
            };
            needs.extend((0..3).map(side));
            needs.push(Need::limit(GL_MAX_COMPUTE_WORK_GROUP_INVOCATIONS, x * y * z, what));
        }
        Some(needs)
    }
}
