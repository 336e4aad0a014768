//! Uniforms. Those that choose texture units are cached.

use crate::context::Context;
use crate::dispatch::{Call, Effect, both, checked, tracked};
use crate::facts::Cached;
use crate::state::bindings::Stale;
use crate::state::objects::Held;
use crate::state::program::Program;
use glvet_core::gl::{Elements, GlslType, Scalar, Shape};
use glvet_core::rules::Check;
use glvet_core::rules::program::ProgramFacts;
use glvet_core::rules::program::resource::{Request, ResourceCall};
use glvet_core::rules::program::uniform::{Get, Set, UNIT, Values};
use std::sync::atomic::Ordering::Relaxed;

/// Makes the rows for each type's commands, and adds the others as they are.
macro_rules! uniforms {
    (
        vectors { $($scalar:ident $rows:literal: $one:ident $array:ident $one_in:ident $array_in:ident;)* }
        matrices { $($of:ident $columns:literal $height:literal: $matrix:ident $matrix_in:ident;)* }
        $($others:tt)*
    ) => {
        commands! {
            $(
                $one (location, ..) as call => both(one(None, location, GlslType::numbers(Scalar::$scalar, 1, $rows), &call.words[1..]));
                $one_in (program, location, ..) as call
                    => both(one(Some(program), location, GlslType::numbers(Scalar::$scalar, 1, $rows), &call.words[2..]));
                $array (location, count, values[count, $rows])
                    => both(several(None, location, GlslType::numbers(Scalar::$scalar, 1, $rows), count, 0, values));
                $array_in (program, location, count, values[count, $rows])
                    => both(several(Some(program), location, GlslType::numbers(Scalar::$scalar, 1, $rows), count, 0, values));
            )*
            $(
                $matrix (location, count, transpose, values[count, $columns * $height])
                    => both(several(None, location, GlslType::numbers(Scalar::$of, $columns, $height), count, transpose, values));
                $matrix_in (program, location, count, transpose, values[count, $columns * $height])
                    => both(several(Some(program), location, GlslType::numbers(Scalar::$of, $columns, $height), count, transpose, values));
            )*
            $($others)*
        }
    };
}

uniforms! {
    vectors {
        Float 1: glUniform1f glUniform1fv glProgramUniform1f glProgramUniform1fv;
        Float 2: glUniform2f glUniform2fv glProgramUniform2f glProgramUniform2fv;
        Float 3: glUniform3f glUniform3fv glProgramUniform3f glProgramUniform3fv;
        Float 4: glUniform4f glUniform4fv glProgramUniform4f glProgramUniform4fv;
        Int 1: glUniform1i glUniform1iv glProgramUniform1i glProgramUniform1iv;
        Int 2: glUniform2i glUniform2iv glProgramUniform2i glProgramUniform2iv;
        Int 3: glUniform3i glUniform3iv glProgramUniform3i glProgramUniform3iv;
        Int 4: glUniform4i glUniform4iv glProgramUniform4i glProgramUniform4iv;
        Uint 1: glUniform1ui glUniform1uiv glProgramUniform1ui glProgramUniform1uiv;
        Uint 2: glUniform2ui glUniform2uiv glProgramUniform2ui glProgramUniform2uiv;
        Uint 3: glUniform3ui glUniform3uiv glProgramUniform3ui glProgramUniform3uiv;
        Uint 4: glUniform4ui glUniform4uiv glProgramUniform4ui glProgramUniform4uiv;
        Double 1: glUniform1d glUniform1dv glProgramUniform1d glProgramUniform1dv;
        Double 2: glUniform2d glUniform2dv glProgramUniform2d glProgramUniform2dv;
        Double 3: glUniform3d glUniform3dv glProgramUniform3d glProgramUniform3dv;
        Double 4: glUniform4d glUniform4dv glProgramUniform4d glProgramUniform4dv;
        Int64 1: glUniform1i64ARB glUniform1i64vARB glProgramUniform1i64ARB glProgramUniform1i64vARB;
        Int64 2: glUniform2i64ARB glUniform2i64vARB glProgramUniform2i64ARB glProgramUniform2i64vARB;
        Int64 3: glUniform3i64ARB glUniform3i64vARB glProgramUniform3i64ARB glProgramUniform3i64vARB;
        Int64 4: glUniform4i64ARB glUniform4i64vARB glProgramUniform4i64ARB glProgramUniform4i64vARB;
        Uint64 1: glUniform1ui64ARB glUniform1ui64vARB glProgramUniform1ui64ARB glProgramUniform1ui64vARB;
        Uint64 2: glUniform2ui64ARB glUniform2ui64vARB glProgramUniform2ui64ARB glProgramUniform2ui64vARB;
        Uint64 3: glUniform3ui64ARB glUniform3ui64vARB glProgramUniform3ui64ARB glProgramUniform3ui64vARB;
        Uint64 4: glUniform4ui64ARB glUniform4ui64vARB glProgramUniform4ui64ARB glProgramUniform4ui64vARB;
        Int64 1: glUniform1i64NV glUniform1i64vNV glProgramUniform1i64NV glProgramUniform1i64vNV;
        Int64 2: glUniform2i64NV glUniform2i64vNV glProgramUniform2i64NV glProgramUniform2i64vNV;
        Int64 3: glUniform3i64NV glUniform3i64vNV glProgramUniform3i64NV glProgramUniform3i64vNV;
        Int64 4: glUniform4i64NV glUniform4i64vNV glProgramUniform4i64NV glProgramUniform4i64vNV;
        Uint64 1: glUniform1ui64NV glUniform1ui64vNV glProgramUniform1ui64NV glProgramUniform1ui64vNV;
        Uint64 2: glUniform2ui64NV glUniform2ui64vNV glProgramUniform2ui64NV glProgramUniform2ui64vNV;
        Uint64 3: glUniform3ui64NV glUniform3ui64vNV glProgramUniform3ui64NV glProgramUniform3ui64vNV;
        Uint64 4: glUniform4ui64NV glUniform4ui64vNV glProgramUniform4ui64NV glProgramUniform4ui64vNV;
    }
    matrices {
        Float 2 2: glUniformMatrix2fv glProgramUniformMatrix2fv;
        Float 2 3: glUniformMatrix2x3fv glProgramUniformMatrix2x3fv;
        Float 2 4: glUniformMatrix2x4fv glProgramUniformMatrix2x4fv;
        Float 3 2: glUniformMatrix3x2fv glProgramUniformMatrix3x2fv;
        Float 3 3: glUniformMatrix3fv glProgramUniformMatrix3fv;
        Float 3 4: glUniformMatrix3x4fv glProgramUniformMatrix3x4fv;
        Float 4 2: glUniformMatrix4x2fv glProgramUniformMatrix4x2fv;
        Float 4 3: glUniformMatrix4x3fv glProgramUniformMatrix4x3fv;
        Float 4 4: glUniformMatrix4fv glProgramUniformMatrix4fv;
        Double 2 2: glUniformMatrix2dv glProgramUniformMatrix2dv;
        Double 2 3: glUniformMatrix2x3dv glProgramUniformMatrix2x3dv;
        Double 2 4: glUniformMatrix2x4dv glProgramUniformMatrix2x4dv;
        Double 3 2: glUniformMatrix3x2dv glProgramUniformMatrix3x2dv;
        Double 3 3: glUniformMatrix3dv glProgramUniformMatrix3dv;
        Double 3 4: glUniformMatrix3x4dv glProgramUniformMatrix3x4dv;
        Double 4 2: glUniformMatrix4x2dv glProgramUniformMatrix4x2dv;
        Double 4 3: glUniformMatrix4x3dv glProgramUniformMatrix4x3dv;
        Double 4 4: glUniformMatrix4dv glProgramUniformMatrix4dv;
    }

    glUniformHandleui64ARB | glUniformHandleui64NV | glUniformHandleui64vARB | glUniformHandleui64vNV (..) => tracked(SetHandle(None));
    glProgramUniformHandleui64ARB | glProgramUniformHandleui64NV | glProgramUniformHandleui64vARB | glProgramUniformHandleui64vNV
        (program, ..) => checked(ResourceCall(program, Request::Location)).and(SetHandle(Some(program)));

    glGetUniformfv | glGetUniformiv | glGetUniformuiv | glGetUniformdv | glGetUniformi64vARB | glGetUniformui64vARB
        (program, location, _) => checked(Get { program, location, room: None });
    glGetnUniformfv | glGetnUniformiv | glGetnUniformuiv | glGetnUniformfvARB | glGetnUniformivARB | glGetnUniformuivARB
        (program, location, room, _) => checked(Get { program, location, room: Some((room, 4)) });
    glGetnUniformdv | glGetnUniformdvARB (program, location, room, _) => checked(Get { program, location, room: Some((room, 8)) });
}

#[inline(always)]
fn one(program: Option<u32>, location: i32, given: GlslType, words: &[u64]) -> Set {
    let values = Values::Given([0, 1, 2, 3].map(|index| words.get(index).map_or(0, |&word| word as u32)));
    Set { program, location, count: 1, given, is_transposed: false, values }
}

#[inline(always)]
fn several(
    program: Option<u32>,
    location: i32,
    given: GlslType,
    count: i32,
    transpose: u8,
    values: Elements<u32>,
) -> Set {
    Set { program, location, count, given, is_transposed: transpose != 0, values: Values::Array(values) }
}

/// The program whose uniform a call sets.
#[inline(always)]
fn owner(context: &Context, named: Option<u32>) -> Option<Held<Program>> {
    let cached = Cached::of(context);
    match named {
        Some(name) => context.programs.get(name),
        None => cached.current_program()?.held().or_else(|| context.programs.get(cached.uniform_owner()?)),
    }
}

/// What stands for this call in a program's `Accepted`, if it can have a place there.
#[inline(always)]
fn form(set: &Set) -> Option<u8> {
    // A sampler takes some values and not others.
    let (None, false, Shape::Numbers { columns, rows }) = (set.program, set.given == UNIT, set.given.shape) else {
        return None;
    };
    Some(1 + (((set.given.scalar as u8) << 2 | (columns - 1)) << 2 | (rows - 1)) * 2 + u8::from(set.count > 1))
}

fn set_precedent(context: &Context, set: &Set) -> Option<()> {
    let is_proof = set.count > 0 && !context.is_strict && !context.group.is_partly_seen();
    let program = context.bindings.program.borrow();
    let program = program.as_ref()?.get().filter(|program| is_proof && !program.is_deleted())?;
    program.state.accepted.0.get(set.location as usize)?.store(form(set)?, Relaxed);
    Some(())
}

impl Effect for Set {
    #[inline(always)]
    fn track_if_certain(&self, context: &Context) -> bool {
        let gl = Cached::of(context);
        // `thorough` also looks for a matrix of zeros.
        form(self).is_some_and(|form| context.bindings.accepted_form(self.location) == Some(form))
            && self.passes_quick_test(&gl)
            && (context.trusts_cache || !self.is_zero_matrix())
    }

    #[inline(always)]
    fn track(&self, context: &Context, _: Call, _: u64) {
        if context.checks.review {
            note_as_set(context, self.program, self.location);
        }
        set_precedent(context, self);
        if self.given == UNIT
            && let Some(program) = owner(context, self.program)
            && let Some(linked) = program.state.linked()
        {
            let units = (0..self.count.max(0) as usize).map_while(|index| self.values.get(index));
            if linked.interface.set_units(self.location, units) {
                context.group.count_change();
            }
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(if self.given == UNIT { Stale::Objects } else { Stale::Nothing })
    }
}

#[cold]
fn note_as_set(context: &Context, named: Option<u32>, location: i32) -> Option<()> {
    Cached::of(context).with_uniforms(owner(context, named)?.name, |uniforms| {
        uniforms.at(location).inspect(|(uniform, _)| uniform.is_set.store(true, Relaxed));
    })
}

struct SetHandle(Option<u32>);

impl Effect for SetHandle {
    fn track(&self, context: &Context, _: Call, _: u64) {
        owner(context, self.0).inspect(|program| program.state.is_bindless.store(true, Relaxed));
    }
}
