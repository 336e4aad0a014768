//! The state of one stage's rewriting, and what all of its parts need: sites, and functions of the copy's own.

use super::edits::Edits;
use super::site::{Class, Detail, Fault, MAX_SITES, Operand, Options, Sink, Site, ids};
use crate::executable::Executable;
use crate::inference::Inference;
use crate::syntax::{ExpressionId, FunctionId, Name, Tree};
use crate::types::{Base, Numbers, Scalar, ValueType};
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

pub(super) struct Writer<'e> {
    pub executable: &'e Executable,
    pub tree: &'e Tree,
    pub inference: Inference<'e>,
    pub options: Options,
    pub edits: Edits<'e>,
    pub sites: BTreeMap<Class, Vec<Site>>,
    pub rooms: Vec<(Name, Name)>,
    /// The one that is being rewritten.
    pub function: FunctionId,
    /// What is to stand before each function, by [`FunctionId`]. There, all types that it uses are declared.
    pub helpers: Vec<String>,
    /// Those that a shader has already, by their text without the name.
    names: HashMap<(usize, String), String>,
    /// For the start of `main`.
    pub first_values: String,
}

/// What is said of a site.
#[derive(Clone, Copy)]
pub(super) struct Charge {
    pub class: Class,
    pub fault: Fault,
    pub is_tolerated: bool,
    pub problem: &'static str,
    pub fix: &'static str,
}

impl<'e> Writer<'e> {
    pub fn new(executable: &'e Executable, options: Options) -> Self {
        let tree = &executable.tree;
        Self {
            executable,
            tree,
            inference: Inference::of(executable, options.role == super::site::Role::Fragment),
            options,
            edits: Edits::new(&tree.tokens),
            sites: BTreeMap::new(),
            rooms: Vec::new(),
            function: FunctionId(0),
            helpers: vec![String::new(); tree.functions.len()],
            names: HashMap::new(),
            first_values: String::new(),
        }
    }

    pub fn shader(&self) -> usize {
        self.tree.shader_at(self.tree[self.function].body)
    }

    pub fn is_es(&self) -> bool {
        self.executable.directives[self.shader()].is_es()
    }

    /// Whether the shader has at least the one of these versions that is of its kind.
    pub fn is_from(&self, desktop: u32, es: u32) -> bool {
        self.executable.directives[self.shader()].version >= if self.is_es() { es } else { desktop }
    }

    /// Gives the site, unless its class has too many. `token` is where it is shown.
    pub fn site(&mut self, charge: Charge, token: usize, text: String, operands: &[Operand]) -> Option<&mut Site> {
        let Charge { class, fault, is_tolerated, problem, fix } = charge;
        let (shader, position) = (self.tree.shader_at(token), self.tree.tokens[token].position);
        let sites = self.sites.entry(class).or_default();
        let id = ids(class, self.options.role).start + Some(sites.len() as u32).filter(|&count| count < MAX_SITES)?;
        let operands = operands.to_vec();
        sites.push(Site {
            id,
            class,
            fault,
            shader,
            position,
            text,
            problem,
            fix,
            is_tolerated,
            operands,
            source: None,
        });
        sites.last_mut()
    }

    /// Gives the place to pass to `glvet_output`. `tokens` name the output.
    pub fn output_site(&mut self, sink: Sink, tokens: &Range<usize>) -> String {
        let charge =
            Charge { class: Class::Output, fault: Fault::Output(sink), is_tolerated: false, problem: "", fix: "" };
        let site = self.site(charge, tokens.start, self.edits.excerpt(tokens), &[]);
        format!("{}.0", site.map_or(MAX_SITES, |site| site.id % MAX_SITES))
    }

    pub fn operand(&self, id: ExpressionId) -> Option<Operand> {
        let text = if self.inference[id].varies { self.edits.excerpt(&self.tree[id].tokens) } else { String::new() };
        Some(Operand { text, numbers: self.inference.numbers(id)? })
    }

    /// A statement that notes a hit. The operands are in the variables `a0`, `a1` and so on.
    pub fn hit(&self, site: u32, operands: &[Operand]) -> String {
        let is_traced = self.options.detail == Detail::Traces || ids(Class::Print, self.options.role).contains(&site);
        let mut words = Vec::new();
        for (index, Operand { numbers, .. }) in operands.iter().enumerate().filter(|_| is_traced) {
            let (value, wide) = (format!("a{index}"), |value: &str| numbers.widened(value));
            match numbers.scalar {
                _ if numbers.columns > 1 => {}
                Scalar::Int if self.is_from(130, 300) => {
                    words.extend([wide(&format!("{value} >> 16")), wide(&format!("{value} & 65535"))])
                }
                Scalar::Uint => words.extend([wide(&format!("{value} >> 16")), wide(&format!("{value} & 65535u"))]),
                Scalar::Int => words.extend(["vec4(0.0)".into(), wide(&value)]),
                _ => words.push(wide(&value)),
            }
        }
        let keep =
            |(index, word): (usize, &String)| format!("if (glvet_asked.y == {index}.0) glvet_operand = {word}; ");
        format!("if (glvet_hit@({site}.0)) {{ {}}}", words.iter().enumerate().map(keep).collect::<String>())
    }

    /// Defines a function whose parameters are `a0`, `a1` and so on, and gives its name.
    pub fn helper(&mut self, result: &str, parameters: &[String], body: &str) -> String {
        let parameters: Vec<_> = parameters.iter().enumerate().map(|(index, own)| format!("{own} a{index}")).collect();
        let (rest, count) = (format!("({}) {{\n{body}\n}}\n", parameters.join(", ")), self.names.len());
        let name = self.names.entry((self.shader(), format!("{result}{rest}"))).or_insert_with(|| {
            self.helpers[self.function.0] += &format!("{result} glvet_check{count}{rest}");
            format!("glvet_check{count}")
        });
        name.clone()
    }

    /// Passes the expression that these tokens make through a function of one parameter.
    pub fn pass_through(&mut self, tokens: &Range<usize>, helper: &str) {
        self.edits.wrap(tokens, &format!("{helper}(("), "))");
    }

    /// The place of the operator that follows an operand, which may stand in brackets.
    pub fn operator_after(&self, left: ExpressionId) -> usize {
        let end = self.tree[left].tokens.end;
        end + self.tree.tokens[end..].iter().take_while(|token| token.is(")")).count()
    }

    /// Statements that do something with each scalar, vector and matrix in `path`. What is too deep or too large is left out.
    pub fn for_each_part(
        &self,
        path: &str,
        of_type: &ValueType,
        statement: &dyn Fn(&str, Numbers) -> String,
    ) -> String {
        const MAX_PARTS: u32 = 128;
        self.parts(path, of_type, statement, &mut { MAX_PARTS })
    }

    fn parts(
        &self,
        path: &str,
        of_type: &ValueType,
        statement: &dyn Fn(&str, Numbers) -> String,
        left: &mut u32,
    ) -> String {
        let Some(number) = left.checked_sub(1) else { return String::new() };
        *left = number;
        match (&of_type.base, of_type.lengths.first(), of_type.element()) {
            (_, Some(Some(length)), Some(element)) => {
                let index = format!("glvet_i{number}");
                let inner = self.parts(&format!("{path}[{index}]"), &element, statement, left);
                format!("for (int {index} = 0; {index} < {length}; {index}++) {{ {inner}}} ")
            }
            (Base::Numbers(numbers), None, _) => statement(path, *numbers),
            (Base::Structure(id), None, _) => {
                let members = self.tree[*id].members.iter().take(number as usize).map(|&member| &self.tree[member]);
                members
                    .map(|member| {
                        self.parts(
                            &format!("{path}.{}", member.name),
                            &ValueType::declared(&member.of_type),
                            statement,
                            left,
                        )
                    })
                    .collect()
            }
            _ => String::new(),
        }
    }
}
