//! Which calls are weighed, and how.

use super::guard;
use super::survey::Survey;
use super::weigher::Weigher;
use crate::context::Context;
use crate::context::request::Request;
use crate::dispatch::{Call, Completion, Observer, Typed};
use crate::facts::Live;
use crate::report::{self, Arguments, Details, Occasion};
use glvet_core::any_of;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Device, Need, ObjectKind};
use glvet_core::profile::Weakest;
use glvet_core::rules::context::profile::TooNew;
use glvet_core::rules::empty_draw::{Role, usual_role};
use glvet_core::rules::{Stop, Violation};
use std::cell::Cell;

pub struct Needs {
    /// What draws go to may have changed since it was looked at.
    has_new_target: Cell<bool>,
    survey: Option<Survey>,
    /// What the rules ask of the device for the running call, which counts only if that succeeds.
    widened: Cell<Option<(Weakest, Vec<Need>)>>,
}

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

fn step(command: Command) -> Option<Step> {
    Some(match command.canonical() {
        Command::glCompileShader => Step::Compile,
        any_of!(glLinkProgram glProgramBinary) => Step::Link,
        any_of!(glCreateShaderProgramv glCreateShaderProgramvEXT) => Step::CompileAndLink,
        any_of!(glLineWidth glPointSize glViewport glEnable) => Step::Set,
        any_of!(glBindFramebuffer glBindFramebufferEXT glFramebufferRenderbuffer glFramebufferTexture
            glFramebufferTexture2D glFramebufferTexture3D glFramebufferTextureLayer glNamedFramebufferRenderbuffer
            glNamedFramebufferTexture glNamedFramebufferTextureLayer
        ) => Step::ChangeTarget,
        any_of!(glCheckFramebufferStatus glCheckNamedFramebufferStatus) => Step::CheckStatus,
        _ if matches!(usual_role(command), Role::Draw | Role::Clear(None, _) | Role::Blit) => Step::Render,
        _ => return None,
    })
}

impl Observer for Needs {
    fn start(context: &Context) -> Option<Self> {
        let settings = report::settings();
        if !context.is_checked() || !(settings.measures_needs || settings.profile.is_some()) {
            return None;
        }
        let survey = settings.measures_needs.then(|| Survey::of(&context.device));
        let needs = Self { has_new_target: Cell::new(true), survey, widened: Cell::default() };
        context.request.as_ref().inspect(|request| needs.weigh_request(context, request));
        Some(needs)
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        self.survey.is_some() || step(command).is_some()
    }

    fn before(&self, context: &Context, call: Call, typed: &dyn Typed) -> Option<Violation> {
        let survey = self.survey.as_ref().filter(|survey| !survey.is_guarded(call))?;
        survey.note_command(&context.device, call);
        let verdict = |device: &Device| match typed.rules().check(&Live::on_trial(context, device)) {
            Err(Stop::Violation(violation)) => Some(violation),
            _ => None,
        };
        let is_tried = typed.rules().has_rules() && !context.has_mode() && !call.command.allowed_in_primitive();
        let widen = || survey.weakest.borrow().widened(&context.device, &|| with_its_enums(call), &verdict);
        self.widened.set(is_tried.then(widen).flatten());
        None
    }

    fn within_primitive(&self, context: &Context, call: Call) {
        self.survey.as_ref().inspect(|survey| survey.note_command(&context.device, call));
    }

    /// The result becomes what the profile's device would give.
    fn after(&self, context: &Context, call: Call, _: &dyn Typed, completion: &mut Completion) {
        if completion.has_failed || !context.is_checked() || call.command.allowed_in_primitive() {
            return;
        }
        let weigher = Weigher { context, survey: self.survey.as_ref(), call };
        if let Some(survey) = weigher.survey.filter(|survey| !survey.is_guarded(call)) {
            if let Some((wider, needs)) = self.widened.take() {
                survey.weakest.replace(wider);
                needs.into_iter().for_each(|need| weigher.note(need));
            }
            weigher.enums(survey);
            survey.has_checked.update(|had| had || guard::is_check(call));
        }
        match step(call.command) {
            Some(Step::Set) => weigher.limits(Need::of_arguments(call.command, call.words), None),
            Some(Step::ChangeTarget) => self.has_new_target.set(true),
            _ if context.has_mode() => {}
            Some(Step::Compile) => {
                let text = context.inspect(|| context.driver.source(call.argument(0))).flatten();
                weigher.shader(&text.unwrap_or_default(), ObjectKind::Shader.named(call.argument(0)));
            }
            Some(Step::Link) => weigher.program(call.argument(0), false),
            Some(Step::CompileAndLink) => weigher.program(completion.result as u32, true),
            Some(Step::CheckStatus) if completion.result as u32 == GL_FRAMEBUFFER_COMPLETE => {
                completion.result = weigher.status().into()
            }
            Some(Step::Render) if self.has_new_target.take() => weigher.target(),
            _ => {}
        }
    }
}

impl Needs {
    fn weigh_request(&self, context: &Context, Request { version, function, site }: &Request) {
        let api = context.device.api;
        let need = Need::of_context(api, *version);
        if let Some(profile) = &context.profile
            && let Some(offered) = profile.simulation.section.shortfall(api, &need)
        {
            let too_new = TooNew { wanted: api.describe(*version), profile: profile.simulation.name.clone(), offered };
            report::raise(&too_new.into(), &Occasion::without_arguments(function, site.clone()), Details::default);
        }
        if let Some(survey) = &self.survey {
            survey.note(need, function, site);
        }
    }
}

/// Such as "glTexImage2D(GL_TEXTURE_2D, GL_R8, GL_RED, GL_FLOAT)".
fn with_its_enums(Call { command, words, .. }: Call) -> String {
    let values = Arguments::decode(command, words, false, |_| None).values;
    let enums: Vec<_> =
        values.values().filter_map(|value| value.as_str()).filter(|value| value.starts_with("GL_")).collect();
    if enums.is_empty() { command.name().into() } else { format!("{}({})", command.name(), enums.join(", ")) }
}
