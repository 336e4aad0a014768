//! `glBegin`/`glEnd`, stacks and display lists, around which glvet must keep its own calls out of the way.

use super::arguments::one;
use super::contents::{RENDERS, Touch};
use super::draw::sampling;
use crate::context::{Context, mode};
use crate::dispatch::primitive::{leave_primitive, may_have_begun, suspect};
use crate::dispatch::{Call, Effect, Verdict, checked, forward, guard, slow, tracked};
use crate::state::bindings::Stale;
use glvet_core::gl::enums::*;
use glvet_core::rules::context::argument::Count;
use glvet_core::rules::draw::Work;
use glvet_core::rules::draw::arguments::Draw;
use glvet_core::rules::legacy::immediate::Immediate;
use glvet_core::rules::legacy::parameters::FixedState::*;
use glvet_core::rules::legacy::stack::Stack;
use glvet_core::rules::legacy::stack::StackCall::{MatrixMode, Pop, Project, Push};
use glvet_core::rules::texture::texture_parameter::Given::{Floats, Integers};
use std::sync::atomic::Ordering::Relaxed;

commands! {
    glGetError () => checked(()), first get_error;
    glBegin (mode) => checked(Draw::immediate(mode)), first begin;
    glEnd () => checked(Immediate::End), first end;
    glNewList (name, mode) => checked(Immediate::NewList { name, mode }), first new_list;
    glEndList () => checked(Immediate::EndList), first end_list;
    glCallList (name) => checked(Immediate::CallList(name)).and(()), first call_list;
    glCallLists (count, kind, _) => checked(Immediate::CallLists { count, kind }).and(()), first call_list;
    glGenLists (range) => checked(Count("range", range));
    glDeleteLists (_, range) => checked(Count("range", range));

    glPushAttrib (mask) => checked(Push(Stack::Attributes)).and(PushAttributes(mask));
    glPopAttrib () => checked(Pop(Stack::Attributes)).and(PopAttributes);
    glPushClientAttrib (_) => checked(Push(Stack::ClientAttributes));
    glPopClientAttrib () => checked(Pop(Stack::ClientAttributes)).and(ResetClientState);
    glClientAttribDefaultEXT | glPushClientAttribDefaultEXT (_) => tracked(ResetClientState);
    glPushName (_) => checked(Push(Stack::Names));
    glPopName () => checked(Pop(Stack::Names));
    glPushMatrix () => checked(Push(Stack::Matrices));
    glPopMatrix () => checked(Pop(Stack::Matrices));
    glMatrixMode (mode) => checked(MatrixMode(mode));
    glOrtho (left, right, bottom, top, near, far)
        => checked(Project { planes: [left, right, bottom, top, near, far], is_perspective: false });
    glFrustum (left, right, bottom, top, near, far)
        => checked(Project { planes: [left, right, bottom, top, near, far], is_perspective: true });

    glMaterialf (face, parameter, value) => checked(Material { face, parameter, given: one::<f32>(value) });
    glMateriali (face, parameter, value) => checked(Material { face, parameter, given: one::<i32>(value) });
    glMaterialfv (face, parameter, values[1]) => checked(Material { face, parameter, given: Floats(values) });
    glMaterialiv (face, parameter, values[1]) => checked(Material { face, parameter, given: Integers(values) });
    glLightf (light, parameter, value) => checked(Light { light, parameter, given: one::<f32>(value) });
    glLighti (light, parameter, value) => checked(Light { light, parameter, given: one::<i32>(value) });
    glLightfv (light, parameter, values[1]) => checked(Light { light, parameter, given: Floats(values) });
    glLightiv (light, parameter, values[1]) => checked(Light { light, parameter, given: Integers(values) });
    glLightModelf (parameter, value) => checked(LightModel { parameter, given: one::<f32>(value) });
    glLightModeli (parameter, value) => checked(LightModel { parameter, given: one::<i32>(value) });
    glLightModelfv (parameter, values[1]) => checked(LightModel { parameter, given: Floats(values) });
    glLightModeliv (parameter, values[1]) => checked(LightModel { parameter, given: Integers(values) });
    glFogf (parameter, value) => checked(Fog { parameter, given: one::<f32>(value) });
    glFogi (parameter, value) => checked(Fog { parameter, given: one::<i32>(value) });
    glFogfv (parameter, values[1]) => checked(Fog { parameter, given: Floats(values) });
    glFogiv (parameter, values[1]) => checked(Fog { parameter, given: Integers(values) });
    glTexEnvf (target, parameter, value) => checked(Environment { target, parameter, given: one::<f32>(value) });
    glTexEnvi (target, parameter, value) => checked(Environment { target, parameter, given: one::<i32>(value) });
    glTexEnvfv (target, parameter, values[1]) => checked(Environment { target, parameter, given: Floats(values) });
    glTexEnviv (target, parameter, values[1]) => checked(Environment { target, parameter, given: Integers(values) });
    glTexGenf (coordinate, parameter, value) => checked(Generation { coordinate, parameter, given: one::<f32>(value) });
    glTexGeni (coordinate, parameter, value) => checked(Generation { coordinate, parameter, given: one::<i32>(value) });
    glTexGenfv (coordinate, parameter, values[1]) => checked(Generation { coordinate, parameter, given: Floats(values) });
    glTexGeniv (coordinate, parameter, values[1]) => checked(Generation { coordinate, parameter, given: Integers(values) });
    glTexGend (coordinate, parameter, value) => checked(Generation { coordinate, parameter, given: one::<f64>(value) });
    glColorMaterial (face, mode) => checked(ColorMaterial { face, mode });
    glShadeModel (mode) => checked(ShadeModel(mode));
    glClipPlane (plane, _) => checked(ClipPlane(plane));
}

fn begin(context: &Context, call: Call) -> Option<u64> {
    let is_primitive = call.argument::<u32>(0) <= GL_PATCHES;
    context.legacy.open_primitives.update(|open| open.wrapping_add(is_primitive.into()));
    if !is_primitive || context.is_only_compiling() {
        return None;
    }
    if !context.has_mode() {
        guard(|| {
            sampling::inspect(context, call, Work::Draw);
            RENDERS.track(context, call, 0);
        });
    }
    suspect(context, call, false);
    context.set(mode::PRIMITIVE);
    Some(forward(context, call))
}

fn end(context: &Context, call: Call) -> Option<u64> {
    context.legacy.open_primitives.update(|open| open.wrapping_sub(1));
    if !context.is(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE) {
        return None;
    }
    forward(context, call);
    leave_primitive(context, context.poll(), Some(call));
    Some(0)
}

fn get_error(context: &Context, call: Call) -> Option<u64> {
    let raised = forward(context, call) as u32;
    if !context.is(mode::PRIMITIVE) {
        context.record(raised);
    } else if raised != GL_NO_ERROR {
        // Within a primitive the driver would have answered zero, so `glBegin` must have failed.
        leave_primitive(context, raised, None);
    } else {
        if !context.legacy.suspect.borrow().is_illegal {
            suspect(context, call, true);
        }
        return Some(raised.into());
    }
    Some(context.error.take().into())
}

fn call_list(context: &Context, call: Call) -> Option<u64> {
    guard(|| match context.group.lists_change.load(Relaxed) {
        0 => {}
        most if most == Stale::Bindings as u8 => context.forget(Stale::Bindings),
        _ => context.forget(Stale::Objects),
    });
    if context.group.has_unbalanced_list.load(Relaxed) && !context.is_only_compiling() {
        may_have_begun(context, call);
    }
    if context.is(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE) {
        return Some(forward(context, call));
    }
    None
}

fn new_list(context: &Context, call: Call) -> Option<u64> {
    Touch::Anything.track(context, call, 0);
    let (list, mode) = (call.argument::<u32>(0), call.argument::<u32>(1));
    let typed = &checked(Immediate::NewList { name: list, mode });
    let result = slow::execute(context, call, typed, Verdict::with_driver(context, call, typed));
    if list != 0 && matches!(mode, GL_COMPILE | GL_COMPILE_AND_EXECUTE) && !context.is(mode::COMPILING) {
        context.set(mode::COMPILING);
        context.driver.is_compiling.set(true);
        context.legacy.compiles_only.set(mode == GL_COMPILE);
        context.legacy.open_primitives.set(0);
    }
    Some(result)
}

fn end_list(context: &Context, _: Call) -> Option<u64> {
    if context.is(mode::COMPILING) && context.legacy.open_primitives.get() != 0 {
        context.group.has_unbalanced_list.store(true, Relaxed);
    }
    context.clear(mode::COMPILING);
    context.driver.is_compiling.set(false);
    None
}

struct PushAttributes(u32);

impl Effect for PushAttributes {
    fn track(&self, context: &Context, _: Call, _: u64) {
        // With polling off, pushes that overflow are not seen to fail.
        const DEEPER_THAN_ANY_DRIVER: usize = 1024;
        let mut masks = context.legacy.attribute_masks.borrow_mut();
        if masks.len() < DEEPER_THAN_ANY_DRIVER {
            masks.push(self.0);
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

/// `glPopAttrib`, which may put back bindings and the parameters of the bound textures.
struct PopAttributes;

impl Effect for PopAttributes {
    fn track(&self, context: &Context, _: Call, _: u64) {
        match context.legacy.attribute_masks.borrow_mut().pop().unwrap_or(GL_ALL_ATTRIB_BITS) {
            mask if mask & GL_TEXTURE_BIT != 0 => context.forget(Stale::Objects),
            _ => context.bindings.forget_writes(),
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}

struct ResetClientState;

impl Effect for ResetClientState {
    fn track(&self, context: &Context, _: Call, _: u64) {
        context.bindings.forget_client_state();
    }
}
