//! The inputs, outputs and shared variables that a stage declares and uses, with their sizes.

use super::expression::evaluate;
use super::preprocess::preprocess;
use super::tokens::{bracketed, is_in_word, split_at};
use crate::gl::{Device, Stage};
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Input,
    Output,
    PatchInput,
    PatchOutput,
    Shared,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    /// Of 32 bits each.
    pub components: u32,
    /// The vectors of three or four components among them, no two of which fit in one row of four.
    pub wide_vectors: u32,
}

impl Size {
    pub fn of_numbers(columns: u32, rows: u32) -> Self {
        Self { components: columns * rows, wide_vectors: if rows >= 3 { columns } else { 0 } }
    }

    pub fn times(self, count: u32) -> Self {
        Self {
            components: self.components.saturating_mul(count),
            wide_vectors: self.wide_vectors.saturating_mul(count),
        }
    }

    /// The fewest rows of four components that it can be packed into.
    pub fn rows(self) -> u32 {
        self.wide_vectors.max(self.components.div_ceil(4))
    }
}

impl std::iter::Sum for Size {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::default(), |sum, size| Self {
            components: sum.components.saturating_add(size.components),
            wide_vectors: sum.wide_vectors.saturating_add(size.wide_vectors),
        })
    }
}

#[derive(Debug)]
pub struct Variable<'s> {
    pub name: &'s str,
    pub storage: Storage,
    /// For one vertex, where the stage has an element for each.
    pub size: Size,
    /// It is in a block that has a name of its own.
    is_field: bool,
}

/// Those that `main` or a function that it calls names, without GL's own. `texts` are all shaders of one stage.
pub fn used_variables<'s>(stage: Stage, texts: &[&'s str], device: &Device, work_group: [u32; 3]) -> Vec<Variable<'s>> {
    let mut shader = Shader { work_group, ..Shader::default() };
    for tokens in texts.iter().filter_map(|text| preprocess(text, device)) {
        shader.read(stage, &tokens);
    }
    let (mut reached, mut waiting) = (HashSet::new(), vec![Mention { name: "main", is_field: false }]);
    while let Some(mention) = waiting.pop() {
        if reached.insert(mention) && !mention.is_field {
            waiting.extend(shader.functions.get(mention.name).into_iter().flatten());
        }
    }
    // Each of a stage's shaders may declare the same variable.
    let mut counted = HashSet::new();
    shader.variables.retain(|&Variable { name, is_field, storage, .. }| {
        reached.contains(&Mention { name, is_field })
            && !name.starts_with("gl_")
            && counted.insert((name, storage as u8))
    });
    shader.variables
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Mention<'s> {
    name: &'s str,
    is_field: bool,
}

#[derive(Default)]
struct Shader<'s> {
    work_group: [u32; 3],
    constants: HashMap<&'s str, i64>,
    structures: HashMap<&'s str, Size>,
    /// What the body of each names.
    functions: HashMap<&'s str, Vec<Mention<'s>>>,
    variables: Vec<Variable<'s>>,
}

/// One name of a declaration.
struct Declarator<'t, 's> {
    name: &'s str,
    /// The outermost comes first. One that cannot be worked out is taken as 1.
    lengths: Vec<u32>,
    value: &'t [&'s str],
}

impl<'s> Shader<'s> {
    fn read(&mut self, stage: Stage, mut tokens: &[&'s str]) -> Option<()> {
        loop {
            let end = tokens.iter().position(|token| matches!(*token, ";" | "{"))?;
            if tokens[end] == "{" && tokens[..end].last() == Some(&")") {
                let (_, rest) = bracketed(&tokens[end..])?;
                self.read_function(&tokens[..tokens.len() - rest.len()]);
                tokens = rest;
            } else {
                let declaration = split_at(";", tokens).next()?;
                self.read_declaration(stage, declaration);
                tokens = tokens.get(declaration.len() + 1..)?;
            }
        }
    }

    fn read_function(&mut self, tokens: &[&'s str]) -> Option<()> {
        let (_, tokens) = qualified(tokens);
        let name = tokens[..tokens.iter().position(|token| *token == "(")?].last()?;
        // A name after a type is a parameter or a local variable, which may hide another.
        let is_type = |token: &str| self.size_of(token).is_some();
        let own: HashSet<_> = tokens.windows(2).filter(|pair| is_type(pair[0])).map(|pair| pair[1]).collect();
        let mentions = tokens.windows(2).map(|pair| Mention { name: pair[1], is_field: pair[0] == "." });
        let outer = mentions.filter(|mention| mention.is_field || !own.contains(mention.name));
        self.functions.entry(name).or_default().extend(outer.filter(|mention| mention.name.starts_with(is_in_word)));
        Some(())
    }

    fn read_declaration(&mut self, stage: Stage, tokens: &[&'s str]) -> Option<()> {
        let (qualifiers, tokens) = qualified(tokens);
        let storage = storage(&qualifiers, stage);
        let (size, names) = match tokens {
            ["struct", rest @ ..] => {
                let name = rest.first().filter(|name| **name != "{");
                let (members, names) = bracketed(&rest[name.iter().count()..])?;
                let size = self.members(members).into_iter().map(|(_, size)| size).sum();
                self.structures.extend(name.map(|name| (*name, size)));
                (size, names)
            }
            [_, "{", ..] => return self.read_block(stage, storage?, &tokens[1..]),
            [kind, names @ ..] => (self.size_of(kind)?, names),
            [] => return None,
        };
        for Declarator { name, lengths, value } in self.declarators(names) {
            if let Some(storage) = storage {
                let size = repeated(size, &lengths, is_per_vertex(stage, storage));
                self.variables.push(Variable { name, storage, size, is_field: false });
            } else if qualifiers.contains(&"const") && matches!(tokens[0], "int" | "uint") {
                self.constants.extend(self.value_of(value).map(|value| (name, value)));
            }
        }
        Some(())
    }

    fn read_block(&mut self, stage: Stage, storage: Storage, tokens: &[&'s str]) -> Option<()> {
        let (members, names) = bracketed(tokens)?;
        let instance = self.declarators(names).pop();
        let lengths = instance.as_ref().map_or(&[][..], |instance| &instance.lengths);
        for (name, size) in self.members(members) {
            let size = repeated(size, lengths, is_per_vertex(stage, storage));
            self.variables.push(Variable { name, storage, size, is_field: instance.is_some() });
        }
        Some(())
    }

    fn members(&self, tokens: &[&'s str]) -> Vec<(&'s str, Size)> {
        let mut members = Vec::new();
        for declaration in split_at(";", tokens) {
            let [kind, names @ ..] = qualified(declaration).1 else { continue };
            let size = self.size_of(kind).unwrap_or_default();
            members.extend(self.declarators(names).iter().map(|one| (one.name, repeated(size, &one.lengths, false))));
        }
        members
    }

    /// `tokens` follow the name of a type, which may have lengths of its own.
    fn declarators<'t>(&self, tokens: &'t [&'s str]) -> Vec<Declarator<'t, 's>> {
        let (of_type, tokens) = self.lengths(tokens);
        let declarator = |tokens: &'t [&'s str]| {
            let (name, rest) = tokens.split_first()?;
            let (own, rest) = self.lengths(rest);
            Some(Declarator {
                name,
                lengths: [own, of_type.clone()].concat(),
                value: rest.get(1..).unwrap_or_default(),
            })
        };
        split_at(",", tokens).filter_map(declarator).collect()
    }

    fn lengths<'t>(&self, mut tokens: &'t [&'s str]) -> (Vec<u32>, &'t [&'s str]) {
        let mut lengths = Vec::new();
        while tokens.first() == Some(&"[")
            && let Some((length, rest)) = bracketed(tokens)
        {
            lengths.push(self.value_of(length).and_then(|length| length.try_into().ok()).unwrap_or(1));
            tokens = rest;
        }
        (lengths, tokens)
    }

    fn value_of(&self, tokens: &[&str]) -> Option<i64> {
        evaluate(tokens, &|name, field| match (name, field) {
            ("gl_WorkGroupSize", Some(side)) => {
                Some(self.work_group[["x", "y", "z"].iter().position(|name| *name == side)?].into())
            }
            (_, Some(_)) => None,
            (_, None) => self.constants.get(name).copied(),
        })
    }

    fn size_of(&self, kind: &str) -> Option<Size> {
        let side = |digit: u8| u32::from(digit - b'0');
        let (columns, rows) = match kind.as_bytes() {
            b"float" | b"int" | b"uint" | b"bool" | b"double" => (1, 1),
            [b'b' | b'd' | b'i' | b'u', b'v', b'e', b'c', rows @ b'2'..=b'4']
            | [b'v', b'e', b'c', rows @ b'2'..=b'4'] => (1, side(*rows)),
            _ => match kind.strip_prefix("mat").or_else(|| kind.strip_prefix("dmat")).map(str::as_bytes) {
                Some([both @ b'2'..=b'4']) => (side(*both), side(*both)),
                Some([columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4']) => (side(*columns), side(*rows)),
                _ => return self.structures.get(kind).copied(),
            },
        };
        Some(Size::of_numbers(columns, rows).times(if kind.starts_with('d') { 2 } else { 1 }))
    }
}

/// The qualifiers at the start, and what follows them.
fn qualified<'t, 's>(mut tokens: &'t [&'s str]) -> (Vec<&'s str>, &'t [&'s str]) {
    const QUALIFIERS: &str = "in out varying shared patch const centroid sample flat smooth noperspective invariant \
        precise highp mediump lowp coherent volatile";
    let mut qualifiers = Vec::new();
    loop {
        tokens = match tokens {
            ["layout", rest @ ..] => bracketed(rest).map_or(&[][..], |(_, rest)| rest),
            [word, rest @ ..] if QUALIFIERS.split(' ').any(|qualifier| qualifier == *word) => {
                qualifiers.push(*word);
                rest
            }
            _ => return (qualifiers, tokens),
        }
    }
}

fn storage(qualifiers: &[&str], stage: Stage) -> Option<Storage> {
    let has = |word| qualifiers.contains(&word);
    let is_input = has("in") || (has("varying") && stage == Stage::Fragment);
    match (is_input, has("patch")) {
        _ if has("shared") => Some(Storage::Shared),
        (true, false) => Some(Storage::Input),
        (true, true) => Some(Storage::PatchInput),
        (false, false) if has("out") || has("varying") => Some(Storage::Output),
        (false, true) => Some(Storage::PatchOutput),
        (false, false) => None,
    }
}

fn is_per_vertex(stage: Stage, storage: Storage) -> bool {
    matches!(
        (stage, storage),
        (Stage::Control | Stage::Evaluation | Stage::Geometry, Storage::Input) | (Stage::Control, Storage::Output)
    )
}

fn repeated(size: Size, lengths: &[u32], is_per_vertex: bool) -> Size {
    lengths.iter().skip(is_per_vertex.into()).fold(size, |size, length| size.times(*length))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::{Api, Version};

    fn sizes(stage: Stage, storage: Storage, text: &str) -> String {
        let device = Device::new(Api::Core, Version(4, 6), Default::default(), |_| None);
        let variables = used_variables(stage, &[text], &device, [8, 4, 1]);
        let wanted = variables.iter().filter(|variable| variable.storage == storage);
        wanted.map(|variable| format!("{}={}", variable.name, variable.size.components)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn each_form_of_declaration_has_its_size() {
        for (text, expected) in [
            ("varying highp vec3 a, b[2]; void main() { a; b; }", "a=3 b=6"),
            ("layout(location = 1) flat in dvec2[3] a[2]; in mat2x3 b; void main() { a; b; }", "a=24 b=6"),
            ("const int N = 2, M = N * 3; in float a[M + 1]; void main() { a; }", "a=7"),
            ("struct S { vec2 x; mat4 y[2]; }; in S a; in struct { int x; } b; void main() { a.x; b; }", "a=34 b=1"),
            ("in B { vec4 a; flat int b; vec2 c; } i[2]; void main() { i[0].a + i[1].b + c; }", "a=8 b=2"),
            ("in B { vec4 a, b; }; in vec4 gl_FragCoord; void main() { a + gl_FragCoord.b; }", "a=4"),
            ("in vec4 a[gl_MaxLights]; const float c[] = { 1, 2 }; void main() { a; }", "a=4"),
        ] {
            assert_eq!(sizes(Stage::Fragment, Storage::Input, text), expected, "{text}");
        }
    }

    #[test]
    fn only_what_main_reaches_counts() {
        let text = "in vec4 a, b, c, d; vec4 used(in vec4 c); vec4 unused() { return b; } \
            vec4 used(in vec4 c) { return a + c; } void main() { vec4 d = used(vec4(0)); d; }";
        assert_eq!(sizes(Stage::Fragment, Storage::Input, text), "a=4");
    }

    #[test]
    fn an_array_of_vertices_counts_once() {
        let text = "in vec3 a[]; in B { vec2 b[2]; } i[3]; out vec3 c[4]; patch out float d[5]; \
            void main() { a; i[0].b; c; d; }";
        assert_eq!(sizes(Stage::Geometry, Storage::Input, text), "a=3 b=4");
        assert_eq!(sizes(Stage::Geometry, Storage::Output, text), "c=12");
        assert_eq!(sizes(Stage::Control, Storage::Output, text), "c=3");
        assert_eq!(sizes(Stage::Control, Storage::PatchOutput, text), "d=5");
    }

    #[test]
    fn shared_arrays_may_follow_the_work_group() {
        let text = "layout(shared) uniform U { vec4 u; }; layout(local_size_x = 8) in; \
            shared uint tile[gl_WorkGroupSize.x + 2u][gl_WorkGroupSize.y]; void main() { tile; u; }";
        assert_eq!(sizes(Stage::Compute, Storage::Shared, text), "tile=40");
    }
}
