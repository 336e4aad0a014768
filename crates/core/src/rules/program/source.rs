//! What rules ask of a program's shaders, where GL has no query for it.

use crate::gl::{Device, Stage};
use glvet_glsl::syntax::{Block, Structure, Variable};
use glvet_glsl::{Environment, Executable, Reach, Usage};
use std::ops::Range;

/// What the driver's compiler knows beyond a shader's text.
#[derive(Clone, Copy)]
pub struct Compiler<'a> {
    pub device: &'a Device,
    /// The named string with a path.
    pub include: &'a dyn Fn(&str) -> Option<String>,
}

impl<'a> Compiler<'a> {
    pub fn without_includes(device: &'a Device) -> Self {
        Self { device, include: &|_| None }
    }
}

impl Environment for Compiler<'_> {
    fn is_es(&self) -> bool {
        self.device.is_es()
    }

    fn has_extension(&self, name: &str) -> bool {
        self.device.has_extension(name)
    }

    fn include(&self, path: &str) -> Option<String> {
        (self.include)(path)
    }
}

/// The name that a shader declares for one of GL's, such as `lights` for `Scene.lights[2].colour`.
pub fn declared_name<'n>(name: &'n str, block: &str) -> &'n str {
    let name = name.strip_prefix(block).and_then(|rest| rest.strip_prefix('.')).unwrap_or(name);
    name.split(['.', '[']).next().unwrap_or(name)
}

/// Whether `word` stands anywhere in a text, even in a comment or in a part that is not compiled.
pub fn mentions(text: &str, word: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|own| own == word)
}

/// A program's stages, in the order in which they run.
pub struct Sources(Vec<(Stage, Executable)>);

impl Sources {
    /// `None` for a binary, and if any shader cannot be read. Such a program gets no finding that rests on its text.
    pub fn read(shaders: &[(Stage, String)], compiler: Compiler) -> Option<Self> {
        let mut stages = Vec::new();
        for stage in Stage::ALL.into_iter().filter(|stage| shaders.iter().any(|(own, _)| own == stage)) {
            let texts = shaders.iter().filter(|(own, _)| *own == stage).map(|(_, text)| text.as_str());
            stages.push((stage, Executable::read(texts, &compiler).ok()?));
        }
        (!stages.is_empty()).then_some(Self(stages))
    }

    pub fn stages(&self) -> &[(Stage, Executable)] {
        &self.0
    }

    /// The declarations of a variable with this qualifier, in any stage.
    fn globals<'a>(&'a self, qualifier: &'a str, name: &'a str) -> impl Iterator<Item = (Stage, &'a Variable, Usage)> {
        let all =
            self.0.iter().flat_map(|(stage, own)| own.globals().map(|(variable, usage)| (*stage, variable, usage)));
        all.filter(move |(_, variable, _)| *variable.name == *name && variable.qualifiers.has(qualifier))
    }

    /// The declarations of a uniform or storage block.
    fn blocks<'a>(&'a self, name: &'a str) -> impl Iterator<Item = (&'a Executable, &'a Structure, &'a Block)> {
        let all =
            self.0.iter().flat_map(|(_, own)| own.blocks().map(move |(structure, block)| (own, structure, block)));
        all.filter(move |(_, structure, block)| {
            *structure.name == *name && (block.qualifiers.has("uniform") || block.qualifiers.has("buffer"))
        })
    }

    pub fn uniform_usage(&self, name: &str) -> Usage {
        self.globals("uniform", name).map(|(.., usage)| usage).fold(Usage::default(), Usage::or)
    }

    pub fn member_usage(&self, block: &str, name: &str) -> Usage {
        let mut usage = Usage::default();
        for (own, structure, _) in self.blocks(block) {
            let member = structure.members.iter().find(|&&member| *own.tree[member].name == *name);
            usage = member.map_or(usage, |&member| usage.or(own.usage(member)));
        }
        usage
    }

    /// Whether a stage may use the uniform or the block.
    pub fn is_used_in(&self, stage: Stage, name: &str) -> bool {
        let Some((_, wanted)) = self.0.iter().find(|(own, _)| *own == stage) else { return false };
        let is_uniform = self.globals("uniform", name).any(|(own, _, usage)| own == stage && usage.reach > Reach::No);
        let mut blocks = wanted.blocks().filter(|(structure, _)| *structure.name == *name);
        is_uniform
            || blocks.any(|(structure, _)| structure.members.iter().any(|&id| wanted.usage(id).reach > Reach::No))
    }

    /// Whether a uniform is declared, and nowhere with an initialiser.
    pub fn lacks_initialiser(&self, name: &str) -> bool {
        let declarations = || self.globals("uniform", name);
        declarations().next().is_some() && declarations().all(|(_, variable, _)| variable.initialiser.is_none())
    }

    /// Whether it stands in the brackets of a `for` or a `while`, where another value could make a loop endless.
    pub fn steers_a_loop(&self, name: &str) -> bool {
        let mut depth = 0;
        for token in self.0.iter().flat_map(|(_, own)| &own.tree.tokens) {
            match &*token.text {
                "for" | "while" => depth = 1,
                "(" if depth > 0 => depth += 1,
                ")" if depth > 0 => depth = if depth == 2 { 0 } else { depth - 1 },
                word if depth > 0 && word == name => return true,
                _ => {}
            }
        }
        false
    }

    pub fn uniform_has_location(&self, name: &str) -> bool {
        self.globals("uniform", name).any(|(_, variable, _)| variable.qualifiers.has_layout("location"))
    }

    /// The locations that the text gives to uniforms, active or not. `None` unless they are all known.
    pub fn explicit_locations(&self) -> Option<Vec<Range<i64>>> {
        self.is_certain().then_some(())?;
        let mut ranges = Vec::new();
        let variables = self.0.iter().flat_map(|(_, own)| &own.tree.variables);
        for Variable { qualifiers, of_type, .. } in variables.filter(|variable| variable.qualifiers.has("uniform")) {
            for (_, first) in qualifiers.layout.iter().filter(|(word, _)| word.eq_ignore_ascii_case("location")) {
                let first = first.filter(|_| of_type.structure.is_none())?;
                let count = of_type.lengths.iter().try_fold(1_i64, |all, own| all.checked_mul((*own)?.into()))?;
                ranges.push(first..first.checked_add(count)?);
            }
        }
        Some(ranges)
    }

    /// Whether the driver has surely compiled the same text. A named string may have changed since.
    fn is_certain(&self) -> bool {
        let mut directives = self.0.iter().flat_map(|(_, own)| &own.directives);
        directives.all(|directives| !directives.has_guessed && directives.includes.is_empty())
    }

    pub fn input_has_location(&self, name: &str) -> bool {
        let mut declarations = self.globals("in", name).chain(self.globals("attribute", name));
        declarations.any(|(stage, variable, _)| stage == Stage::Vertex && variable.qualifiers.has_layout("location"))
    }

    pub fn has_standard_packing(&self, block: &str) -> bool {
        self.blocks(block).any(|(.., block)| block.packing.starts_with("std"))
    }

    /// Whether a block's last member is an array that is declared with no length.
    pub fn is_open_ended(&self, block: &str) -> bool {
        self.blocks(block).any(|(own, structure, _)| {
            structure.members.last().is_some_and(|&last| own.tree[last].of_type.lengths.first() == Some(&None))
        })
    }

    /// Whether a storage block is `readonly` in each stage, whatever macros the compiler defines.
    pub fn is_surely_read_only(&self, block: &str) -> bool {
        let is_read_only = |(own, structure, block): (&Executable, &Structure, &Block)| {
            block.qualifiers.has("readonly")
                || structure.members.iter().all(|&id| own.tree[id].qualifiers.has("readonly"))
        };
        self.is_certain() && self.blocks(block).next().is_some() && self.blocks(block).all(is_read_only)
    }

    /// Whether a stage before the rasteriser stores to a buffer or an image.
    pub fn stores_for_vertices(&self) -> bool {
        let stores = |own: &Executable| {
            let mut members =
                own.blocks().filter(|(_, block)| block.qualifiers.has("buffer")).flat_map(|(own, _)| &own.members);
            let is_store =
                |name: &str| name.starts_with("atomic") || name.starts_with("imageAtomic") || name == "imageStore";
            members.any(|&member| own.usage(member).writes > Reach::No) || own.reached_names().any(is_store)
        };
        self.0.iter().any(|(stage, own)| *stage != Stage::Fragment && stores(own))
    }

    /// Whether its compute shader gets the size of a group from the dispatch.
    pub fn has_variable_size(&self) -> bool {
        self.0
            .iter()
            .flat_map(|(_, own)| &own.tree.defaults)
            .any(|qualifiers| qualifiers.has_layout("local_size_variable"))
    }

    /// An input that the fragment shader reads, and that no other stage does more than declare.
    pub fn unwritten_input(&self) -> Option<&str> {
        let [(Stage::Vertex, _), ..] = self.0[..] else { return None };
        let is_unwritten = |name: &str| {
            let mut outputs = self.globals("out", name).chain(self.globals("varying", name));
            outputs.all(|(stage, _, usage)| stage == Stage::Fragment || !usage.is_mentioned)
        };
        let mut inputs = self.loose_variables("in").chain(self.loose_variables("varying"));
        inputs.find(|(name, usage)| usage.reads == Reach::Surely && is_unwritten(name)).map(|(name, _)| name)
    }

    /// The fragment shader's outputs that have no location.
    pub fn loose_outputs(&self) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for (name, _) in self.loose_variables("out") {
            if !names.iter().any(|earlier| earlier == name) {
                names.push(name.into());
            }
        }
        names
    }

    /// The fragment shader's own variables with this qualifier and no location, apart from arrays.
    fn loose_variables(&self, qualifier: &'static str) -> impl Iterator<Item = (&str, Usage)> {
        let fragment = self.0.iter().filter(|(stage, _)| *stage == Stage::Fragment).flat_map(|(_, own)| own.globals());
        let is_loose = move |Variable { name, qualifiers, of_type, .. }: &Variable| {
            let is_own = !name.starts_with("gl_") && of_type.lengths.is_empty();
            is_own && qualifiers.has(qualifier) && !qualifiers.has_layout("location")
        };
        fragment.filter(move |(variable, _)| is_loose(variable)).map(|(variable, usage)| (&*variable.name, usage))
    }
}
