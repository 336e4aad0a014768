//! Makes a copy of a program's shaders that can say what went wrong as they ran.
//!
//! Each place that can go wrong is a [`Site`]. The copy takes a [`Query`] in uniforms. Each invocation of the stage
//! that is asked then either stays silent, or answers with one `vec4`, through that stage's [`Channel`].

mod arithmetic;
mod domains;
mod edits;
mod entry;
mod expressions;
mod memory;
mod outputs;
mod query;
mod site;
mod unset;
mod writer;

pub use query::{LOG_BLOCK, LOG_SLOTS, Limit, PARTS, Query, VERTEX_GRID, Wanted, Word, joined};
pub use site::{
    Channel, Class, Detail, Fault, Identity, Instrumented, Operand, Options, Output, Role, Sink, Site, Source, ids,
};

use crate::executable::Executable;
use crate::preprocess::Environment;
use writer::Writer;

const PRINTF: &str = "GL_EXT_debug_printf";
const MAX_TOKENS: usize = 1 << 18;

/// Copies the shaders of one stage. The error says why that cannot be done, or would not be safe.
pub fn instrument(texts: &[&str], environment: &dyn Environment, mut options: Options) -> Result<Instrumented, String> {
    let executable = Executable::read(texts.iter().copied(), &WithPrintf(environment))
        .map_err(|error| format!("glvet cannot read it: {error}"))?;
    if let Some(obstacle) = obstacle(&executable) {
        return Err(obstacle.into());
    }
    // A storage block cannot be declared there.
    if matches!(options.channel, Channel::Log(_)) && executable.directives.iter().any(|own| own.version < 140) {
        options.channel = Channel::Mute;
    }
    let mut writer = Writer::new(&executable, options);
    writer.check_expressions()?;
    writer.fill_unset_variables();
    writer.finish()
}

/// A fragment shader that only hands on the answers of a vertex shader with this text.
pub fn relay(vertex: &str, environment: &dyn Environment) -> String {
    entry::relay(&crate::preprocess::directives(vertex, environment))
}

fn obstacle(executable: &Executable) -> Option<&'static str> {
    const BEYOND_REACH: [&str; 6] =
        ["bindless", "shader_buffer_load", "shader_buffer_store", "framebuffer_fetch", "local_storage", "multiview"];
    let tree = &executable.tree;
    let mut extensions = executable.directives.iter().flat_map(|directives| &directives.extensions);
    let has_token = |is_it: fn(&str) -> bool| tree.tokens.iter().any(|token| is_it(&token.text));
    let has_early_tests = tree.defaults.iter().any(|qualifiers| qualifiers.has_layout("early_fragment_tests"));
    match () {
        () if tree.tokens.len() > MAX_TOKENS => Some("it is too long"),
        () if !tree.functions.iter().any(|function| *function.name == *"main") => Some("it has no main"),
        () if extensions
            .any(|own| own.behaviour != "disable" && BEYOND_REACH.iter().any(|part| own.name.contains(part))) =>
        {
            Some("it uses an extension that reaches memory behind glvet's back")
        }
        () if has_token(|text| text.starts_with("imageAtomic")) => Some("it has atomic operations on images"),
        () if has_token(|text| text == "subroutine") => Some("it has subroutines"),
        () if memory::may_load_own_stores(executable) => Some("it may load from an image what it has stored there"),
        () if has_early_tests && !memory::written_blocks(executable).is_empty() => {
            Some("it stores after early fragment tests")
        }
        () => None,
    }
}

/// Only the copy sees the macro, so the driver compiles the program's own shader as it would without glvet.
struct WithPrintf<'e>(&'e dyn Environment);

impl Environment for WithPrintf<'_> {
    fn is_es(&self) -> bool {
        self.0.is_es()
    }

    fn has_extension(&self, name: &str) -> bool {
        name == PRINTF || self.0.has_extension(name)
    }

    fn include(&self, path: &str) -> Option<String> {
        self.0.include(path)
    }
}
