//! Declarations of variables, structs, blocks and functions.

use super::Parser;
use super::scopes::Meaning;
use crate::syntax::{
    Block, Function, FunctionId, Name, Precision, Qualifiers, Scope, Structure, StructureId, Type, Variable, VariableId,
};
use crate::token::{Result, is_word};
use std::rc::Rc;

const QUALIFIERS: [&str; 25] = [
    "const",
    "in",
    "out",
    "inout",
    "attribute",
    "uniform",
    "varying",
    "buffer",
    "shared",
    "centroid",
    "sample",
    "patch",
    "flat",
    "smooth",
    "noperspective",
    "invariant",
    "precise",
    "highp",
    "mediump",
    "lowp",
    "coherent",
    "volatile",
    "restrict",
    "readonly",
    "writeonly",
];
const PACKINGS: [&str; 4] = ["std140", "std430", "shared", "packed"];
/// No compiler takes more of these, and each is copied for every name of a declaration.
const MAX_DIMENSIONS: usize = 32;

impl Parser<'_> {
    /// Two names in a row can be nothing else, even with the lengths of an array between them.
    pub(super) fn is_at_declaration(&self) -> bool {
        let (mut ahead, mut depth) = (1, 0);
        while (depth > 0 && !self.peek(ahead).is_empty()) || self.peek(ahead) == "[" {
            depth += i32::from(self.peek(ahead) == "[") - i32::from(self.peek(ahead) == "]");
            ahead += 1;
        }
        self.peek(0) == "struct" || self.is_at_qualifier() || (is_word(self.peek(0)) && is_word(self.peek(ahead)))
    }

    /// Older versions let a program use the later keywords as names, and extensions add keywords of their own.
    fn is_at_qualifier(&self) -> bool {
        let (word, next) = (self.peek(0), self.peek(1));
        if !is_word(word) || word == "struct" || self.scopes.meaning(word).is_some() {
            return false;
        }
        match word {
            "layout" => next == "(",
            "subroutine" => next == "(" || is_word(next),
            _ if QUALIFIERS.contains(&word) => is_word(next) || next == ";",
            _ => is_word(next) && (is_word(self.peek(2)) || self.peek(2) == "{"),
        }
    }

    /// With its semicolon or its body.
    pub(super) fn declaration(&mut self) -> Result {
        if self.peek(0) == "precision" && is_word(self.peek(1)) {
            if let Some(precision) = Precision::named(self.peek(1)) {
                let of_type = self.peek(2).to_owned();
                self.scopes.set_precision(&of_type, precision);
            }
            return self.skip_past(";");
        }
        let qualifiers = self.qualifiers()?;
        match (self.peek(0), self.peek(1)) {
            (";", _) => self.set_defaults(&qualifiers),
            // Such as `invariant gl_Position;`.
            (_, ";" | ",") => {}
            (name, "{") if name != "struct" => self.block(qualifiers)?,
            _ => {
                let of_type = self.of_type(&qualifiers)?;
                if is_word(self.peek(0)) && self.peek(1) == "(" {
                    return self.function(&qualifiers, of_type);
                }
                let scope = if self.function.is_some() { Scope::Local } else { Scope::Global };
                return self.list(";", |parser| parser.variable(scope, &qualifiers, &of_type)).map(drop);
            }
        }
        self.skip_past(";")
    }

    pub(super) fn lone_variable(&mut self) -> Result {
        let (qualifiers, of_type) = self.qualified_type()?;
        self.variable(Scope::Local, &qualifiers, &of_type).map(drop)
    }

    fn qualified_type(&mut self) -> Result<(Rc<Qualifiers>, Type)> {
        let qualifiers = self.qualifiers()?;
        self.of_type(&qualifiers).map(|of_type| (qualifiers, of_type))
    }

    fn qualifiers(&mut self) -> Result<Rc<Qualifiers>> {
        let (start, mut qualifiers) = (self.at, Qualifiers::default());
        while self.is_at_qualifier() {
            let word = self.take()?;
            let list = if self.accept("(") { self.list(")", Self::layout_item)? } else { Vec::new() };
            match &*word {
                "layout" => qualifiers.layout.extend(list),
                _ => qualifiers.words.push(word),
            }
        }
        qualifiers.tokens = start..self.at;
        Ok(Rc::new(qualifiers))
    }

    fn layout_item(&mut self) -> Result<(Name, Option<i64>)> {
        let name = self.word()?;
        let value = if self.accept("=") { Some(self.assignment()?) } else { None };
        Ok((name, value.and_then(|value| self.tree[value].value)))
    }

    fn set_defaults(&mut self, qualifiers: &Qualifiers) {
        self.packings[usize::from(qualifiers.has("buffer"))] = self.packing(qualifiers);
        if !qualifiers.layout.is_empty() {
            self.tree.defaults.push(qualifiers.clone());
        }
    }

    fn packing(&self, qualifiers: &Qualifiers) -> &'static str {
        let named = PACKINGS.into_iter().find(|packing| qualifiers.has_layout(packing));
        named.unwrap_or(self.packings[usize::from(qualifiers.has("buffer"))])
    }

    fn of_type(&mut self, qualifiers: &Qualifiers) -> Result<Type> {
        let mut name = self.word()?;
        let structure = if *name == *"struct" {
            name = if self.peek(0) == "{" { "".into() } else { self.word()? };
            let structure = self.nested(|parser| parser.structure(&name))?;
            self.scopes.declare(&name, Meaning::Structure(structure));
            Some(structure)
        } else if let Some(Meaning::Structure(structure)) = self.scopes.meaning(&name) {
            Some(structure)
        } else {
            None
        };
        let precision =
            qualifiers.words.iter().find_map(|word| Precision::named(word)).or(self.scopes.precision(&name));
        Ok(Type { name, structure, lengths: self.lengths()?, precision })
    }

    fn lengths(&mut self) -> Result<Vec<Option<u32>>> {
        let mut lengths = Vec::new();
        while lengths.len() < MAX_DIMENSIONS && self.accept("[") {
            let length = if self.peek(0) == "]" { None } else { Some(self.expression()?) };
            lengths.push(length.and_then(|length| self.tree[length].value?.try_into().ok()));
            self.expect("]")?;
        }
        Ok(lengths)
    }

    /// From its opening brace.
    fn structure(&mut self, name: &Name) -> Result<StructureId> {
        let id = StructureId(self.tree.structures.len());
        self.tree.structures.push(Structure { name: name.clone(), members: Vec::new(), block: None });
        self.expect("{")?;
        while !self.accept("}") {
            let (qualifiers, of_type) = self.qualified_type()?;
            let members = self.list(";", |parser| parser.variable(Scope::Member(id), &qualifiers, &of_type))?;
            self.tree.structures[id.0].members.extend(members);
        }
        Ok(id)
    }

    fn block(&mut self, qualifiers: Rc<Qualifiers>) -> Result {
        let name = self.word()?;
        let id = self.structure(&name)?;
        let of_type = Type { name, structure: Some(id), lengths: Vec::new(), precision: None };
        let instance =
            is_word(self.peek(0)).then(|| self.variable(Scope::Global, &qualifiers, &of_type)).transpose()?;
        for &member in &self.tree[id].members {
            match instance {
                Some(_) => self.scopes.declare_member(id, &self.tree[member].name, member),
                None => self.scopes.declare(&self.tree[member].name, Meaning::Variable(member)),
            }
        }
        self.tree.structures[id.0].block = Some(Block { packing: self.packing(&qualifiers), qualifiers, instance });
        Ok(())
    }

    /// From its name, which a parameter may lack, to the end of its initialiser.
    fn variable(&mut self, scope: Scope, qualifiers: &Rc<Qualifiers>, of_type: &Type) -> Result<VariableId> {
        let (start, position) = (self.at, self.position());
        let name = if scope == Scope::Parameter && !is_word(self.peek(0)) { "".into() } else { self.word()? };
        let of_type = Type { lengths: [self.lengths()?, of_type.lengths.clone()].concat(), ..of_type.clone() };
        let initialiser = if self.accept("=") { Some(self.initialiser()?) } else { None };
        let id = VariableId(self.tree.variables.len());
        if !matches!(scope, Scope::Member(_)) {
            self.scopes.declare(&name, Meaning::Variable(id));
        }
        self.tree.variables.push(Variable {
            name,
            position,
            tokens: start..self.at,
            scope,
            qualifiers: qualifiers.clone(),
            of_type,
            initialiser,
        });
        Ok(id)
    }

    /// From its name.
    fn function(&mut self, qualifiers: &Qualifiers, result: Type) -> Result {
        let name = self.word()?;
        self.scopes.declare(&name, Meaning::Function);
        self.in_scope(|parser| {
            parser.expect("(")?;
            if parser.peek(1) == ")" {
                parser.accept("void");
            }
            let parameters = parser.list(")", |parser| {
                let (qualifiers, of_type) = parser.qualified_type()?;
                parser.variable(Scope::Parameter, &qualifiers, &of_type)
            })?;
            if parser.function.is_some() || !parser.accept("{") {
                return parser.expect(";");
            }
            let (body, is_subroutine) = (parser.at - 1, qualifiers.has("subroutine"));
            parser.function = Some(FunctionId(parser.tree.functions.len()));
            parser.statements()?;
            let tokens = qualifiers.tokens.start..parser.at;
            parser.tree.functions.push(Function { name, parameters, is_subroutine, result, tokens, body });
            parser.function = None;
            Ok(())
        })
    }
}
