//! Binding buffers to targets, and to the indexed binding points.

use super::object::Span;
use super::{BufferFacts, TARGETS};
use crate::gl::enums::*;
use crate::gl::{Api, Device, Elements, Limit, ObjectKind};
use crate::rules::context::argument::{aligned, below, in_element, multiple_of, must_be, one_of, run_within};
use crate::rules::context::{NameFacts, name};
use crate::rules::{Amend, Check, Checked, Choices, Stop, early, ensure, known};

rules! {
    "buffer" for "glBindBuffer*Base", "glBindBuffer*Range", "glTransformFeedbackBuffer*";

    WhileCapturing {} => "bound-while-capturing", Error GL_INVALID_OPERATION, "13.3.2";
        says "transform feedback is active, so its buffers cannot be changed";
        why "The buffers are fixed from glBeginTransformFeedback to glEndTransformFeedback, even during a pause.";
        fix "bind the buffers before glBeginTransformFeedback";
}

const INDEXED_TARGETS: Choices =
    choices!(GL_UNIFORM_BUFFER GL_SHADER_STORAGE_BUFFER GL_TRANSFORM_FEEDBACK_BUFFER GL_ATOMIC_COUNTER_BUFFER);

pub struct Bind {
    pub target: u32,
    pub name: u32,
}

impl<F: BufferFacts> Check<F> for Bind {
    #[inline(always)]
    fn check(&self, gl: &F) -> Checked {
        one_of(gl, "target", self.target, TARGETS)?;
        can_be_bound(gl, self.name)
    }
}

/// Only the core profile insists on generated names.
#[inline(always)]
pub fn can_be_bound(gl: &impl NameFacts, buffer: u32) -> Checked {
    if buffer == 0 || gl.device().api != Api::Core {
        return Ok(());
    }
    name::was_generated(gl, ObjectKind::Buffer.named(buffer))
}

#[inline]
pub fn point_count(device: &Device, target: u32) -> Limit {
    match target {
        GL_UNIFORM_BUFFER => Limit::UniformBindings,
        GL_SHADER_STORAGE_BUFFER => Limit::StorageBindings,
        GL_ATOMIC_COUNTER_BUFFER => Limit::CounterBindings,
        _ if device.limit(Limit::FeedbackBuffers) < i32::MAX => Limit::FeedbackBuffers,
        _ => Limit::FeedbackVaryings,
    }
}

#[inline]
pub fn can_be_a_range(device: &Device, target: u32, span: Span) -> Checked {
    span.is_forward("size")?;
    must_be(span.size > 0, "size", 0.0, "at least 1")?;
    is_aligned(device, target, span)
}

#[inline]
fn is_aligned(device: &Device, target: u32, span: Span) -> Checked {
    match target {
        GL_UNIFORM_BUFFER => aligned(device, span.offset, Limit::UniformAlignment),
        GL_SHADER_STORAGE_BUFFER => aligned(device, span.offset, Limit::StorageAlignment),
        GL_ATOMIC_COUNTER_BUFFER => multiple_of("offset", span.offset, 4),
        _ => multiple_of("offset", span.offset, 4).and_then(|()| multiple_of("size", span.size, 4)),
    }
}

#[inline]
fn is_not_capturing(gl: &impl BufferFacts, target: u32) -> Checked {
    let is_free = target != GL_TRANSFORM_FEEDBACK_BUFFER || known(gl.integer(GL_TRANSFORM_FEEDBACK_ACTIVE))? == 0;
    ensure(is_free, || WhileCapturing {})
}

pub struct BindIndexed {
    pub target: u32,
    pub index: u32,
    pub name: u32,
    /// `None` for all of it.
    pub span: Option<Span>,
}

impl<F: BufferFacts> Check<F> for BindIndexed {
    #[inline(always)]
    fn check(&self, gl: &F) -> Checked {
        let (device, target) = (gl.device(), self.target);
        let can_be_bound = early(can_be_bound(gl, self.name))?;
        one_of(gl, "target", target, INDEXED_TARGETS)?;
        let is_not_capturing = early(is_not_capturing(gl, target))?;
        below(device, "index", self.index, point_count(device, target))?;
        match self.span {
            Some(span) if self.name != 0 => can_be_a_range(device, target, span)?,
            Some(span) if gl.has_raised(GL_INVALID_VALUE) => is_aligned(device, target, span).amend(|violation| {
                violation.with_notes(["this driver checks that even for buffer 0; unbind with glBindBufferBase".into()])
            })?,
            _ => {}
        }
        is_not_capturing.and(can_be_bound)
    }
}

/// `glBindBuffersBase` and `glBindBuffersRange`.
pub struct BindSeveral {
    pub target: u32,
    pub first: u32,
    pub count: i32,
    pub names: Elements<u32>,
    pub offsets: Elements<i64>,
    pub sizes: Elements<i64>,
}

impl BindSeveral {
    /// The name and the range of one element.
    pub fn element(&self, index: usize) -> (u32, Option<Span>) {
        let name = self.names.get(index).unwrap_or(0);
        let span = || Some(Span { offset: self.offsets.get(index)?, size: self.sizes.get(index)? });
        (name, (name != 0).then(span).flatten())
    }
}

impl<F: BufferFacts> Check<F> for BindSeveral {
    fn check(&self, gl: &F) -> Checked {
        one_of(gl, "target", self.target, INDEXED_TARGETS)?;
        several_fit(gl, self.first, self.count, point_count(gl.device(), self.target))?;
        is_not_capturing(gl, self.target)?;
        each_element(gl, self.count, |index| {
            let (name, span) = self.element(index);
            span.map_or(Ok(()), |span| can_be_a_range(gl.device(), self.target, span))?;
            if name == 0 { Ok(()) } else { name::exists(gl, ObjectKind::Buffer.named(name)) }
        })
    }
}

/// For the commands that bind several objects at once.
pub fn several_fit(gl: &impl NameFacts, first: u32, count: i32, limit: Limit) -> Checked {
    let error = if count < 0 { GL_INVALID_VALUE } else { GL_INVALID_OPERATION };
    let fit = run_within(gl.device(), first, count, limit).amend(|violation| violation.raising(error));
    if count < 0 { fit.or_code(gl, GL_INVALID_OPERATION).only_explains() } else { fit }
}

/// One bad element of such a call does not keep the others from being bound, so it is never refused for one.
pub fn each_element(gl: &impl NameFacts, count: i32, check: impl Fn(usize) -> Checked) -> Checked {
    if !gl.has_raised(GL_INVALID_VALUE) && !gl.has_raised(GL_INVALID_OPERATION) {
        return Ok(());
    }
    for index in 0..count as usize {
        if let Err(Stop::Violation(violation)) = check(index) {
            return Err(in_element(violation, index).into());
        }
    }
    Ok(())
}
