//! Follows what the vertices of fixed-function draws come with, and holds a sample of them against the enabled state.

use crate::context::Context;
use crate::dispatch::findings::{self, Culprit};
use crate::dispatch::{Call, Completion, Observer, Typed, UNLISTED};
use crate::facts::{Cached, Live};
use crate::probe::trial::Schedule;
use crate::report::{self, Doubts, Suspects};
use crate::state::slots;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Feature};
use glvet_core::rules::Violation;
use glvet_core::rules::draw::arguments::{Draw, Source};
use glvet_core::rules::empty_draw::{InPrimitive, Role, in_primitive, usual_role};
use glvet_core::rules::legacy::drawing::{self, NoCoordinates, NoNormals, Supply};
use glvet_core::rules::vertex::{Slot, VertexFacts};
use std::cell::Cell;
use std::sync::Arc;

/// By rule, the first draw that lacked normals or coordinates. A program that gives some later may rely on the current value.
#[derive(Default)]
struct Lacking(Suspects<&'static str>);

impl slots::Slot for Lacking {
    fn end(&self) {
        self.0.convict();
    }
}

#[derive(Default)]
pub struct FixedFunction {
    lacking: Arc<Lacking>,
    /// By the draw's return address.
    schedule: Schedule<usize>,
    /// These two are about any call so far, since the last value stays current.
    has_given_normals: Cell<bool>,
    has_given_coordinates: Cell<bool>,
    /// The open primitive, if it is one of the sample.
    primitive: Cell<Option<Supply>>,
}

impl Observer for FixedFunction {
    fn start(context: &Context) -> Option<Self> {
        (report::settings().checks(&NoNormals) && context.is_checked() && context.native().has(Feature::Legacy))
            .then(|| Self { lacking: context.group.slots.get(), ..Self::default() })
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        matches!(usual_role(command), Role::Draw | Role::Begin) || command.allowed_in_primitive()
    }

    fn before(&self, context: &Context, call: Call, _: &dyn Typed) -> Option<Violation> {
        if call.command == Command::glBegin {
            self.begin(context, call);
        } else if call.command.allowed_in_primitive() {
            self.follow(call);
        }
        None
    }

    fn within_primitive(&self, _: &Context, call: Call) {
        self.follow(call);
    }

    fn after_primitive(&self, context: &Context, end: Option<Call>) {
        self.end(context, end);
    }

    fn after(&self, context: &Context, call: Call, typed: &dyn Typed, completion: &mut Completion) {
        if let Some(draw) = typed.effect().and_then(|effect| effect.as_draw()).filter(|_| !completion.has_failed) {
            self.draw(context, call, draw);
        }
    }
}

impl FixedFunction {
    /// For each call that may stand between `glBegin` and `glEnd`, wherever it does.
    fn follow(&self, call: Call) {
        let mut primitive = self.primitive.get();
        if primitive.is_none() && self.has_given_normals.get() && self.has_given_coordinates.get() {
            return;
        }
        let name = call.command.name();
        let gives_coordinates = name.starts_with("glTexCoord") || name.starts_with("glMultiTexCoord");
        if gives_coordinates && !self.has_given_coordinates.replace(true) {
            self.lacking.0.clear(NoCoordinates.id);
        }
        if name.starts_with("glNormal") && !self.has_given_normals.replace(true) {
            self.lacking.0.clear(NoNormals.id);
        }
        if let Some(supply) = &mut primitive {
            supply.has_coordinates |= name.starts_with("glTexCoord");
            match in_primitive(call.command, call.words) {
                InPrimitive::Reads { is_vertex, .. } if call.command.canonical() != Command::glArrayElement => {
                    supply.count = supply.count.map(|count| count.saturating_add(is_vertex.into()));
                }
                InPrimitive::Needless => {}
                // Lists, evaluators and arrays may give anything.
                _ => primitive = None,
            }
        }
        self.primitive.set(primitive);
    }

    fn begin(&self, context: &Context, call: Call) {
        self.primitive.set(self.is_due(context, call).then(|| Supply {
            mode: call.argument(0),
            count: Some(0),
            has_coordinates: false,
            may_have_coordinates: false,
            may_have_normals: false,
        }));
    }

    fn end(&self, context: &Context, end: Option<Call>) -> Option<()> {
        let supply = self.primitive.take().filter(|supply| supply.count != Some(0))?;
        self.judge(context, end?, supply)
    }

    fn draw(&self, context: &Context, call: Call, draw: Draw) -> Option<()> {
        (!draw.is_empty() && self.is_due(context, call)).then_some(())?;
        let enabled = Cached::of(context).enabled_arrays()?;
        let has_coordinates = enabled & Slot::FIRST_COORDINATES.bit() != 0;
        let may_have_normals = enabled & Slot::fixed(GL_NORMAL_ARRAY, 0)?.bit() != 0;
        let count = match draw.source {
            // An index may restart the primitive.
            Source::One(run) if draw.index_type.is_none() => Some(run.count as u32),
            _ => None,
        };
        let supply =
            Supply { mode: draw.mode, count, has_coordinates, may_have_coordinates: has_coordinates, may_have_normals };
        (enabled & Slot::POSITION.bit() != 0).then(|| self.judge(context, call, supply))?
    }

    fn is_due(&self, context: &Context, call: Call) -> bool {
        let is_fixed = !context.has_mode() && Cached::of(context).has_no_program();
        is_fixed && self.schedule.is_due(call.site().address())
    }

    fn judge(&self, context: &Context, call: Call, mut supply: Supply) -> Option<()> {
        supply.may_have_coordinates |= self.has_given_coordinates.get();
        supply.may_have_normals |= self.has_given_normals.get();
        let check = || {
            let gl = Live::of(context);
            (!drawing::is_replaced(&gl))
                .then(|| context.driver.on_unit(0, || drawing::check(&gl.on_unit(0)?, supply)))?
        };
        let violation = (!context.has_mode()).then(|| context.inspect(check))???;
        let (id, culprit) = (violation.rule().id, Culprit::from(call));
        if id == NoNormals.id || id == NoCoordinates.id {
            let details = || findings::details(context, &culprit, &violation, None, GL_NO_ERROR, UNLISTED);
            self.lacking.0.suspect(id, &violation, Doubts::default(), &culprit.occasion(), details);
        } else {
            findings::warn(context, call, &violation);
        }
        Some(())
    }
}
