//! Putting what an inquiry has found into words.

use super::inquiry::{Effect, Evidence, Found};
use super::target::{Destination, Target};
use super::values::Value;
use crate::gl::Stage;
use crate::picture::ShaderText;
use crate::rules::Violation;
use crate::rules::frame::fit::SrgbTwice;
use crate::rules::program::compiler_log::lines_around;
use crate::text::counted;
use glvet_glsl::Position;
use glvet_glsl::instrument::{Class, Fault, Identity, Instrumented, Limit, Role, Sink, Site, Source};

rules! {
    "shader-value" for "gl*Draw*", "glBegin", "glRect*", "glDispatchCompute*";

    Undefined { place: String, text: String, problem: &'static str } => "undefined", Warning GL_NO_ERROR, "", Thorough;
        says "{place}, `{text}` {problem}";
        why "GLSL gives such an operation no defined result. Most drivers make NaN of it, which spreads to all that is \
             computed from it and shows as black. Others give some number, so the bug comes and goes with the GPU.";
        fix "keep the operands within the operation's domain";

    Infinite { place: String, text: String, problem: &'static str } => "infinite", Warning GL_NO_ERROR, "", Thorough;
        says "{place}, `{text}` {problem}";
        why "An infinity becomes NaN when it is multiplied by zero, or meets another in a difference or a quotient.";
        fix "keep the operands from zero, and the result within bounds";

    Overflow { place: String, text: String, target: String, limit: f32 } => "overflow", Warning GL_NO_ERROR, "", Thorough;
        says "{place}, `{text}` overflows {target}, which holds at most {limit}";
        why "A float that is too large for its target becomes infinity, and a later pass makes NaN of that. An integer \
             that is too large has no defined result.";
        fix "limit the value with min(), or give the target a wider format";

    BadInput { place: String, text: String } => "bad-input", Warning GL_NO_ERROR, "", Thorough;
        says "{place}, `{text}` is NaN or infinite as it comes in";
        why "This shader only hands the value on. It was made by the program, or by an earlier pass.";
        fix "look at what wrote it";

    NotANumber { place: String, text: String } => "not-a-number", Warning GL_NO_ERROR, "", Thorough;
        says "{place}, `{text}` is NaN, and none of the operations that glvet checks has made it";
        why "A sum or a product can overflow, and NaN can be a constant, or come from a cast of bits.";
        fix "print values along the way with debugPrintfEXT";

    Index { place: String, text: String } => "index", Warning GL_NO_ERROR, "6.4", Thorough;
        says "{place}, the index in `{text}` is outside the array";
        why "Such a read gives any value. Such a write may be dropped, change other memory, or reset the GPU.";
        fix "compare the index with the length first";

    Texel { place: String, text: String, problem: &'static str } => "texel", Warning GL_NO_ERROR, "11.1.3.2", Thorough;
        says "{place}, `{text}` {problem}";
        why "These functions do not wrap or clamp. A fetch outside gives any value, a load gives zero, and a store is lost.";
        fix "clamp the coordinates to the size of the level, less one";

    Unset { place: String, text: String, problem: &'static str } => "unset", Warning GL_NO_ERROR, "", Thorough;
        says "{place}, `{text}` {problem}";
        why "Some drivers start a variable at zero. On others it has what was left in a register, which shows as noise.";
        fix "give it a value where it is declared";

    UnwrittenOutput { place: String, text: String, problem: &'static str } => "unwritten-output", Warning GL_NO_ERROR, "15.2.3", Thorough;
        says "{place}, `{text}` {problem}";
        why "What an invocation does not write has no defined value, and is used all the same.";
        fix "write all of it on every path";

    Precision { place: String, text: String, problem: &'static str } => "precision", Warning GL_NO_ERROR, "", Thorough;
        says "{place}, `{text}` {problem}";
        why "Desktop drivers mostly compute all in 32 bits, and phones compute mediump in 16. In a fragment shader, an \
             int is mediump unless it is declared otherwise.";
        fix "declare it highp";
}

/// Each stage with the copy's name for it.
pub fn role_of(stage: Stage) -> Role {
    const ROLES: [Role; 6] =
        [Role::Vertex, Role::Control, Role::Evaluation, Role::Geometry, Role::Fragment, Role::Compute];
    ROLES[Stage::ALL.iter().position(|own| *own == stage).unwrap_or(0)]
}

pub fn stage_of(role: Role) -> Stage {
    Stage::ALL[role as usize]
}

/// What the layer knows of a finding's surroundings.
pub struct Scene<'s> {
    pub stage: &'s Instrumented,
    pub target: &'s Target,
    /// The text that the site is in, which may be an included one.
    pub text: &'s str,
    /// The file that has that text, with the site's line there.
    pub file: Option<(String, u32)>,
    /// Accesses outside a buffer or an image are harmless.
    pub is_robust: bool,
}

/// Such as "pixel (3, 5)".
pub fn invocation(identity: &Identity, [x, y, z, w]: [f32; 4]) -> String {
    match identity {
        Identity::Pixel => format!("pixel ({}, {})", x.floor(), y.floor()),
        Identity::Vertex if y > 0.0 => format!("vertex {x} of instance {y}"),
        Identity::Vertex => format!("vertex {x}"),
        Identity::Input(input) => {
            format!("the vertex whose {} is {}", input.text, Value::floats(&[x, y, z, w][..input.numbers.rows.into()]))
        }
        Identity::Primitive => format!("primitive {x}"),
        Identity::Invocation => format!("invocation ({x}, {y}, {z})"),
    }
}

impl Found<'_> {
    /// `None` for what is most likely meant, such as an infinity that is written as a constant.
    pub fn violation(&self, scene: &Scene) -> Option<Violation> {
        let (site, stage, Position { file, line, column }) = (self.site, stage_of(self.role), self.site.position);
        let included = (file as usize).checked_sub(1).map(|file| &scene.stage.includes[site.shader][file]);
        let place =
            format!("in line {line} of {}the {stage}", included.map(|path| format!("{path} in ")).unwrap_or_default());
        let violation = self.broken_rule(place, scene)?;
        let violation = if site.fix.is_empty() { violation } else { violation.with_help(site.fix) };
        let file = scene.file.as_ref().map(|(path, line)| format!("that is {path}:{line}"));
        let others = self
            .others
            .iter()
            .map(|other| format!("the same holds for `{}` in line {}", other.text, other.position.line));
        // Many programs may be made from one text, in which the line has different numbers.
        let mistake = (violation.rule().id, &site.text, scene.text.lines().nth(line as usize - 1).map(str::trim));
        let notes = lines_around(scene.text, line, column)
            .into_iter()
            .chain(file)
            .chain(self.evidence_in_words(scene))
            .chain(others);
        let shader = ShaderText::new(format!("The {stage}"), scene.text, Some(line));
        Some(
            violation
                .maybe_if(self.may_be_meant(scene))
                .with_notes(notes)
                .showing(shader)
                .due_to(mistake)
                .told_apart_by(mistake),
        )
    }

    fn broken_rule(&self, place: String, scene: &Scene) -> Option<Violation> {
        let (text, problem) = (self.site.text.clone(), self.site.problem);
        Some(match self.site.fault {
            Fault::Undefined => Undefined { place, text, problem }.into(),
            Fault::Infinite => Infinite { place, text, problem }.into(),
            Fault::TooLarge => Precision { place, text, problem }.into(),
            Fault::Index => Index { place, text }.into(),
            Fault::Texel => Texel { place, text, problem }.into(),
            Fault::Input => BadInput { place, text }.into(),
            Fault::Unset => Unset { place, text, problem }.into(),
            Fault::UnwrittenOutput => UnwrittenOutput { place, text, problem }.into(),
            Fault::Encoding => SrgbTwice { place, text }.into(),
            Fault::Output(_) if self.effect == Effect::BeyondLimit => {
                let target = self.destination(scene).map_or("its image", |own| &own.name).into();
                Overflow { place, text, target, limit: self.passed_limit(scene)? }.into()
            }
            // Elsewhere, NaN may be a marker, or the bits of an integer.
            Fault::Output(_) if self.effect == Effect::Plain && self.is_clamped(scene) => {
                NotANumber { place, text }.into()
            }
            Fault::Output(_) | Fault::Print | Fault::Lookup => return None,
        })
    }

    fn may_be_meant(&self, scene: &Scene) -> bool {
        let (site, blends, is_clamped) = (self.site, scene.target.blends, self.is_clamped(scene));
        let colour =
            self.destination(scene).filter(|_| !blends).and(self.evidence.bad_output).map(|(_, colour)| colour);
        // A colour that is divided by an alpha of zero comes out as the black that was wanted.
        let is_unseen = colour
            .is_some_and(|colour| colour[..3].iter().all(|own| own.is_finite()) || (is_clamped && colour[3] == 0.0));
        // A mesh without normals is black all over, whatever drops the NaN.
        let blanks_all = self.is_everywhere && site.text.starts_with("normalize");
        match site.fault {
            // All bits set is a common way to say "none".
            Fault::Output(_) => is_clamped || self.destination(scene).is_some_and(|own| own.is_integer),
            _ if site.is_tolerated || is_unseen || (self.evidence.changes_only_alpha && !blends) => true,
            Fault::Index | Fault::Texel => scene.is_robust,
            // NaN marks the gaps in a plot, and missing data in a table.
            Fault::Input if self.effect == Effect::Plain => match site.source {
                Some(Source::Uniform) => false,
                Some(Source::Attribute(_)) => self.evidence.bad_output.is_some(),
                _ => !is_clamped,
            },
            _ => self.effect != Effect::Plain && !blanks_all,
        }
    }

    fn bad_output<'s>(&self, scene: &Scene<'s>) -> Option<&'s Site> {
        scene.stage.sites_of(Class::Output).get(self.evidence.bad_output?.0)
    }

    fn destination<'s>(&self, scene: &Scene<'s>) -> Option<&'s Destination> {
        let Fault::Output(Sink::Colour(index)) = self.bad_output(scene)?.fault else { return None };
        scene.target.destinations.get(index)?.as_ref()
    }

    fn is_clamped(&self, scene: &Scene) -> bool {
        self.destination(scene).is_some_and(|own| own.limits[0] == Limit::Fraction)
    }

    /// `None` for a value that is infinite already.
    fn passed_limit(&self, scene: &Scene) -> Option<f32> {
        // Of an image, only the formats of half floats are checked.
        let limits = match self.site.fault {
            Fault::Output(Sink::Memory) => [Limit::Magnitude(65504.0); 4],
            _ => self.destination(scene)?.limits,
        };
        let value = self
            .evidence
            .bad_output
            .map(|(_, value)| value)
            .filter(|value| !value.iter().any(|own| own.is_infinite()))?;
        limits.into_iter().zip(value).find_map(|(limit, own)| match limit {
            Limit::Magnitude(most) if own.abs() > most => Some(most),
            _ => None,
        })
    }

    fn evidence_in_words(&self, scene: &Scene) -> Vec<String> {
        let Evidence { count, identity, operands, bad_output, .. } = &self.evidence;
        let Some(identity) = identity.map(|word| invocation(&scene.stage.identity, word)) else { return Vec::new() };
        let named = self.site.operands.iter().zip(operands).filter(|(operand, _)| !operand.text.is_empty());
        let mut values: Vec<_> =
            named.filter_map(|(operand, value)| Some(format!("{} is {}", operand.text, value.as_ref()?))).collect();
        values.dedup();
        if let Some(((_, value), output)) =
            bad_output.zip(self.bad_output(scene)).filter(|_| self.effect != Effect::Dropped)
        {
            values.push(format!("{} becomes {}", output.text, Value::floats(&value)));
        }
        let hit = match scene.stage.identity {
            Identity::Pixel => counted(*count, "pixel"),
            Identity::Vertex | Identity::Input(_) => {
                format!("{count} {}", if *count == 1 { "vertex" } else { "vertices" })
            }
            Identity::Primitive | Identity::Invocation => counted(*count, "invocation"),
        };
        let mut notes = vec![format!(
            "it happens for {hit} of this call{}{identity}",
            if *count == 1 { ": " } else { ", such as " }
        )];
        notes.extend((!values.is_empty()).then(|| format!("there, {}", values.join("; "))));
        notes.extend((self.effect == Effect::Dropped).then(|| {
            "on its way, the NaN meets a min, max, clamp or smoothstep; most GPUs drop it there, but none has to".into()
        }));
        notes
    }
}
