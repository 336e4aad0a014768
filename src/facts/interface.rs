//! Reading what a linked program takes from the context.

use super::Live;
use crate::driver::Active;
use crate::state::objects::Held;
use crate::state::program::{Linked, Program};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Device, GlslType, ObjectKind, Shape, Stage};
use glvet_core::rules::draw::setup;
use glvet_core::rules::program::interface::{
    Block, Details, ImageUniform, Input, Interface, Member, SamplerUniform, Uniform, Uniforms,
};
use glvet_core::rules::program::named_levels::NamedLevels;
use glvet_core::rules::program::position::Product;
use glvet_core::rules::program::source::{Compiler, Sources, declared_name};
use glvet_core::rules::vertex::Slot;
use std::ops::Range;
use std::sync::Arc;

impl Live<'_> {
    /// This waits for a parallel compile, as the draw that needs it would.
    pub fn read_program(&self, program: &Held<Program>) -> Option<()> {
        let sources = program.state.sources.lock().clone();
        let linked = match self.context.driver.program_parameter(program.name, GL_LINK_STATUS)? != 0 {
            true => {
                Some(Linked { interface: self.read_interface(program, &sources)?, epoch: self.context.epoch().into() })
            }
            false => None,
        };
        if !self.context.checks.review && !self.context.is_strict {
            *program.state.sources.lock() = Arc::default();
        }
        // Another thread may have been faster, with the same answer.
        let _ = program.state.linked.set(linked);
        Some(())
    }

    fn read_interface(&self, held: &Held<Program>, shaders: &[(Stage, String)]) -> Option<Interface> {
        let program = held.name;
        let inputs = self.read_inputs(program)?;
        let slots = inputs.iter().fold(0, |slots, input| slots | input.slots);
        let sources = self.with_compiler(self.context.native(), |compiler| Sources::read(shaders, compiler));
        if let Some(sources) = sources.as_ref().filter(|_| self.context.checks.feedback) {
            held.state.named_levels.get_or_init(|| NamedLevels::of(sources));
        }
        let blocks = sources.as_ref().map_or(Some(Vec::new()), |sources| self.read_blocks(program, sources))?;
        let details = match &sources {
            _ if !self.context.checks.review => Details::default(),
            Some(sources) => self.read_details(program, sources, &inputs, &blocks)?,
            None => Details {
                has_unlisted_storage: !self.block_names(program, GL_SHADER_STORAGE_BUFFER)?.is_empty(),
                ..Details::default()
            },
        };
        let log = self.context.driver.log(ObjectKind::Program.named(program))?;
        let undefined_input = setup::undefined_input(&log).map(String::from);
        // A link that the driver takes from its cache has no log.
        let undefined_input = undefined_input
            .or_else(|| sources.as_ref()?.unwritten_input().map(|name| format!("{name}, in the fragment shader")));
        let stores_for_vertices = sources.as_ref().is_some_and(Sources::stores_for_vertices);
        let (samplers, has_variable_size) =
            (self.read_samplers(program)?, sources.is_some_and(|own| own.has_variable_size()));
        let stages = shaders.iter().fold(0, |stages, (stage, _)| stages | *stage as u32);
        Some(Interface {
            samplers,
            inputs,
            slots,
            blocks,
            stages,
            undefined_input,
            has_variable_size,
            stores_for_vertices,
            details,
        })
    }

    /// With the macros of `device`, which is the driver's or a profile's.
    pub fn with_compiler<T>(&self, device: &Device, read: impl FnOnce(Compiler) -> T) -> T {
        read(Compiler { device, include: &|path| self.context.driver.named_string(path) })
    }

    fn read_details(&self, program: u32, sources: &Sources, inputs: &[Input], blocks: &[Block]) -> Option<Details> {
        let has_unlisted_storage =
            blocks.iter().any(|block| block.target == GL_SHADER_STORAGE_BUFFER && block.name.ends_with("[0]"));
        let (driver, mut details) = (
            &self.context.driver,
            Details { has_unlisted_storage, position: Product::of(sources), ..Details::default() },
        );
        for Active { name, glsl, .. } in driver.active_uniforms(program)? {
            let (location, declared) = (driver.uniform_location(program, &name)?, declared_name(&name, ""));
            match glsl.filter(|_| location >= 0).map(|glsl| glsl.shape) {
                Some(Shape::Image(_)) => {
                    details.images.push(ImageUniform { usage: sources.uniform_usage(declared), name, location })
                }
                Some(Shape::Numbers { .. }) if !name.contains('[') && sources.lacks_initialiser(declared) => {
                    details.loop_bounds.extend(sources.steers_a_loop(declared).then(|| name.clone()));
                    details.uninitialised.push(name);
                }
                _ => {}
            }
        }
        let own = || inputs.iter().map(|input| declared_name(&input.name, "")).filter(|name| !name.starts_with("gl_"));
        // A lone input or output gets location 0 from every driver.
        if own().count() > 1 {
            details.loose_inputs = own().filter(|name| !sources.input_has_location(name)).map(String::from).collect();
        }
        details.loose_outputs = Some(sources.loose_outputs()).filter(|outputs| outputs.len() > 1).unwrap_or_default();
        let has_padding = |block: &Block| {
            // Nothing needs to be put between such members.
            let fills_rows = |member: &Member| matches!(member.glsl.shape, Shape::Numbers { rows: 4, columns: 1 | 4 });
            let has_several = block.members.len() > 1 || block.members.iter().any(|member| member.array.is_some());
            has_several && !block.members.iter().all(fills_rows)
        };
        let loose = blocks.iter().filter(|block| block.target == GL_UNIFORM_BUFFER && has_padding(block));
        let names = loose.map(|block| declared_name(&block.name, ""));
        details.loose_blocks = names.filter(|name| !sources.has_standard_packing(name)).map(String::from).collect();
        // The stride that Mesa reports for such an array is not always the one that its shaders use, so only the type counts.
        let may_have_gaps = |member: &Member| {
            member.array.is_some() && matches!(member.glsl.shape, Shape::Numbers { rows: 1 | 2, columns: 1 })
        };
        let storage = blocks.iter().filter(|block| block.target == GL_SHADER_STORAGE_BUFFER);
        let names =
            storage.filter(|block| block.members.iter().any(may_have_gaps)).map(|block| declared_name(&block.name, ""));
        details.loose_storage = names.filter(|name| !sources.has_standard_packing(name)).map(String::from).collect();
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
        for Active { name, length, glsl } in driver.active_inputs(program)? {
            let Some(glsl @ GlslType { shape: Shape::Numbers { columns, .. }, .. }) = glsl else {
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
        for Active { name, length, glsl } in driver.active_uniforms(program)? {
            let Some(glsl @ GlslType { shape: Shape::Sampler { kind, .. }, .. }) = glsl else { continue };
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
        // This waits for a parallel compile, as any call on a uniform does.
        driver.program_parameter(program, GL_LINK_STATUS).filter(|&is_linked| is_linked != 0)?;
        for Active { name, length, glsl } in driver.active_uniforms(program)? {
            let elements = self.elements(program, &name, length)?;
            let Some(&(_, location)) = elements.first() else { continue };
            let places =
                elements.iter().zip(0..).map(|((_, location), element)| (*location, uniforms.all.len(), element));
            uniforms.locations.extend(places.filter(|(location, ..)| *location >= 0));
            let length = (length > 1 || name.ends_with("[0]")).then_some(length);
            let name = name.strip_suffix("[0]").unwrap_or(&name).into();
            uniforms.all.push(Uniform { name, glsl, length, location, is_set: false.into() });
        }
        uniforms.locations.sort();
        uniforms.explicit_locations = self.context.is_strict.then(|| self.explicit_locations(program)).flatten();
        Some(uniforms)
    }

    fn explicit_locations(&self, program: u32) -> Option<Vec<Range<i64>>> {
        let shaders = self.context.programs.get(program)?.state.sources.lock().clone();
        self.with_compiler(self.context.native(), |compiler| Sources::read(&shaders, compiler))?.explicit_locations()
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
