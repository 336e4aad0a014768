//! Finding the cause of an error that the driver has raised: an incomplete framebuffer, a blit
//! between the wrong ones, or a program that did not link.

use super::Context;
use super::facts::Lookup;
use super::findings::Culprit;
use crate::report;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Enum, Format, ObjectKind};
use glvet_core::rules::framebuffer_incomplete::{self, BlitSide};
use glvet_core::rules::{Attachment, Facts, FramebufferRef, Side, Violation};
use std::rc::Rc;

/// An explanation takes dozens of queries, and a bad call tends to come again and again.
pub struct Explained {
    call: (Command, u32, Vec<u64>),
    violation: Option<Rc<Violation>>,
}

pub fn explain(context: &Context, culprit: Culprit, error: u32) -> Option<Rc<Violation>> {
    let name = culprit.command.name();
    let is_blit = name.starts_with("glBlit") && error == GL_INVALID_OPERATION;
    let needs_link =
        ["glUseProgram", "glProgramUniform", "glGetUniform", "glGetAttribLocation", "glGetProgramResource"];
    let is_program_use = error == GL_INVALID_OPERATION && needs_link.iter().any(|prefix| name.starts_with(prefix));
    if !is_blit && !is_program_use && error != GL_INVALID_FRAMEBUFFER_OPERATION {
        return None;
    }
    let memo = &context.bindings.explained;
    if let Some(Explained { call, violation }) = &*memo.borrow()
        && (call.0, call.1, &call.2[..]) == (culprit.command, error, culprit.words)
    {
        return violation.clone();
    }
    let find = || match () {
        () if is_blit => blit(&context.live(), culprit),
        () if is_program_use => context.link_failure(culprit.argument("program")? as u32),
        () => framebuffers_of(culprit).into_iter().flatten().find_map(|framebuffer| incomplete(context, framebuffer)),
    };
    let violation =
        context.inspect(find).flatten().filter(|found| report::settings().checks(found.rule())).map(Rc::new);
    memo.replace(Some(Explained {
        call: (culprit.command, error, culprit.words.into()),
        violation: violation.clone(),
    }));
    violation
}

/// The framebuffers that a call reads and writes.
fn framebuffers_of(culprit: Culprit) -> [Option<FramebufferRef>; 2] {
    let name = culprit.command.name();
    let named = |parameter| culprit.argument(parameter).map(|name| FramebufferRef::Named(name as u32));
    let only_reads = name.contains("Read") || (name.contains("Copy") && name != "glCopyPixels");
    let also_reads = name.contains("Blit") || name == "glCopyPixels" || name.starts_with("glCallList");
    [
        (only_reads || also_reads).then(|| named("readFramebuffer").unwrap_or(FramebufferRef::Bound(Side::Read))),
        (!only_reads)
            .then(|| named("drawFramebuffer").or(named("framebuffer")).unwrap_or(FramebufferRef::Bound(Side::Draw))),
    ]
}

fn name_of(gl: &Lookup<true>, framebuffer: FramebufferRef) -> Option<u32> {
    match framebuffer {
        FramebufferRef::Bound(side) => gl.bound_framebuffer(side),
        FramebufferRef::Named(name) => Some(name),
    }
}

/// Those of the default framebuffer are the window system's business.
fn attachments_of(gl: &Lookup<true>, framebuffer: FramebufferRef) -> Option<Vec<Attachment>> {
    if name_of(gl, framebuffer)? == 0 { Some(Vec::new()) } else { gl.attachments(framebuffer) }
}

fn incomplete(context: &Context, framebuffer: FramebufferRef) -> Option<Violation> {
    with_status(context, framebuffer, context.live().status(framebuffer)?)
}

/// For use within `Context::inspect`.
pub fn with_status(context: &Context, framebuffer: FramebufferRef, status: u32) -> Option<Violation> {
    if matches!(status, 0 | GL_FRAMEBUFFER_COMPLETE) {
        return None;
    }
    let gl = context.live();
    let attachments = attachments_of(&gl, framebuffer)?;
    let notes = [format!("the status is {}", Enum(status))].into_iter().chain(describe(context, "", &attachments));
    let violation = framebuffer_incomplete::explain(&context.device, status, &attachments).with_notes(notes);
    Some(violation.about(ObjectKind::Framebuffer.named(name_of(&gl, framebuffer)?)))
}

/// A line for each attachment, and one for each whose allocation failed.
fn describe(context: &Context, prefix: &str, attachments: &[Attachment]) -> Vec<String> {
    let line = |attachment: &Attachment| {
        format!("{prefix}{}: {}{attachment}", Enum(attachment.point), context.describe(attachment.object))
    };
    let mut failures: Vec<_> =
        attachments.iter().filter_map(|attachment| context.failed_allocation(attachment.object)).collect();
    failures.dedup();
    attachments.iter().map(line).chain(failures).collect()
}

fn blit(gl: &Lookup<true>, culprit: Culprit) -> Option<Violation> {
    let context = gl.context;
    let side = |framebuffer: FramebufferRef, end: &str| {
        let attachments = attachments_of(gl, framebuffer)?;
        let format = |point| Format::of(attachments.iter().find(|attachment| attachment.point == point)?.image?.format);
        let corner = |name| culprit.argument(&format!("{end}{name}")).unwrap_or(0) as i32;
        let (samples, colors) = match framebuffer {
            FramebufferRef::Bound(Side::Draw) => (context.driver.integer(GL_SAMPLES), gl.draw_buffers()?),
            FramebufferRef::Bound(Side::Read) => (None, vec![gl.read_buffer()?]),
            FramebufferRef::Named(_) => (None, vec![GL_COLOR_ATTACHMENT0]),
        };
        let side = BlitSide {
            rectangle: ["X0", "Y0", "X1", "Y1"].map(corner),
            samples: attachments.first().map(|attachment| attachment.samples).or(samples),
            colors: colors.into_iter().filter_map(format).collect(),
            depth: format(GL_DEPTH_ATTACHMENT),
            stencil: format(GL_STENCIL_ATTACHMENT),
        };
        Some((side, attachments))
    };
    let [read, draw] = framebuffers_of(culprit);
    let ((read, sources), (draw, destinations)) = (side(read?, "src")?, side(draw?, "dst")?);
    let (mask, filter) = (culprit.argument("mask")? as u32, culprit.argument("filter")? as u32);
    let violation = framebuffer_incomplete::explain_blit(&context.device, &read, &draw, mask, filter)?;
    Some(violation.with_notes(
        [describe(context, "source ", &sources), describe(context, "destination ", &destinations)].concat(),
    ))
}
