//! What the colours of a draw's fragments say about why it left no mark.

use super::causes::{BlendedAway, SameColour, Transparent, WriteMasks};
use super::role::Setter;
use super::state::Loss;
use crate::gl::enums::*;
use crate::gl::{Encoding, Enum, Pixels};
use crate::text::{Extremes, numbers};
use std::ops::Range;

/// What a scratch image is cleared to. Each component is exact in eight bits.
pub const UNTOUCHED: [f32; 4] = [51.0 / 255.0, 17.0 / 255.0, 119.0 / 255.0, 221.0 / 255.0];

/// A draw made once more to a scratch image, with no blending, no masks and no depth or stencil buffer.
pub struct Fragments(pub Pixels);

/// How fragments reach the first draw buffer.
pub struct Output {
    pub mask: [bool; 4],
    /// The factors of the source's colour and the destination's, if blending is on.
    pub blend: Option<[u32; 2]>,
    /// The buffer holds values from 0 to 1.
    pub is_clamped: bool,
    /// What it was last cleared to, if that is known.
    pub background: Option<[f32; 4]>,
}

fn is_near(a: f32, b: f32) -> bool {
    (a - b).abs() <= 1.0 / 255.0
}

impl Fragments {
    fn covered(&self) -> impl Iterator<Item = usize> + Clone {
        let is_untouched = |index| self.0.get(index).iter().zip(UNTOUCHED).all(|(a, b)| (a - b).abs() < 1e-3);
        (0..self.0.area.pixels()).filter(move |&index| !is_untouched(index))
    }

    pub fn is_empty(&self) -> bool {
        self.covered().next().is_none()
    }

    /// Whether there is nothing but black, or with `is_blended` nothing but what is transparent.
    pub fn is_blank(&self, is_blended: bool) -> bool {
        let lacks = |components: Range<usize>| {
            // What is not a number is stored as zero.
            self.covered()
                .all(|index| self.0.get(index)[components.clone()].iter().all(|value| value.max(0.0) < 0.5 / 255.0))
        };
        if is_blended { lacks(3..4) || lacks(0..3) && self.is_opaque() } else { lacks(0..3) }
    }

    /// Black that is partly transparent is a shadow.
    fn is_opaque(&self) -> bool {
        self.covered().all(|index| self.0.get(index)[3] >= 1.0)
    }

    /// Whether more than a few of the covered pixels differ. Surfaces that touch differ in some, whatever the order.
    pub fn differs_from(&self, other: &Self) -> bool {
        let changed = self.covered().filter(|&index| self.0.get(index) != other.0.get(index));
        changed.count() * 20 > self.covered().count()
    }

    /// Whether any pixel that the draw covers is in `later` as it was in `earlier`.
    pub fn survive(&self, earlier: &Pixels, later: &Pixels) -> bool {
        self.covered().any(|index| earlier.get(index) == later.get(index))
    }

    /// For a draw whose fragments passed every test, and left `stored` as it was. `None` where that may be meant.
    pub fn loss(&self, stored: &Pixels, output: &Output) -> Option<Loss> {
        if !matches!(stored.encoding, Encoding::Bytes | Encoding::Floats | Encoding::Fractions) {
            return None;
        }
        let first = self.covered().next()?;
        let drawn =
            |index| self.0.get(index).map(|value| if output.is_clamped { value.clamp(0.0, 1.0) } else { value });
        let is_kept = |component: usize| {
            self.covered().all(|index| is_near(drawn(index)[component], stored.get(index)[component]))
        };
        let shown = |colour: [f32; 4]| format!("({})", numbers(&colour, ", "));
        let has_no_alpha = self.covered().all(|index| drawn(index)[3].abs() < 0.5 / 255.0);

        if let Some(factors @ [source, _]) = output.blend {
            let name = |factor| {
                if factor <= GL_ONE { ["GL_ZERO", "GL_ONE"][factor as usize].into() } else { Enum(factor).to_string() }
            };
            let factors = factors.map(name).join(" and ");
            let blended = |loss: Loss| loss.enabled_by(GL_BLEND).set_by(Setter::BlendFunction, "the blend function");
            let has_no_colour =
                || self.covered().all(|index| drawn(index)[..3].iter().all(|&value| is_near(value, 0.0)));
            // With premultiplied alpha, what is transparent has no colour either.
            if has_no_alpha
                && (source == GL_SRC_ALPHA
                    || (output.blend == Some([GL_ONE, GL_ONE_MINUS_SRC_ALPHA]) && has_no_colour()))
            {
                return Some(blended(Loss::new(Transparent { factors })));
            }
            if output.mask[..3] == [true; 3] && !(0..3).all(is_kept) {
                // A light that reaches nothing adds nothing, and a faint layer rounds to nothing.
                let is_meant = source != GL_ZERO;
                return Some(
                    blended(Loss::new(BlendedAway { colour: shown(drawn(first)), factors })).weak_if(is_meant),
                );
            }
        }
        let lost: Vec<_> = (0..3).filter(|&component| !is_kept(component)).collect();
        if !lost.is_empty() {
            let problem = format!(
                "the colour {} differs only in components that glColorMask has switched off",
                shown(drawn(first))
            );
            let loss = Loss::new(WriteMasks { problem }).set_by(Setter::ColorMask, "the colour mask");
            // A pass for the alpha alone may find it as it should be.
            return lost.iter().all(|&component| !output.mask[component]).then(|| loss.weak_if(output.mask[3]));
        }

        // Drawing the same picture twice wastes time, but hides nothing.
        let colour = stored.get(first);
        let is_plain =
            |wanted: [f32; 4]| self.covered().all(|index| (0..3).all(|c| is_near(stored.get(index)[c], wanted[c])));
        let is_black = is_plain([0.0; 4]);
        if !is_black && !output.background.is_some_and(is_plain) {
            return None;
        }
        let raw = self.0.get(first);
        let clamped = match raw[..3] == drawn(first)[..3] {
            true => String::new(),
            false => format!(
                "; the fragment's colour, {}, is clamped to that, since the buffer holds only 0 to 1",
                shown(raw)
            ),
        };
        Some(Loss::new(SameColour { colour: shown(colour), clamped }).weak_if(!is_black))
    }
}

/// What a buffer holds where the draw lands, or else in all that it could reach.
pub fn stored_values(stored: &Pixels, fragments: Option<&Fragments>) -> Option<Extremes> {
    match fragments {
        Some(fragments) => Extremes::of(fragments.covered().map(|index| stored.get(index)[0])),
        None => Extremes::of((0..stored.area.pixels()).map(|index| stored.get(index)[0])),
    }
}

/// The end of a message about a test.
pub fn against(stored: Option<Extremes>) -> String {
    stored.map(|stored| format!(", against a stored value of {stored}")).unwrap_or_default()
}
