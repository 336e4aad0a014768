//! What `main` reaches, and what that does with each variable.

use crate::syntax::{Expression, ExpressionId, FunctionId, Kind, Name, Tree};
use std::collections::HashMap;

/// Whether `main` leads to something, on a way that no constant rules out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    #[default]
    No,
    /// Through a subroutine, one of several overloads with as many parameters, or a global's initialiser.
    Maybe,
    Surely,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// The best of any use. Asking for a length is a use that neither reads nor writes.
    pub reach: Reach,
    /// An atomic operation counts as a write only.
    pub reads: Reach,
    pub writes: Reach,
    /// Some expression names it, even one that never runs.
    pub is_mentioned: bool,
}

impl Usage {
    pub fn or(self, other: Self) -> Self {
        Self {
            reach: self.reach.max(other.reach),
            reads: self.reads.max(other.reads),
            writes: self.writes.max(other.writes),
            is_mentioned: self.is_mentioned || other.is_mentioned,
        }
    }
}

/// A function's name, and how many parameters it has. Only that tells overloads apart here.
type Signature = (Name, usize);

#[derive(Default)]
struct Overloads {
    functions: Vec<FunctionId>,
    /// For each parameter, what any of them does with its argument.
    arguments: Vec<Access>,
}

/// Whether something reads, and whether it writes.
type Access = (Reach, Reach);

const NOTHING: Access = (Reach::No, Reach::No);
const READ: Access = (Reach::Surely, Reach::No);
const WRITE: Access = (Reach::No, Reach::Surely);
const CHANGE: Access = (Reach::Surely, Reach::Surely);

pub(crate) struct Analysis {
    /// By [`FunctionId`].
    reaches: Vec<Reach>,
    /// By [`crate::syntax::VariableId`].
    pub usages: Vec<Usage>,
    overloads: HashMap<Signature, Overloads>,
}

impl Analysis {
    pub fn of(tree: &Tree) -> Self {
        let overloads = overloads(tree);
        let mut analysis = Self {
            reaches: reaches(tree, &overloads),
            usages: vec![Usage::default(); tree.variables.len()],
            overloads,
        };
        for (expression, id) in tree.expressions.iter().zip((0..).map(ExpressionId)) {
            if let Kind::Variable(variable) | Kind::Member(_, variable) = expression.kind {
                let (reach, (reads, writes)) = (analysis.reach(expression), access(tree, &analysis.overloads, id));
                let own = Usage { reach, reads: reads.min(reach), writes: writes.min(reach), is_mentioned: true };
                analysis.usages[variable.0] = analysis.usages[variable.0].or(own);
            }
        }
        analysis
    }

    /// Whether the place that an expression names is read there, and certainly not written.
    pub fn only_reads(&self, tree: &Tree, id: ExpressionId) -> bool {
        access(tree, &self.overloads, id) == READ
    }

    /// The shader's own functions that a call may mean.
    pub fn candidates(&self, name: &Name, arguments: usize) -> &[FunctionId] {
        self.overloads.get(&(name.clone(), arguments)).map_or(&[], |overloads| &overloads.functions)
    }

    pub fn reach(&self, expression: &Expression) -> Reach {
        if expression.is_dead { Reach::No } else { expression.function.map_or(Reach::Maybe, |id| self.reaches[id.0]) }
    }
}

fn overloads(tree: &Tree) -> HashMap<Signature, Overloads> {
    let mut all: HashMap<_, Overloads> = HashMap::new();
    for (function, id) in tree.functions.iter().zip((0..).map(FunctionId)) {
        let overloads = all.entry((function.name.clone(), function.parameters.len())).or_default();
        let own = function.parameters.iter().map(|&parameter| match &tree[parameter] {
            parameter if parameter.qualifiers.has("out") => WRITE,
            parameter if parameter.qualifiers.has("inout") => CHANGE,
            // What is done with an image or a counter within the function is not followed.
            parameter if parameter.of_type.name.contains("image") || *parameter.of_type.name == *"atomic_uint" => {
                (Reach::Maybe, Reach::Maybe)
            }
            _ => READ,
        });
        let agreed = |first: Reach, second| if first == second { first } else { Reach::Maybe };
        let merge = |(own, earlier): (Access, &Access)| (agreed(own.0, earlier.0), agreed(own.1, earlier.1));
        overloads.arguments = if overloads.functions.is_empty() {
            own.collect()
        } else {
            own.zip(&overloads.arguments).map(merge).collect()
        };
        overloads.functions.push(id);
    }
    all
}

fn reaches(tree: &Tree, overloads: &HashMap<Signature, Overloads>) -> Vec<Reach> {
    let signature = |id: FunctionId| (tree[id].name.clone(), tree[id].parameters.len());
    let mut waiting = vec![(("main".into(), 0), Reach::Surely)];
    let subroutines = (0..tree.functions.len()).map(FunctionId).filter(|&id| tree[id].is_subroutine);
    waiting.extend(subroutines.map(|id| (signature(id), Reach::Maybe)));
    let mut callees = vec![Vec::new(); tree.functions.len()];
    for expression in tree.expressions.iter().filter(|expression| !expression.is_dead) {
        let Some((name, arguments)) = tree.call(expression) else { continue };
        match expression.function {
            Some(caller) => callees[caller.0].push((name.clone(), arguments.len())),
            None => waiting.push(((name.clone(), arguments.len()), Reach::Maybe)),
        }
    }
    let mut reaches = vec![Reach::No; tree.functions.len()];
    while let Some((signature, of_caller)) = waiting.pop() {
        let Some(Overloads { functions, .. }) = overloads.get(&signature) else { continue };
        let reach = if functions.len() == 1 { of_caller } else { Reach::Maybe };
        if reaches[functions[0].0] < reach {
            for function in functions {
                reaches[function.0] = reach;
                waiting.extend(callees[function.0].iter().map(|callee| (callee.clone(), reach)));
            }
        }
    }
    reaches
}

/// What is done with the variable that an expression names, or with the part of it that is selected.
fn access(tree: &Tree, overloads: &HashMap<Signature, Overloads>, mut id: ExpressionId) -> Access {
    while let Some(parent) = tree[id].parent {
        match &tree[parent].kind {
            Kind::Field(_, name) if **name == *"length" && is_called(tree, parent) => return NOTHING,
            Kind::Field(base, _) | Kind::Member(base, _) | Kind::Index(base, _) if *base == id => id = parent,
            Kind::Assignment(operator, [target, _]) if *target == id => {
                return if **operator == *"=" { WRITE } else { CHANGE };
            }
            Kind::Unary(operator, _) if matches!(&**operator, "++" | "--") => return CHANGE,
            Kind::Call(..) => {
                let Some((name, arguments)) = tree.call(&tree[parent]) else { return READ };
                let place = arguments.partition_point(|argument| argument.0 < id.0);
                let own = overloads.get(&(name.clone(), arguments.len()));
                return own.map_or_else(|| by_built_in(name, place), |own| own.arguments[place]);
            }
            _ => break,
        }
    }
    READ
}

fn is_called(tree: &Tree, id: ExpressionId) -> bool {
    tree[id].parent.is_some_and(|parent| matches!(tree[parent].kind, Kind::Call(callee, _) if callee == id))
}

/// What one of the language's functions does with an argument.
fn by_built_in(function: &str, place: usize) -> Access {
    match (function, place) {
        ("imageSize" | "imageSamples", 0) => NOTHING,
        ("atomicCounter", 0) => READ,
        (_, 0) if function == "imageStore" || function.starts_with("atomic") || function.starts_with("imageAtomic") => {
            WRITE
        }
        ("modf" | "frexp", 1) | ("uaddCarry" | "usubBorrow", 2) | ("umulExtended" | "imulExtended", 2 | 3) => WRITE,
        _ => READ,
    }
}
