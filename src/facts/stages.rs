//! Facts about single stages of a program.

use super::{Live, Lookup};
use glvet_core::gl::enums::*;
use glvet_core::gl::{GlslType, Stage};
use glvet_core::rules::draw::stage_link::{StageFacts, Varying};
use glvet_core::rules::program::source::Sources;

impl<const LIVE: bool> StageFacts for Lookup<'_, LIVE> {
    fn varyings(&self, program: u32, interface: u32) -> Option<Vec<Varying>> {
        self.if_defined(interface, || {
            let (driver, mut varyings) = (&self.context.driver, Vec::new());
            for index in 0..driver.resource_count(program, interface)? as u32 {
                let name = driver.resource_name(program, interface, index)?;
                if name.starts_with("gl_") {
                    continue;
                }
                let get = |property| driver.resource(program, interface, index, property);
                varyings.push(Varying {
                    name: name.replace("[0]", ""),
                    glsl: GlslType::of(get(GL_TYPE)? as u32)?,
                    location: get(GL_LOCATION)?.try_into().ok(),
                });
            }
            Some(varyings)
        })
    }

    fn fragment_layouts(&self, program: u32) -> Option<Vec<String>> {
        self.uncached(|| {
            let live = Live::of(self.context);
            let attached = live.attached_sources(program)?.into_iter().filter(|(stage, _)| *stage == Stage::Fragment);
            let shaders: Vec<_> = attached.map(|(stage, text)| Some((stage, text?))).collect::<Option<_>>()?;
            let sources = live.with_compiler(self.context.native(), |compiler| Sources::read(&shaders, compiler))?;
            let defaults = sources.stages().iter().flat_map(|(_, shader)| &shader.tree.defaults);
            Some(defaults.flat_map(|qualifiers| &qualifiers.layout).map(|(word, _)| word.to_lowercase()).collect())
        })
    }
}
