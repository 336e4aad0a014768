//! What shaders declare and compute. The parts refer to each other by their places in the lists of a [`Tree`].

use crate::token::{Position, Token};
use std::ops::Range;
use std::rc::Rc;

pub type Name = Rc<str>;

macro_rules! lists {
    ($($list:ident: $item:ident by $id:ident,)*) => {
        #[derive(Default)]
        pub struct Tree {
            /// Those of all shaders, after preprocessing.
            pub tokens: Vec<Token>,
            /// Where each shader starts among them.
            pub starts: Vec<usize>,
            /// Those within functions. One comes after all that it holds.
            pub statements: Vec<Statement>,
            /// The qualifiers that stand alone, such as `layout(local_size_x = 8) in;`.
            pub defaults: Vec<Qualifiers>,
            $(pub $list: Vec<$item>),*
        }

        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
            pub struct $id(pub usize);

            impl std::ops::Index<$id> for Tree {
                type Output = $item;

                fn index(&self, id: $id) -> &$item {
                    &self.$list[id.0]
                }
            }
        )*
    };
}

lists! {
    variables: Variable by VariableId,
    structures: Structure by StructureId,
    functions: Function by FunctionId,
    expressions: Expression by ExpressionId,
}

#[derive(Clone, Default)]
pub struct Qualifiers {
    /// Such as `flat` and `in`.
    pub words: Vec<Name>,
    /// What `layout` lists, each with its value if it has one that could be worked out.
    pub layout: Vec<(Name, Option<i64>)>,
    pub tokens: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    Low,
    Medium,
    High,
}

impl Precision {
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "lowp" => Some(Self::Low),
            "mediump" => Some(Self::Medium),
            "highp" => Some(Self::High),
            _ => None,
        }
    }
}

impl Qualifiers {
    pub fn has(&self, word: &str) -> bool {
        self.words.iter().any(|own| **own == *word)
    }

    /// Some versions ignore the case of these.
    pub fn has_layout(&self, word: &str) -> bool {
        self.layout.iter().any(|(own, _)| own.eq_ignore_ascii_case(word))
    }
}

#[derive(Clone)]
pub struct Type {
    pub name: Name,
    /// `None` for a type of the language's own.
    pub structure: Option<StructureId>,
    /// Of an array, the outermost first. `None` for one that is not given, or could not be worked out.
    pub lengths: Vec<Option<u32>>,
    /// From the declaration, or from a `precision` statement before it.
    pub precision: Option<Precision>,
}

pub struct Variable {
    pub name: Name,
    pub position: Position,
    /// From its name to the end of its initialiser.
    pub tokens: Range<usize>,
    pub scope: Scope,
    /// Those of its own declaration, without its block's.
    pub qualifiers: Rc<Qualifiers>,
    pub of_type: Type,
    pub initialiser: Option<ExpressionId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Global,
    Member(StructureId),
    Parameter,
    Local,
}

/// A struct, or an interface block.
pub struct Structure {
    /// Empty for a struct that has none.
    pub name: Name,
    pub members: Vec<VariableId>,
    pub block: Option<Block>,
}

pub struct Block {
    pub qualifiers: Rc<Qualifiers>,
    /// `std140`, `std430`, `shared` or `packed`, from the block or from an earlier default.
    pub packing: &'static str,
    /// `None` if its members are in the global scope.
    pub instance: Option<VariableId>,
}

/// One that has a body.
pub struct Function {
    pub name: Name,
    pub parameters: Vec<VariableId>,
    pub is_subroutine: bool,
    pub result: Type,
    pub tokens: Range<usize>,
    /// The place of its opening brace.
    pub body: usize,
}

pub struct Statement {
    pub action: Action,
    pub tokens: Range<usize>,
    pub function: FunctionId,
    /// The place of the opening brace within which it stands, unless an `if` or a loop is in between.
    pub block: Option<usize>,
}

/// Only the statements that a rewriting must find are listed.
pub enum Action {
    /// With the places of its variables in [`Tree::variables`].
    Declare(Range<usize>),
    Evaluate(ExpressionId),
    Return,
    Discard,
    /// It is counted if it is a `for` with a step, and a condition such as `i < n`.
    Loop {
        body: Range<usize>,
        is_counted: bool,
    },
}

pub struct Expression {
    pub kind: Kind,
    /// Its place in [`Tree::tokens`].
    pub tokens: Range<usize>,
    /// That of a constant integer or boolean.
    pub value: Option<i64>,
    pub parent: Option<ExpressionId>,
    /// `None` in a global declaration.
    pub function: Option<FunctionId>,
    /// It follows a jump, or is behind a constant condition that leads elsewhere.
    pub is_dead: bool,
}

pub enum Kind {
    Literal,
    Variable(VariableId),
    /// A function, a type, or one of the language's own variables.
    Name(Name),
    /// Of an interface block's instance.
    Member(ExpressionId, VariableId),
    /// A struct's field, a swizzle or a method.
    Field(ExpressionId, Name),
    /// The index is left out in a constructor such as `float[](1.0)`.
    Index(ExpressionId, Option<ExpressionId>),
    Call(ExpressionId, Vec<ExpressionId>),
    /// With its operator, which may stand before or after.
    Unary(Name, ExpressionId),
    /// The comma is one of these operators.
    Binary(Name, [ExpressionId; 2]),
    Assignment(Name, [ExpressionId; 2]),
    Conditional([ExpressionId; 3]),
    /// An initialiser in braces.
    List(Vec<ExpressionId>),
}

impl Kind {
    pub fn operands(&self) -> Vec<ExpressionId> {
        match self {
            Self::Literal | Self::Variable(_) | Self::Name(_) => Vec::new(),
            Self::Member(only, _) | Self::Field(only, _) | Self::Unary(_, only) => vec![*only],
            Self::Index(array, index) => [*array].into_iter().chain(*index).collect(),
            Self::Call(callee, arguments) => [&[*callee], &arguments[..]].concat(),
            Self::Binary(_, pair) | Self::Assignment(_, pair) => pair.to_vec(),
            Self::Conditional(all) => all.to_vec(),
            Self::List(all) => all.clone(),
        }
    }
}

impl Tree {
    /// What is left of an expression without its indices, such as `lights` for `lights[i][j]`.
    pub fn without_indices(&self, mut id: ExpressionId) -> &Kind {
        while let Kind::Index(array, _) = self[id].kind {
            id = array;
        }
        &self[id].kind
    }

    /// The block of which a variable is a member.
    pub fn block_of(&self, variable: VariableId) -> Option<(&Structure, &Block)> {
        let Scope::Member(owner) = self[variable].scope else { return None };
        Some((&self[owner], self[owner].block.as_ref()?))
    }

    /// Whether a variable or its block has a qualifier.
    pub fn qualifies(&self, variable: VariableId, word: &str) -> bool {
        self[variable].qualifiers.has(word)
            || self.block_of(variable).is_some_and(|(_, block)| block.qualifiers.has(word))
    }

    /// The shader, counted from 0, that a token belongs to.
    pub fn shader_at(&self, token: usize) -> usize {
        self.starts.partition_point(|&start| start <= token) - 1
    }

    /// The name and the arguments, if it calls a function or a constructor by its name.
    pub fn call<'t>(&'t self, expression: &'t Expression) -> Option<(&'t Name, &'t [ExpressionId])> {
        let Kind::Call(callee, arguments) = &expression.kind else { return None };
        let Kind::Name(name) = &self[*callee].kind else { return None };
        Some((name, arguments))
    }
}
