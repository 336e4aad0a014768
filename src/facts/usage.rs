//! Reading how much of the device's limits a linked program takes up.

use super::Live;
use crate::driver::Active;
use glvet_core::gl::enums::*;
use glvet_core::gl::{GlslType, Need, Shape, Stage};
use glvet_core::rules::program::source::{Sources, declared_name};
use glvet_core::rules::program::usage::{self, Kind, Resource};
use glvet_core::rules::program::varyings::{self, Layouts};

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
    sources: Option<Sources>,
}

/// An output of the fragment shader.
struct Colour {
    name: String,
    location: u32,
    length: u32,
}

impl Live<'_> {
    /// This waits for a parallel compile.
    pub fn program_needs(&self, name: u32, shaders: &[(Stage, String)]) -> Option<Vec<Need>> {
        (self.context.driver.program_parameter(name, GL_LINK_STATUS)? != 0).then_some(())?;
        let sources = self.with_compiler(&self.context.device, |compiler| Sources::read(shaders, compiler));
        let program = Linked { gl: self, name, shaders, sources };
        let mut resources = program.uniforms()?;
        resources.extend(program.counter_buffers().unwrap_or_default());
        resources.extend(program.blocks(GL_UNIFORM_BUFFER)?);
        resources.extend(program.blocks(GL_SHADER_STORAGE_BUFFER)?);
        let (device, colours, layouts) = (&self.context.device, program.colours(), program.layouts()?);
        let mut needs = usage::needs(device.api, &resources, colours.iter().map(|colour| colour.length).sum());
        needs.extend(program.locations(&colours)?);
        needs.extend(program.uniform_locations(&resources));
        needs.extend(program.declared_sizes(layouts));
        needs.extend(program.captured().unwrap_or_default());
        needs.extend(program.sources.iter().flat_map(|sources| varyings::needs(sources, device, layouts)));
        needs.retain(|need| !matches!(need, Need::Limit { value: 0.0, .. }));
        Some(needs)
    }
}

impl Linked<'_> {
    fn has(&self, wanted: Stage) -> bool {
        self.shaders.iter().any(|(stage, _)| *stage == wanted)
    }

    /// Where the driver has no query for the stages that use a resource, their text tells.
    fn stages(&self, interface: u32, index: u32, name: &str) -> u32 {
        let context = self.gl.context;
        let is_used = |(stage, query): &(Stage, u32)| {
            let asked = context
                .native()
                .defines(stage.shader_type())
                .then(|| context.driver.resource(self.name, interface, index, *query));
            let by_text = || self.sources.as_ref().is_some_and(|own| own.is_used_in(*stage, declared_name(name, "")));
            asked.flatten().map_or_else(by_text, |answer| answer != 0)
        };
        Stage::ALL.into_iter().zip(REFERENCES).filter(is_used).fold(0, |stages, (stage, _)| stages | stage as u32)
    }

    fn uniforms(&self) -> Option<Vec<Resource>> {
        let (driver, mut resources) = (&self.gl.context.driver, Vec::new());
        for (Active { name, length, glsl }, index) in driver.active_uniforms(self.name)?.into_iter().zip(0..) {
            let location = driver.uniform_location(self.name, &name)?;
            let shape = glsl.map(|glsl| glsl.shape);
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
        let driver = &self.gl.context.driver;
        let interface = if target == GL_UNIFORM_BUFFER { GL_UNIFORM_BLOCK } else { GL_SHADER_STORAGE_BLOCK };
        let block = |(name, index): (String, u32)| {
            let (bytes, binding) =
                (driver.block_size(self.name, target, index)?, driver.block_binding(self.name, target, index)?);
            Some(Resource {
                stages: self.stages(interface, index, &name),
                name,
                kind: Kind::Block { target, bytes, binding },
                length: 1,
            })
        };
        self.gl.block_names(self.name, target)?.into_iter().zip(0..).map(block).collect()
    }

    fn counter_buffers(&self) -> Option<Vec<Resource>> {
        const TARGET: u32 = GL_ATOMIC_COUNTER_BUFFER;
        let driver = &self.gl.context.driver;
        self.gl.context.native().defines(TARGET).then_some(())?;
        let buffer = |index| {
            let get = |property| Some(driver.resource(self.name, TARGET, index, property)? as u32);
            let kind =
                Kind::Block { target: TARGET, bytes: get(GL_BUFFER_DATA_SIZE)?, binding: get(GL_BUFFER_BINDING)? };
            Some(Resource { name: String::new(), kind, stages: self.stages(TARGET, index, ""), length: 1 })
        };
        (0..driver.resource_count(self.name, TARGET)? as u32).map(buffer).collect()
    }

    fn colours(&self) -> Vec<Colour> {
        let driver = &self.gl.context.driver;
        let count = driver.resource_count(self.name, GL_PROGRAM_OUTPUT).filter(|_| self.has(Stage::Fragment));
        let colour = |index| {
            let get = |property| u32::try_from(driver.resource(self.name, GL_PROGRAM_OUTPUT, index, property)?).ok();
            let name =
                driver.resource_name(self.name, GL_PROGRAM_OUTPUT, index).filter(|name| !name.starts_with("gl_"))?;
            Some(Colour { name, location: get(GL_LOCATION)?, length: get(GL_ARRAY_SIZE)?.max(1) })
        };
        (0..count.unwrap_or(0) as u32).filter_map(colour).collect()
    }

    /// The last of the inputs, and of the outputs.
    fn locations(&self, colours: &[Colour]) -> Option<Vec<Need>> {
        let inputs = if self.has(Stage::Vertex) { self.gl.read_inputs(self.name)? } else { Vec::new() };
        let own = inputs.iter().filter(|input| input.slots != 0 && !input.name.starts_with("gl_"));
        let last_input = own.map(|input| (input.slots.ilog2(), &input.name)).max();
        let last_output = colours.iter().map(|colour| (colour.location + colour.length - 1, &colour.name)).max();
        let input = last_input.map(|(last, name)| at_location(GL_MAX_VERTEX_ATTRIBS, "input", name, last));
        let output = last_output.map(|(last, name)| at_location(GL_MAX_DRAW_BUFFERS, "output", name, last));
        Some(input.into_iter().chain(output).collect())
    }

    /// The last that a shader chose. Another driver would give out the others differently.
    fn uniform_locations(&self, resources: &[Resource]) -> Option<Need> {
        let sources = self.sources.as_ref()?;
        let is_placed = |resource: &&Resource| {
            matches!(resource.kind, Kind::Uniform(..))
                && sources.uniform_has_location(declared_name(&resource.name, ""))
        };
        let end = |resource: &Resource| {
            let first = u32::try_from(self.gl.context.driver.uniform_location(self.name, &resource.name)?).ok()?;
            Some(first + resource.length - 1)
        };
        let placed = resources.iter().filter(is_placed).filter_map(|resource| Some((end(resource)?, &resource.name)));
        placed.max().map(|(last, name)| at_location(GL_MAX_UNIFORM_LOCATIONS, "uniform", name, last))
    }

    /// What transform feedback would write for each vertex.
    fn captured(&self) -> Option<Vec<Need>> {
        let (context, driver) = (self.gl.context, &self.gl.context.driver);
        context.native().defines(GL_TRANSFORM_FEEDBACK_VARYINGS).then_some(())?;
        // The components for each buffer.
        let mut buffers = vec![0];
        let is_separate =
            driver.program_parameter(self.name, GL_TRANSFORM_FEEDBACK_BUFFER_MODE)? as u32 == GL_SEPARATE_ATTRIBS;
        for Active { name, length, glsl } in driver.captured_outputs(self.name)? {
            if is_separate || name == "gl_NextBuffer" {
                buffers.push(0);
            }
            // A gap has no type, and its components as its length.
            *buffers.last_mut()? += length as u32 * glsl.map_or(1, components);
        }
        let most = buffers.into_iter().max()?;
        let limit = match is_separate {
            true => GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS,
            false => GL_MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS,
        };
        Some(vec![Need::limit(limit, most, format!("transform feedback of {most} components to one buffer"))])
    }

    fn layout(&self, stage: Stage, parameter: u32) -> u32 {
        let context = self.gl.context;
        let is_there = self.has(stage) && context.native().defines(parameter);
        is_there.then(|| context.driver.program_parameter(self.name, parameter)).flatten().unwrap_or(0) as u32
    }

    fn layouts(&self) -> Option<Layouts> {
        let work_group =
            if self.has(Stage::Compute) { self.gl.context.driver.work_group_size(self.name)? } else { [0; 3] };
        Some(Layouts {
            geometry_vertices: self.layout(Stage::Geometry, GL_GEOMETRY_VERTICES_OUT),
            patch_vertices: self.layout(Stage::Control, GL_TESS_CONTROL_OUTPUT_VERTICES),
            work_group: work_group.map(|side| side as u32),
        })
    }

    fn declared_sizes(&self, layouts: Layouts) -> Vec<Need> {
        let invocations = self.layout(Stage::Geometry, GL_GEOMETRY_SHADER_INVOCATIONS);
        let declared = |stage: Stage, limit, noun, value: u32| {
            Need::limit(limit, value, format!("a {stage} with {noun} = {value}"))
        };
        let mut needs = vec![
            declared(Stage::Geometry, GL_MAX_GEOMETRY_OUTPUT_VERTICES, "max_vertices", layouts.geometry_vertices),
            declared(Stage::Geometry, GL_MAX_GEOMETRY_SHADER_INVOCATIONS, "invocations", invocations),
            declared(Stage::Control, GL_MAX_PATCH_VERTICES, "vertices", layouts.patch_vertices),
        ];
        let sides @ [x, y, z] = layouts.work_group.map(f64::from);
        let what = format!("a work group of {x}x{y}x{z}");
        for (index, value) in sides.into_iter().enumerate() {
            needs.push(Need::Limit { what: what.clone(), limit: GL_MAX_COMPUTE_WORK_GROUP_SIZE, index, value });
        }
        needs.push(Need::limit(GL_MAX_COMPUTE_WORK_GROUP_INVOCATIONS, x * y * z, what));
        needs
    }
}

fn at_location(limit: u32, noun: &str, name: &str, location: u32) -> Need {
    Need::limit(limit, location + 1, format!("the {noun} {name}, at location {location}"))
}

fn components(glsl: GlslType) -> u32 {
    let Shape::Numbers { columns, rows } = glsl.shape else { return 0 };
    u32::from(columns * rows) * glsl.scalar.bytes() / 4
}
