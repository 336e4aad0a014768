//! Looks at a sample of draws for vertices and matrices that are valid, but plainly not read as they were written.

use crate::context::Context;
use crate::dispatch::{Call, Completion, Observer, Typed, Verdict, findings};
use crate::facts::{Cached, Live};
use crate::probe;
use crate::probe::trial::Schedule;
use crate::report::{self, Details};
use crate::state::objects::Map;
use glvet_core::gl::{Command, Footprint};
use glvet_core::rules::Violation;
use glvet_core::rules::draw::layout::{self, ShortStride};
use glvet_core::rules::empty_draw::{Matrix, Role, Setter, role, usual_role};
use glvet_core::rules::transform::{self, Transposed};
use glvet_core::rules::vertex::VertexFacts;
use std::cell::RefCell;

pub struct Plausibility {
    /// By the draw's return address, its program and its vertex array.
    schedule: Schedule<(usize, u32, u32)>,
    /// The call that last set each matrix, and whether it transposed it.
    setters: RefCell<Map<Setter, (Footprint, bool)>>,
}

impl Observer for Plausibility {
    fn start(context: &Context) -> Option<Self> {
        let is_wanted = [&Transposed, &ShortStride].iter().any(|rule| report::settings().checks(rule));
        (is_wanted && context.is_checked()).then(|| Self { schedule: Schedule::default(), setters: RefCell::default() })
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        matches!(usual_role(command), Role::Draw | Role::Begin | Role::SetMatrix(..))
    }

    fn before(&self, context: &Context, call: Call, typed: &dyn Typed) -> Option<Violation> {
        let is_draw = matches!(usual_role(call.command), Role::Draw | Role::Begin);
        let gl = (is_draw && !context.has_mode()).then(|| Cached::of(context))?;
        let program = gl.current_program()?;
        let key = (call.site().address(), program.get().map_or(0, |program| program.name), gl.bound_vertex_array()?);
        self.schedule.is_due(key).then_some(())?;
        let draw = typed.effect().and_then(|effect| effect.as_draw());
        let of_arrays = draw.and_then(|draw| context.inspect(|| layout::check(&Live::of(context), &draw))?);
        if of_arrays.is_some() {
            self.schedule.end(key);
            return of_arrays;
        }
        let (chain, is_reversed) = draw
            .is_none_or(|draw| !draw.is_empty())
            .then(|| context.with_tools(|scope| probe::chain(&Live::of(context), scope)))??;
        let (violation, at_fault) =
            transform::check(&chain).filter(|_| Verdict::finds_nothing(context, call, typed))?;
        self.schedule.end(key);
        self.report(context, call, violation, &chain.matrices[at_fault], is_reversed);
        None
    }

    fn after(&self, context: &Context, call: Call, _: &dyn Typed, completion: &mut Completion) {
        let Role::SetMatrix(named, location) = role(call.command, call.words) else { return };
        let in_use = || Cached::of(context).current_program()?.held().map(|program| program.name);
        if !completion.has_failed
            && !context.has_mode()
            && let Some(program) = named.or_else(in_use)
        {
            let transposes = call.argument::<u8>(call.words.len() - 2) != 0;
            self.setters.borrow_mut().insert(Setter::Uniform(program, location), (call.footprint(context), transposes));
        }
    }
}

impl Plausibility {
    fn report(&self, context: &Context, call: Call, mut violation: Violation, matrix: &Matrix, is_reversed: bool) {
        let setter = matrix.setter.and_then(|setter| self.setters.borrow().get(&setter).copied());
        if violation.rule().id == Transposed.id {
            violation = transform::with_way_back(violation, is_reversed, setter.map(|(_, transposes)| transposes));
        }
        let (note, table) = matrix.exhibit(setter.and_then(|(call, _)| report::recall_call(call)));
        let mistake = (violation.rule().id, matrix.name.clone());
        let violation = violation.with_notes([note]).due_to(mistake);
        findings::warn_with(context, &call.into(), &violation, Details { tables: vec![table], ..Details::default() });
    }
}
