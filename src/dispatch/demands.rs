//! What each call needs of the device. That is held against the profile, or noted for `glvet needs`.

use super::call::Call;
use super::findings;
use super::typed::Handler;
use crate::context::demands::{Demands, Survey};
use crate::context::{Context, Profile};
use crate::facts::Live;
use crate::report::Arguments;
use glvet_core::any_of;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Device, Enum, Format, Kind, Need, Object, ObjectKind};
use glvet_core::profile::{Weakest, limits};
use glvet_core::rules::context::profile::{Clamped, OverLimit, RenderFormat, ShaderExtension, ShadingLanguage};
use glvet_core::rules::draw::portability;
use glvet_core::rules::empty_draw::{Role, role};
use glvet_core::rules::framebuffer::{Attachment, FramebufferFacts, FramebufferRef, Side};
use glvet_core::rules::program::directives::{self, Directive, directives};
use glvet_core::rules::program::source::Compiler;
use glvet_core::rules::{Stop, Violation};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Compile,
    Link,
    CompileAndLink,
    /// It has limits that no rule of its own checks.
    Set,
    ChangeTarget,
    CheckStatus,
    Render,
}

fn step(call: Call) -> Option<Step> {
    Some(match call.command.canonical() {
        Command::glCompileShader => Step::Compile,
        any_of!(glLinkProgram glProgramBinary) => Step::Link,
        any_of!(glCreateShaderProgramv glCreateShaderProgramvEXT) => Step::CompileAndLink,
        any_of!(glLineWidth glPointSize glViewport glEnable) => Step::Set,
        any_of!(glBindFramebuffer glBindFramebufferEXT glFramebufferRenderbuffer glFramebufferTexture
            glFramebufferTexture2D glFramebufferTexture3D glFramebufferTextureLayer glNamedFramebufferRenderbuffer
            glNamedFramebufferTexture glNamedFramebufferTextureLayer
        ) => Step::ChangeTarget,
        any_of!(glCheckFramebufferStatus glCheckNamedFramebufferStatus) => Step::CheckStatus,
        _ if matches!(role(call.command, call.words), Role::Draw | Role::Clear(None, _) | Role::Blit) => Step::Render,
        _ => return None,
    })
}

pub fn covers(context: &Context, call: Call) -> bool {
    let is_wanted =
        |demands: &Demands| (demands.survey.is_some() && !call.command.allowed_in_primitive()) || step(call).is_some();
    context.demands.as_deref().is_some_and(is_wanted)
}

pub fn note_command(context: &Context, call: Call) {
    if let Some(survey) = context.demands.as_ref().and_then(|demands| demands.survey.as_ref())
        && !survey.has_called[call.command.index()].replace(true)
        && let Some(need) = Need::of_command(call.command, &context.device)
    {
        survey.note(need, call.command.name(), &call.site());
    }
}

/// What the rules ask of the device, which counts only if the call succeeds.
pub struct Asked {
    errors: u32,
    widened: Option<(Weakest, Vec<Need>)>,
}

pub fn before(context: &Context, demands: &Demands, call: Call, handler: Option<&Handler>) -> Asked {
    let mut widened = None;
    if let (Some(survey), Some(handler), false) = (&demands.survey, handler, context.has_mode()) {
        (handler.decode)(call, &mut |typed| {
            let verdict = |device: &Device| match typed.rules().check(&Live::on_trial(context, device)) {
                Err(Stop::Violation(violation)) => Some(violation),
                _ => None,
            };
            widened = survey.weakest.borrow().widened(&context.device, &|| with_its_enums(call), &verdict);
            0
        });
    }
    Asked { errors: context.errors.get(), widened }
}

/// Such as "glTexImage2D(GL_TEXTURE_2D, GL_R8, GL_RED, GL_FLOAT)".
fn with_its_enums(Call { command, words, .. }: Call) -> String {
    let values = Arguments::decode(command, words, false, |_| None).values;
    let enums: Vec<_> =
        values.values().filter_map(|value| value.as_str()).filter(|value| value.starts_with("GL_")).collect();
    if enums.is_empty() { command.name().into() } else { format!("{}({})", command.name(), enums.join(", ")) }
}

/// Gives the call's result, as the profile's device would.
pub fn after(context: &Context, demands: &Demands, call: Call, asked: Asked, result: u64) -> u64 {
    if context.errors.get() != asked.errors {
        return result;
    }
    let weigher = Weigher { context, survey: demands.survey.as_ref(), call };
    if let Some(survey) = weigher.survey {
        if let Some((wider, needs)) = asked.widened {
            survey.weakest.replace(wider);
            needs.into_iter().for_each(|need| weigher.note(need));
        }
        weigher.enums(survey);
    }
    match step(call) {
        Some(Step::Set) => weigher.limits(Need::of_arguments(call.command, call.words), None),
        Some(Step::ChangeTarget) => demands.has_new_target.set(true),
        _ if context.has_mode() => {}
        Some(Step::Compile) => {
            let text = context.inspect(|| context.driver.source(call.argument(0))).flatten();
            weigher.shader(&text.unwrap_or_default(), ObjectKind::Shader.named(call.argument(0)));
        }
        Some(Step::Link) => weigher.program(call.argument(0), false),
        Some(Step::CompileAndLink) => weigher.program(result as u32, true),
        Some(Step::CheckStatus) if result as u32 == GL_FRAMEBUFFER_COMPLETE => return weigher.status().into(),
        Some(Step::Render) if demands.has_new_target.take() => weigher.target(),
        _ => {}
    }
    result
}

struct Weigher<'a> {
    context: &'a Context,
    survey: Option<&'a Survey>,
    call: Call<'a>,
}

impl Weigher<'_> {
    fn note(&self, need: Need) {
        self.survey.inspect(|survey| survey.note(need, self.call.command.name(), &self.call.site()));
    }

    fn report(&self, violation: Violation) {
        findings::warn(self.context, self.call, &violation);
    }

    fn enums(&self, survey: &Survey) {
        let arguments = self.call.command.parameters().iter().zip(self.call.words);
        for (_, &word) in arguments.filter(|(parameter, _)| parameter.kind == Kind::Enum) {
            if survey.seen_enums.borrow_mut().insert(word as u32, ()).is_none() {
                Need::of_enum(Enum(word as u32), &self.context.device).into_iter().for_each(|need| self.note(need));
            }
        }
    }

    fn shader(&self, text: &str, shader: Object) {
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

    fn program(&self, name: u32, is_compiled_too: bool) {
        let (context, program) = (self.context, ObjectKind::Program.named(name));
        let shaders =
            context.programs.get(name).map(|program| program.state.sources.lock().clone()).unwrap_or_default();
        shaders.iter().filter(|_| is_compiled_too).for_each(|(_, text)| self.shader(text, program));
        let needs = context.inspect(|| context.driver.quietly(|| Live::of(context).program_needs(name, &shaders)));
        self.limits(needs.flatten().unwrap_or_default(), Some(program));
    }

    /// All that one call goes beyond makes one finding.
    fn limits(&self, needs: Vec<Need>, subject: Option<Object>) {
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

    fn status(&self) -> u32 {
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

    fn target(&self) {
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
