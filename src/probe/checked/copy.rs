//! Building the copy of a program, or of the programs of a pipeline.

use crate::context::Context;
use crate::driver::Scope;
use crate::facts::Live;
use crate::probe::replica::{self, Shared};
use crate::state::objects::Held;
use crate::state::program::Program;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Feature, Stage};
use glvet_core::rules::program::compiler_log::first_error;
use glvet_core::rules::shader_value::finding::{role_of, stage_of};
use glvet_core::rules::shader_value::instrument::{self, Channel, Class, Detail, LOG_BLOCK, Options};
use glvet_core::rules::shader_value::{Instrumented, Role};

pub struct Copy {
    pub name: u32,
    pub stages: Vec<(Role, Instrumented)>,
    pub shared: Shared,
    /// The texts that it was made from.
    pub sources: Vec<(Stage, String)>,
}

/// Why a program goes unchecked.
pub type Obstacle = String;

const FAILED: &str = "one of glvet's own GL calls has failed";

impl Copy {
    /// It has more than `detail` if its shaders need that for each check.
    pub fn build(
        context: &Context,
        scope: &Scope,
        originals: &[Held<Program>],
        detail: Detail,
    ) -> Result<Self, Obstacle> {
        let (gl, mut sources) = (Live::of(context), Vec::new());
        for program in originals {
            gl.samplers_of(program);
            let own = program.state.sources.lock().clone();
            if own.is_empty() || program.state.linked().is_none() {
                return Err("its text is not known, as with a program binary".into());
            }
            if sources.iter().any(|(stage, _)| own.iter().any(|(other, _)| other == stage)) {
                return Err("two programs of its pipeline have the same stage".into());
            }
            sources.extend(own.iter().cloned());
        }
        let names: Vec<_> = originals.iter().map(|program| program.name).collect();
        let channels = channels(context, &sources, &names)?;
        let (mut stages, mut shaders) = rewrite(&gl, &sources, &channels, detail)?;
        let has = |class| stages.iter().any(|(_, stage)| !stage.sites_of(class).is_empty());
        if detail == Detail::Flags && (has(Class::Unset) || has(Class::Print)) {
            (stages, shaders) = rewrite(&gl, &sources, &channels, Detail::Words)?;
        }
        let inputs = originals.iter().filter_map(|program| program.state.linked()).map(|linked| &linked.interface);
        let inputs = inputs.filter(|interface| Stage::Vertex.is_in(interface.stages));
        let places: Vec<_> = inputs.flat_map(|interface| replica::input_places(&interface.inputs)).collect();
        let linked = scope.link_for_good(&shaders, &places, &[]).ok_or(FAILED)?;
        let name =
            linked.map_err(|log| format!("its copy does not compile: {}", first_error(&log).unwrap_or_default()))?;
        let shared =
            share(context, scope, name, &names, log_point(&stages)).inspect_err(|_| _ = scope.delete_program(name))?;
        context.group.own_programs.lock().insert(name, ());
        Ok(Self { name, stages, shared, sources })
    }

    pub fn delete(&self, context: &Context, scope: &Scope) -> Option<()> {
        context.group.own_programs.lock().remove(&self.name);
        scope.delete_program(self.name)
    }

    pub fn has_effects(&self) -> bool {
        self.stages.iter().any(|(_, stage)| stage.has_effects)
    }

    pub fn channel(&self, role: Role) -> Option<Channel> {
        self.stages.iter().find(|(own, _)| *own == role).map(|(_, stage)| stage.channel)
    }

    pub fn log_point(&self) -> Option<u32> {
        log_point(&self.stages)
    }
}

/// All stages that have a log share it.
fn log_point(stages: &[(Role, Instrumented)]) -> Option<u32> {
    stages.iter().find_map(|(_, stage)| if let Channel::Log(point) = stage.channel { Some(point) } else { None })
}

/// For each stage that the shaders have.
fn channels(
    context: &Context,
    sources: &[(Stage, String)],
    programs: &[u32],
) -> Result<Vec<(Role, Channel)>, Obstacle> {
    let (device, has) = (context.native(), |wanted| sources.iter().any(|(stage, _)| *stage == wanted));
    if !has(Stage::Compute) && !device.has(Feature::RenderFloat) {
        return Err("the context cannot draw to an image of floats".into());
    }
    let has_primitive_stages = [Stage::Control, Stage::Evaluation, Stage::Geometry].into_iter().any(has);
    let channel = |stage| {
        let limit = match stage {
            Stage::Fragment => return Ok(Channel::Colour),
            Stage::Vertex if !has_primitive_stages => return Ok(Channel::Points),
            Stage::Vertex => GL_MAX_VERTEX_SHADER_STORAGE_BLOCKS,
            Stage::Control => GL_MAX_TESS_CONTROL_SHADER_STORAGE_BLOCKS,
            Stage::Evaluation => GL_MAX_TESS_EVALUATION_SHADER_STORAGE_BLOCKS,
            Stage::Geometry => GL_MAX_GEOMETRY_SHADER_STORAGE_BLOCKS,
            Stage::Compute => GL_MAX_COMPUTE_SHADER_STORAGE_BLOCKS,
        };
        let has_storage = device.defines(limit) && context.driver.integer(limit) > Some(0);
        let point = has_storage.then(|| free_storage_point(context, programs)).flatten();
        match point {
            None if stage == Stage::Compute => Err(Obstacle::from("it has taken all points for storage buffers")),
            _ => Ok(point.map_or(Channel::Mute, Channel::Log)),
        }
    };
    Stage::ALL.into_iter().filter(|&stage| has(stage)).map(|stage| Ok((role_of(stage), channel(stage)?))).collect()
}

fn free_storage_point(context: &Context, programs: &[u32]) -> Option<u32> {
    let (driver, mut taken) = (&context.driver, Vec::new());
    for &program in programs {
        for index in 0..driver.resource_count(program, GL_SHADER_STORAGE_BLOCK)? as u32 {
            taken.push(driver.block_binding(program, GL_SHADER_STORAGE_BUFFER, index)?);
        }
    }
    (0..driver.unsigned(GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS)?).rev().find(|point| !taken.contains(point))
}

type Rewritten = (Vec<(Role, Instrumented)>, Vec<(Stage, String)>);

fn rewrite(
    gl: &Live,
    sources: &[(Stage, String)],
    channels: &[(Role, Channel)],
    detail: Detail,
) -> Result<Rewritten, Obstacle> {
    let (mut stages, mut shaders) = (Vec::new(), Vec::new());
    let last_vertex_stage = channels.iter().map(|(role, _)| *role).filter(|role| *role < Role::Fragment).max();
    let relays_points = channels.iter().any(|(_, channel)| *channel == Channel::Points);
    gl.with_compiler(gl.context.native(), |compiler| {
        for &(role, channel) in channels {
            let stage = stage_of(role);
            let texts: Vec<_> =
                sources.iter().filter(|(own, _)| *own == stage).map(|(_, text)| text.as_str()).collect();
            let gives_position = Some(role) == last_vertex_stage && role != Role::Control;
            let options = Options { role, channel, gives_position, relays_points, detail };
            let mut copy =
                instrument::instrument(&texts, &compiler, options).map_err(|why| format!("in its {stage}, {why}"))?;
            shaders.extend(copy.texts.drain(..).map(|text| (stage, text)));
            stages.push((role, copy));
            if channel == Channel::Points && channels.len() == 1 {
                shaders.push((Stage::Fragment, instrument::relay(texts[0], &compiler)));
            }
        }
        Ok((stages, shaders))
    })
}

fn share(
    context: &Context,
    scope: &Scope,
    copy: u32,
    originals: &[u32],
    log_point: Option<u32>,
) -> Result<Shared, Obstacle> {
    let shared =
        Shared::between(context, copy, originals).ok_or("it has a uniform of a type that glvet does not know")?;
    if shared.uniforms.iter().any(|uniform| uniform.glsl.scalar.bytes() > 4) {
        return Err("it has a uniform of 64 bits".into());
    }
    if let Some(uniform) = shared.uniforms.iter().find(|uniform| uniform.is_ambiguous) {
        return Err(format!("two programs of its pipeline have a uniform {}", uniform.name));
    }
    // In OpenGL ES, the text has the point.
    if let Some(point) = log_point.filter(|_| !context.native().is_es()) {
        let blocks = Live::of(context).block_names(copy, GL_SHADER_STORAGE_BUFFER).unwrap_or_default();
        let index = blocks.iter().position(|name| name == LOG_BLOCK).ok_or(FAILED)?;
        scope.bind_block(copy, GL_SHADER_STORAGE_BUFFER, index as u32, point).ok_or(FAILED)?;
    }
    Ok(shared)
}
