//! The needs of shaders, programs and framebuffers, and the limits that no rule checks.

use super::survey::Survey;
use crate::context::{Context, Profile};
use crate::dispatch::{Call, findings};
use crate::facts::Live;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Device, Enum, Format, Kind, Need, Object, ObjectKind};
use glvet_core::profile::limits;
use glvet_core::rules::Violation;
use glvet_core::rules::context::profile::{Clamped, OverLimit, RenderFormat, ShaderExtension, ShadingLanguage};
use glvet_core::rules::draw::portability;
use glvet_core::rules::framebuffer::{Attachment, FramebufferFacts, FramebufferRef, Side};
use glvet_core::rules::program::directives::{self, Directive, directives};
use glvet_core::rules::program::source::Compiler;

pub struct Weigher<'a> {
    pub context: &'a Context,
    pub survey: Option<&'a Survey>,
    pub call: Call<'a>,
}

impl Weigher<'_> {
    pub fn note(&self, need: Need) {
        self.survey.inspect(|survey| survey.note(need, self.call.command.name(), &self.call.site()));
    }

    fn report(&self, violation: Violation) {
        findings::warn(self.context, self.call, &violation);
    }

    pub fn enums(&self, survey: &Survey) {
        let arguments = self.call.command.parameters().iter().zip(self.call.words);
        for (_, &word) in arguments.filter(|(parameter, _)| parameter.kind == Kind::Enum) {
            if survey.seen_enums.borrow_mut().insert(word as u32, ()).is_none() {
                Need::of_enum(Enum(word as u32), &self.context.device).into_iter().for_each(|need| self.note(need));
            }
        }
    }

    pub fn shader(&self, text: &str, shader: Object) {
        let device = &self.context.device;
        for Directive { need, kind } in directives(text, Compiler::without_includes(self.context.native())) {
            let is_the_profiles_doing = need.is_missing_from(device) && !need.is_missing_from(self.context.native());
            if let Some(profile) = self.context.profile.as_ref().filter(|_| is_the_profiles_doing) {
                let (what, profile) = (need.what(), profile.simulation.name.clone());
                let violation: Violation = match kind {
                    directives::Kind::Version => {
                        ShadingLanguage { what, needs: need.ways(device.api), profile, offered: device.to_string() }
                            .into()
                    }
                    directives::Kind::Required => ShaderExtension { what, profile }.into(),
                    directives::Kind::Enabled => Violation::from(ShaderExtension { what, profile }).into_warning(),
                };
                self.report(violation.about(shader));
            }
            if !need.is_missing_from(self.context.native()) {
                self.note(need);
            }
        }
    }

    pub fn program(&self, name: u32, is_compiled_too: bool) {
        let (context, program) = (self.context, ObjectKind::Program.named(name));
        let shaders =
            context.programs.get(name).map(|program| program.state.sources.lock().clone()).unwrap_or_default();
        shaders.iter().filter(|_| is_compiled_too).for_each(|(_, text)| self.shader(text, program));
        let needs = context.inspect(|| context.driver.quietly(|| Live::of(context).program_needs(name, &shaders)));
        self.limits(needs.flatten().unwrap_or_default(), Some(program));
    }

    /// All that one call goes beyond makes one finding.
    pub fn limits(&self, needs: Vec<Need>, subject: Option<Object>) {
        let mut beyond =
            needs.iter().filter_map(|need| beyond_limit(self.context.profile.as_ref()?, &self.context.device, need));
        if let Some(first) = beyond.next() {
            let violation = first.with_notes(beyond.map(|other| format!("also, {}", other.message())));
            self.report(if let Some(subject) = subject { violation.about(subject) } else { violation });
        }
        needs.into_iter().for_each(|need| self.note(need));
    }

    fn optional_images(&self, framebuffer: FramebufferRef) -> Vec<(Attachment, &'static Format)> {
        let context = self.context;
        let attachments = context.inspect(|| Live::of(context).attachments(framebuffer)).flatten().unwrap_or_default();
        let images =
            attachments.into_iter().filter_map(|attachment| Some((attachment, Format::of(attachment.image?.format)?)));
        images
            .filter(
                |(_, format)| {
                    if context.device.is_es() { format.is_sized() } else { portability::is_optional_target(format) }
                },
            )
            .collect()
    }

    /// The violation, and whether the profile says that its device does not render to the format.
    fn unrenderable(&self, framebuffer: FramebufferRef) -> Option<(Violation, bool)> {
        let (profile, device) = (self.context.profile.as_ref()?, &self.context.device);
        self.optional_images(framebuffer).into_iter().find_map(|(attachment, format)| {
            let listed = profile.simulation.section.render_formats.as_ref();
            let renders = match device.is_es() {
                true => Some(format.is_renderable(device) || !format.is_renderable(&profile.native)),
                false => listed.map(|listed| listed.contains(&format.value)),
            };
            let problem = RenderFormat {
                point: Enum(attachment.point),
                format: Enum(format.value),
                profile: profile.simulation.name.clone(),
            };
            (renders != Some(true)).then(|| (Violation::from(problem).about(attachment.object), renders.is_some()))
        })
    }

    pub fn status(&self) -> u32 {
        let first = self.call.argument(0);
        let is_named = self.call.command == Command::glCheckNamedFramebufferStatus;
        let framebuffer =
            if is_named { Some(FramebufferRef::Named(first)) } else { Side::of(first).map(FramebufferRef::Bound) };
        let Some((violation, true)) = framebuffer.and_then(|framebuffer| self.unrenderable(framebuffer)) else {
            return GL_FRAMEBUFFER_COMPLETE;
        };
        self.report(violation.into_warning());
        if self.context.device.is_es() { GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT } else { GL_FRAMEBUFFER_UNSUPPORTED }
    }

    pub fn target(&self) {
        let (bound, device) = (FramebufferRef::Bound(Side::Draw), &self.context.device);
        match self.unrenderable(bound) {
            Some((violation, true)) => self.report(violation),
            Some((violation, false)) if !self.context.bindings.has_checked_status.get() => {
                self.report(violation.into_warning())
            }
            _ => {}
        }
        for (_, format) in self.survey.map(|_| self.optional_images(bound)).unwrap_or_default() {
            match format.render.filter(|_| device.is_es()) {
                Some(needs) => Need::of_all(&format!("rendering to {format}"), needs, device)
                    .into_iter()
                    .for_each(|need| self.note(need)),
                None => self.note(Need::Target { format: format.value }),
            }
        }
    }
}

fn beyond_limit(profile: &Profile, device: &Device, need: &Need) -> Option<Violation> {
    let (offered, name) = (profile.simulation.section.shortfall(device.api, need)?, profile.simulation.name.clone());
    let Need::Limit { limit: query, index, value, .. } = *need else { return None };
    let (what, limit) = (need.what(), limits::name_at(query, index));
    Some(match query {
        GL_ALIASED_LINE_WIDTH_RANGE | GL_ALIASED_POINT_SIZE_RANGE | GL_MAX_VIEWPORT_DIMS => {
            Clamped { what, limit, profile: name, offered }.into()
        }
        _ => OverLimit { what, limit, value, profile: name, offered }.into(),
    })
}
