//! Which texel of an earlier step's image each pixel has read.

use super::journal::Journal;
use crate::context::Context;
use crate::driver::Scope;
use crate::facts::Live;
use crate::probe::checked::{Copy, Repeat, Run};
use crate::probe::trial;
use crate::state::objects::{Held, Map};
use crate::state::program::Program;
use glvet_core::gl::{Area, Command};
use glvet_core::recorded::Lookup;
use glvet_core::rules::empty_draw::DrawState;
use glvet_core::rules::empty_draw::colour::UNTOUCHED;
use glvet_core::rules::empty_draw::replica::Replica;
use glvet_core::rules::shader_value::inquiry::Runner;
use glvet_core::rules::shader_value::instrument::{Class, Detail, Wanted, Word};
use glvet_core::rules::shader_value::{Query, Role};
use std::cell::Cell;
use std::sync::Arc;

/// For each pixel of a draw's reach, the texture coordinates that it has used.
type Coordinates = Vec<Option<[f32; 2]>>;

#[derive(Default)]
pub struct Tracer {
    copies: Map<usize, (Vec<Held<Program>>, Option<Copy>)>,
}

impl Tracer {
    /// `sampled` has each image with the sampler or the unit that reads it.
    pub fn trace(
        &mut self,
        context: &Context,
        journal: &mut Journal,
        programs: &[Held<Program>],
        repeat: &Repeat,
        sampled: &[(String, usize)],
    ) -> Vec<Lookup> {
        let Some(state) = repeat.state.as_ref().filter(|state| state.reach().pixels() > 0) else { return Vec::new() };
        let (area, mut lookups) = (state.reach(), Vec::new());
        for (user, image) in sampled {
            let found = context.with_tools(|scope| match user.strip_prefix("unit ") {
                Some(unit) => of_fixed_functions(context, scope, state, unit, repeat.as_it_is),
                None => self.of_shader(context, scope, programs, repeat, user, sampled.len() == 1),
            });
            let (Some(coordinates), size) = (found, journal.frame.images[*image].area()) else { continue };
            // Just outside the image, the wrap mode is most likely one that clamps.
            let along = |value: f32, length: i32| {
                (((if (-0.1..1.1).contains(&value) { value } else { value.rem_euclid(1.0) }) * length as f32) as i32)
                    .clamp(0, length - 1)
            };
            let texel =
                |x, y| coordinates[area.place_of(x, y)?].map(|[s, t]| [along(s, size.width), along(t, size.height)]);
            lookups.push(Lookup::new(*image, area, &mut journal.frame.blobs, texel));
        }
        lookups
    }

    /// Of several reads, as in a blur, this gives the middle. A function's parameter can only be the sampler if it `is_alone`.
    fn of_shader(
        &mut self,
        context: &Context,
        scope: &Scope,
        programs: &[Held<Program>],
        repeat: &Repeat,
        sampler: &str,
        is_alone: bool,
    ) -> Option<Coordinates> {
        let key = programs.iter().fold(0, |key: usize, program| key.rotate_left(11) ^ Arc::as_ptr(program) as usize);
        let build = || (programs.to_vec(), Copy::build(context, scope, programs, Detail::Traces).ok());
        let (copy, runs) = (self.copies.entry(key).or_insert_with(build).1.as_ref()?, Cell::new(0));
        let sites = copy.stages.iter().find(|(role, _)| *role == Role::Fragment)?.1.sites_of(Class::Lookup);
        let site = sites
            .iter()
            .find(|site| site.text == sampler)
            .or(sites.iter().find(|site| is_alone && site.text.is_empty()))?;
        let query =
            Query { watched: site.id..site.id + 1, word: Word::Operands(0), ..Query::new(Role::Fragment, Wanted::Hit) };
        let answers = Run::start(context, scope, copy, programs, repeat, &runs)?.answers(&query)?;
        let mut coordinates = vec![None; repeat.state.as_ref()?.reach().pixels()];
        for (slot, [s, t, _, count]) in answers.slots {
            coordinates[slot as usize] = Some([s / count, t / count]);
        }
        Some(coordinates)
    }
}

fn of_fixed_functions(
    context: &Context,
    scope: &Scope,
    state: &DrawState,
    unit: &str,
    redraw: &dyn Fn(),
) -> Option<Coordinates> {
    let colour = format!("vec4(gl_TexCoord[{unit}].xy / gl_TexCoord[{unit}].w, 0.0, 1.0)");
    let shaders =
        Live::of(context).with_compiler(context.native(), |compiler| Replica::painting(&[], &colour, compiler));
    scope.use_program(scope.link(&shaders, &[], &[])?)?;
    let pixels = trial::fragments(scope, state, redraw)?.0;
    let one =
        |index| Some(pixels.get(index)).filter(|own| (own[3] - UNTOUCHED[3]).abs() > 0.01).map(|[s, t, ..]| [s, t]);
    Some((0..pixels.area.pixels()).map(one).collect())
}

/// `words` are the blit's arguments.
pub fn of_blit(journal: &mut Journal, command: Command, words: &[u64], source: usize, target: Area) -> Option<Lookup> {
    let first = command.parameters().iter().position(|parameter| parameter.is_named("srcX0"))?;
    let [left, bottom, right, top, x0, y0, x1, y1] =
        words.get(first..)?.first_chunk::<8>()?.map(|word| f64::from(word as i32));
    let area =
        Area::of([x0.min(x1), y0.min(y1), (x1 - x0).abs(), (y1 - y0).abs()].map(|own| own as i32)).within(target);
    let along = |pixel: i32, [from, to, start, end]: [f64; 4]| {
        (start + (f64::from(pixel) + 0.5 - from) * (end - start) / (to - from)).floor() as i32
    };
    let size = journal.frame.images[source].area();
    let texel = |x, y| {
        Some([along(x, [x0, x1, left, right]), along(y, [y0, y1, bottom, top])])
            .filter(|&[x, y]| size.place_of(x, y).is_some())
    };
    (area.pixels() > 0).then(|| Lookup::new(source, area, &mut journal.frame.blobs, texel))
}
