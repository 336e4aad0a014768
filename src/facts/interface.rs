//! Reading what a linked program takes from the context.

use super::Live;
use crate::state::objects::Held;
use crate::state::program::{Linked, Program};
use glvet_core::gl::enums::*;
use glvet_core::gl::{GlslType, ObjectKind, Shape, Stage};
use glvet_core::rules::draw::setup;
use glvet_core::rules::program::interface::{
    Block, Details, ImageUniform, Input, Interface, SamplerUniform, Uniform, Uniforms,
};
use glvet_core::rules::program::source::{Sources, declared_name, is_plain};
use glvet_core::rules::vertex::Slot;
use std::sync::Arc;

impl Live<'_> {
    /// This waits for a parallel compile, as the draw that needs it would.
    pub fn read_program(&self, program: &Held<Program>) -> Option<()> {
        let sources = program.state.sources.lock().clone();
        let linked = match self.context.driver.program_parameter(program.name, GL_LINK_STATUS)? != 0 {
            true => Some(Linked {
                interface: self.read_interface(program.name, &sources)?,
                epoch: self.context.epoch().into(),
            }),
            false => None,
        };
        if !self.context.checks.review {
            *program.state.sources.lock() = Arc::default();
        }
        // Another thread may have been faster, with the same answer.
        let _ = program.state.linked.set(linked);
        Some(())
    }

    fn read_interface(&self, program: u32, shaders: &[(Stage, String)]) -> Option<Interface> {
        let inputs = self.read_inputs(program)?;
        let slots = inputs.iter().fold(0, |slots, input| slots | input.slots);
        // A large shader takes longer to split into words than all the queries do.
        let has_blocks = self.has_blocks(program);
        let sources = if has_blocks || self.context.checks.review { Sources::new(shaders) } else { Sources::default() };
        let blocks = self.read_blocks(program, &sources)?;
        let details = match self.context.checks.review {
            true => self.read_details(program, shaders, &sources, &inputs, &blocks)?,
            false => Details::default(),
        };
        let log = self.context.driver.log(ObjectKind::Program.named(program))?;
        let undefined_input = setup::undefined_input(&log).map(String::from);
        // A link that the driver takes from its cache has no log.
        let undefined_input = undefined_input
            .or_else(|| Sources::unwritten_input(shaders).map(|name| format!("{name}, in the fragment shader")));
        let is_variable =
            |(stage, text): &(Stage, String)| *stage == Stage::Compute && text.contains("local_size_variable");
        let (samplers, has_variable_size) = (self.read_samplers(program)?, shaders.iter().any(is_variable));
        Some(Interface { samplers, inputs, slots, blocks, undefined_input, has_variable_size, details })
    }

    fn read_details(
        &self,
        program: u32,
        shaders: &[(Stage, String)],
        sources: &Sources,
        inputs: &[Input],
        blocks: &[Block],
    ) -> Option<Details> {
        let (driver, mut details) = (&self.context.driver, Details::default());
        if sources.is_empty() {
            return Some(Details { has_unlisted_storage: self.has_storage_blocks(program), ..details });
        }
        details.has_unlisted_storage =
            blocks.iter().any(|block| block.target == GL_SHADER_STORAGE_BUFFER && block.name.ends_with("[0]"));
        for index in 0..driver.program_parameter(program, GL_ACTIVE_UNIFORMS)? {
            let (name, _, glsl) = driver.active_uniform(program, index as u32)?;
            let (location, declared) = (driver.uniform_location(program, &name)?, declared_name(&name, ""));
            match GlslType::of(glsl).filter(|_| location >= 0).map(|glsl| glsl.shape) {
                Some(Shape::Image(_)) => {
                    details.images.push(ImageUniform { uses: sources.uses(declared), name, location })
                }
                Some(Shape::Numbers { .. }) if name == declared && !sources.initialises(declared) => {
                    details.uninitialised.push(name);
                }
                _ => {}
            }
        }
        let own = || inputs.iter().map(|input| declared_name(&input.name, "")).filter(|name| !name.starts_with("gl_"));
        // A lone input or output gets location 0 from every driver.
        if own().count() > 1 && !sources.defines_with("location") {
            details.loose_inputs =
                own().filter(|name| !sources.qualifies(name, "location")).map(String::from).collect();
        }
        if let outputs @ [_, _, ..] = &sources.loose_outputs()[..]
            && !sources.defines_with("location")
            && shaders.iter().all(|(stage, text)| *stage != Stage::Fragment || is_plain(text))
        {
            details.loose_outputs = outputs.to_vec();
        }
        let is_standard = |name: &str| {
            ["std140", "std430"].iter().any(|word| sources.qualifies(name, word) || sources.defines_with(word))
        };
        let has_padding = |block: &Block| block.members.len() > 1 || block.members.iter().any(|m| m.array.is_some());
        let loose = blocks.iter().filter(|block| block.target == GL_UNIFORM_BUFFER && has_padding(block));
        let names = loose.map(|block| declared_name(&block.name, ""));
        details.loose_blocks =
            names.filter(|name| !is_standard(name) && !sources.has_standard_default()).map(String::from).collect();
        Some(details)
    }

    /// The stage of each shader that is attached now, and its text. A binary has none.
    pub fn attached_sources(&self, program: u32) -> Option<Vec<(Stage, Option<String>)>> {
        let driver = &self.context.driver;
        let read =
            |shader| Some((Stage::of(driver.shader_parameter(shader, GL_SHADER_TYPE)? as u32)?, driver.source(shader)));
        driver.attached_shaders(program)?.into_iter().map(read).collect()
    }

    pub(super) fn read_inputs(&self, program: u32) -> Option<Vec<Input>> {
        let (driver, mut inputs) = (&self.context.driver, Vec::new());
        for index in 0..driver.program_parameter(program, GL_ACTIVE_ATTRIBUTES)? {
            let (name, length, glsl) = driver.active_input(program, index as u32)?;
            let Some(glsl @ GlslType { shape: Shape::Numbers { columns, .. }, .. }) = GlslType::of(glsl) else {
                continue;
            };
            let slots = match name.strip_prefix("gl_") {
                Some(built_in) => built_in_slot(built_in).map_or(0, Slot::bit),
                None => {
                    let first = driver.input_location(program, &name)? as u32;
                    let each = (0..length as u32 * u32::from(columns))
                        .map_while(|step| Slot::generic(first.checked_add(step)?));
                    each.fold(0, |slots, slot| slots | slot.bit())
                }
            };
            inputs.push(Input { name, glsl, slots });
        }
        Some(inputs)
    }

    /// The name and location of each element of a uniform.
    pub fn elements(&self, program: u32, name: &str, length: i32) -> Option<Vec<(String, i32)>> {
        let element = |index| {
            let name =
                if length > 1 { format!("{}[{index}]", name.strip_suffix("[0]").unwrap_or(name)) } else { name.into() };
            self.context.driver.uniform_location(program, &name).map(|location| (name, location))
        };
        // Members of blocks have no location, and may be very long.
        if element(0)?.1 < 0 { Some(Vec::new()) } else { (0..length).map(element).collect() }
    }

    fn read_samplers(&self, program: u32) -> Option<Vec<SamplerUniform>> {
        let (driver, mut samplers) = (&self.context.driver, Vec::new());
        for index in 0..driver.program_parameter(program, GL_ACTIVE_UNIFORMS)? {
            let (name, length, glsl) = driver.active_uniform(program, index as u32)?;
            let Some(glsl @ GlslType { shape: Shape::Sampler { kind, .. }, .. }) = GlslType::of(glsl) else { continue };
            let elements = self.elements(program, &name, length)?;
            let array = elements.first().map_or(-1, |(_, location)| *location);
            for (name, location) in elements.into_iter().filter(|(_, location)| *location >= 0) {
                samplers.push(SamplerUniform {
                    name,
                    location,
                    array,
                    glsl,
                    kind,
                    unit: driver.uniform(program, location)?.into(),
                });
            }
        }
        samplers.sort_by_key(|sampler| sampler.location);
        Some(samplers)
    }

    pub(super) fn read_uniforms(&self, program: u32) -> Option<Uniforms> {
        let (driver, mut uniforms) = (&self.context.driver, Uniforms::default());
        self.link_status(program).filter(|&is_linked| is_linked)?;
        for index in 0..driver.program_parameter(program, GL_ACTIVE_UNIFORMS)? {
            let (name, length, glsl) = driver.active_uniform(program, index as u32)?;
            let elements = self.elements(program, &name, length)?;
            let Some(&(_, location)) = elements.first() else { continue };
            let places =
                elements.iter().zip(0..).map(|((_, location), element)| (*location, uniforms.all.len(), element));
            uniforms.locations.extend(places.filter(|(location, ..)| *location >= 0));
            let length = (length > 1 || name.ends_with("[0]")).then_some(length);
            let name = name.strip_suffix("[0]").unwrap_or(&name).into();
            uniforms.all.push(Uniform { name, glsl: GlslType::of(glsl), length, location, is_set: false.into() });
        }
        uniforms.locations.sort();
        Some(uniforms)
    }
}

/// `name` is without its `gl_`.
fn built_in_slot(name: &str) -> Option<Slot> {
    let (array, set) = match name {
        "Vertex" => (GL_VERTEX_ARRAY, 0),
        "Normal" => (GL_NORMAL_ARRAY, 0),
        "Color" => (GL_COLOR_ARRAY, 0),
        "SecondaryColor" => (GL_SECONDARY_COLOR_ARRAY, 0),
        "FogCoord" => (GL_FOG_COORD_ARRAY, 0),
        _ => (GL_TEXTURE_COORD_ARRAY, name.strip_prefix("MultiTexCoord")?.parse().ok()?),
    };
    Slot::fixed(array, set)
}
