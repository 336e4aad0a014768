//! Indices, texels and stores.

use super::site::{Class, Detail, Fault, Operand, Role, Sink};
use super::writer::{Charge, Writer};
use crate::built_in;
use crate::executable::Executable;
use crate::syntax::{ExpressionId, Kind, Name, VariableId};
use crate::types::{Base, Numbers, Scalar};
use crate::usage::Reach;
use std::ops::Range;

impl Writer<'_> {
    /// Gives the selection whose value is to be replaced if the index was outside.
    pub fn check_index(&mut self, id: ExpressionId, array: ExpressionId, index: ExpressionId) -> Option<ExpressionId> {
        const MAX_SELECTIONS: usize = 16;
        let (operand, length) = (self.operand(index)?, self.length_of(array, index)?);
        let whole =
            std::iter::successors(Some(id), |&inner| self.selection_around(inner)).take(MAX_SELECTIONS).last()?;
        let is_doubt = self.inference.numbers(whole).is_some() && self.executable.analysis.only_reads(self.tree, whole);
        let class = if is_doubt { Class::Doubt } else { Class::Certain };
        let fix = "compare the index with the length first, or give the array more elements";
        let charge = Charge { class, fault: Fault::Index, is_tolerated: false, problem: "is outside the array", fix };
        let parameters = [operand.numbers.to_string(), "int".into()];
        let operands = [operand, Operand { text: "the number of elements".into(), numbers: Scalar::Int.vector(1) }];
        let site =
            self.site(charge, self.tree[index].tokens.start, self.edits.excerpt(&self.tree[id].tokens), &operands)?.id;
        let (hit, doubt) = (self.hit(site, &operands), outside_if(is_doubt, site));
        let body = format!("if (int(a0) >= 0 && int(a0) < a1) return int(a0);\n{hit}\n{doubt}return 0;");
        let helper = self.helper("int", &parameters, &body);
        self.edits.wrap(&self.tree[index].tokens, &format!("{helper}(("), &format!("), {length})"));
        is_doubt.then_some(whole)
    }

    /// GLSL for the number of elements. `None` if it is not known, or the compiler has checked the index.
    fn length_of(&mut self, array: ExpressionId, index: ExpressionId) -> Option<String> {
        let (tree, inferred) = (self.tree, &self.inference[array]);
        let has = |word| inferred.root.is_some_and(|root| tree.qualifies(root, word));
        // Its outputs must be indexed by the very name gl_InvocationID.
        (self.options.role != Role::Control || !has("out")).then_some(())?;
        let Some(length) = inferred.of_type.as_ref()?.length() else {
            return (has("buffer") && !inferred.has_effects)
                .then(|| format!("int({}.length())", self.edits.text(tree[array].tokens.clone())));
        };
        self.inference[index].varies.then_some(())?;
        let member = match tree[array].kind {
            Kind::Member(instance, member) if matches!(tree[instance].kind, Kind::Variable(_)) => Some(member),
            Kind::Variable(member) => Some(member),
            _ => None,
        };
        let member =
            member.filter(|&member| !tree[member].of_type.lengths.is_empty() && (has("uniform") || has("buffer")));
        let Some(room) =
            member.and_then(|member| Some((tree.block_of(member)?.0.name.clone(), tree[member].name.clone())))
        else {
            return Some(length.to_string());
        };
        let place = self.rooms.iter().position(|own| *own == room).unwrap_or(self.rooms.len());
        self.rooms.extend((place == self.rooms.len()).then_some(room));
        Some(format!("glvet_least@({length}.0, {}[{place}].x)", self.rooms_uniform()))
    }

    pub fn rooms_uniform(&self) -> String {
        format!("glvet_rooms{}", self.options.role as u8)
    }

    pub fn replace_if_outside(&mut self, id: ExpressionId, numbers: Numbers) {
        let other = numbers.filled("glvet_asked.w");
        let body = format!("{numbers} r = glvet_is_outside ? {other} : a0;\nglvet_is_outside = false;\nreturn r;");
        let helper = self.helper(&numbers.to_string(), &[numbers.to_string()], &body);
        self.pass_through(&self.tree[id].tokens, &helper);
    }

    pub fn check_fetch(&mut self, id: ExpressionId, name: &str, arguments: &[ExpressionId]) -> Option<()> {
        let (&[texels, place, ref rest @ ..], result) = (arguments, self.inference.numbers(id)?) else { return None };
        let opaque = self.inference[texels].of_type.as_ref()?.other()?;
        let has_levels = !["Rect", "Buffer", "MS"].iter().any(|kind| opaque.contains(kind));
        let (size, offset) = match name {
            "imageLoad" => (self.size_of("imageSize", texels, None)?, None),
            "texelFetch" | "texelFetchOffset" => {
                let level = rest.first().copied().filter(|_| has_levels);
                (self.size_of("textureSize", texels, level)?, rest.last().filter(|_| name == "texelFetchOffset"))
            }
            _ => return None,
        };
        let numbers = self.inference.numbers(place)?;
        let offset = match offset {
            Some(&offset) if self.inference.numbers(offset) != Some(numbers) => return None,
            Some(&offset) => self.edits.text(self.tree[offset].tokens.clone()),
            None => numbers.filled("0"),
        };
        let fix = "clamp the coordinates to the size of the level, less one";
        // A load outside an image is defined to give zero.
        let charge = Charge {
            class: Class::Doubt,
            fault: Fault::Texel,
            is_tolerated: name == "imageLoad",
            problem: "reads outside the image",
            fix,
        };
        let test = self.test_texel(id, place, charge, "")?;
        let helper = self.helper(
            &numbers.to_string(),
            &vec![numbers.to_string(); 3],
            &format!("a0 += a2;\n{test}\nreturn a0 - a2;"),
        );
        self.edits.wrap(&self.tree[place].tokens, &format!("{helper}(("), &format!("), {size}, {offset})"));
        self.replace_if_outside(id, result);
        Some(())
    }

    /// All reads through one sampler share a site. `sampler` is `None` for a function's parameter.
    pub fn note_lookup(&mut self, id: ExpressionId, sampler: Option<Name>) -> Option<()> {
        const LOOKUP: Charge =
            Charge { class: Class::Lookup, fault: Fault::Lookup, is_tolerated: false, problem: "", fix: "" };
        let (name, &[texels, place, ..]) = self.tree.call(&self.tree[id])? else { return None };
        let (opaque, numbers) = (self.inference[texels].of_type.as_ref()?.other()?, self.inference.numbers(place)?);
        (self.options.detail == Detail::Traces && opaque.ends_with("sampler2D") && numbers.count() == 2)
            .then_some(())?;
        let (size, coordinates) = match name.starts_with("texelFetch") && !self.inference[texels].has_effects {
            true => (
                format!("vec2(textureSize({}, 0))", self.edits.text(self.tree[texels].tokens.clone())),
                "(vec2(a0) + 0.5) / a1",
            ),
            false => ("vec2(1.0)".into(), "vec2(a0)"),
        };
        let text = sampler.as_deref().unwrap_or_default();
        let known = self
            .sites
            .get(&Class::Lookup)
            .and_then(|sites| sites.iter().find(|site| site.text == text))
            .map(|site| site.id);
        let site = known.or_else(|| Some(self.site(LOOKUP, self.tree[id].tokens.start, text.into(), &[])?.id))?;
        let body = format!(
            "if (glvet_is_watched@({site}.0)) {{ glvet_hits += 1.0; glvet_operand += vec4({coordinates}, 0.0, 1.0); }}\nreturn a0;"
        );
        let helper = self.helper(&numbers.to_string(), &[numbers.to_string(), "vec2".into()], &body);
        self.edits.wrap(&self.tree[place].tokens, &format!("{helper}(("), &format!("), {size})"));
        Some(())
    }

    /// The copy stores nothing, so the program's images need no copies.
    pub fn replace_image_store(&mut self, id: ExpressionId, arguments: &[ExpressionId]) -> Option<()> {
        let (&[image, place, .., value], tree) = (arguments, self.tree) else { return None };
        let (size, numbers) = (self.size_of("imageSize", image, None)?, self.inference.numbers(place)?);
        let fix = "return early where the invocation is past the image's size";
        // Such a store is defined to do nothing, and many shaders rely on that.
        let charge = Charge {
            class: Class::Certain,
            fault: Fault::Texel,
            is_tolerated: true,
            problem: "stores outside the image",
            fix,
        };
        let limits = self.inference[image].root.map_or("3.4e38, vec3(0.0)", |root| {
            image_limits(tree[root].qualifiers.layout.iter().map(|(name, _)| &**name))
        });
        let mut parameters = vec![numbers.to_string(); 2];
        parameters.extend((arguments.len() == 4).then(|| "int".into()));
        parameters.push(self.inference.numbers(value)?.to_string());
        let site = self.output_site(Sink::Memory, &tree[image].tokens);
        let store = format!("glvet_output@(vec4(a{}), vec4({limits}), {site});", parameters.len() - 1);
        let test = self.test_texel(id, place, charge, &store)?;
        let helper = self.helper("void", &parameters, &test);
        self.edits.replace(tree[id].tokens.start, &helper);
        self.edits.remove(tree[id].tokens.start + 2..self.operator_after(image) + 1);
        self.edits.append(self.operator_after(place), &format!(" {size},"));
        Some(())
    }

    /// GLSL for the size, with as many numbers as a texel's place has.
    fn size_of(&self, function: &str, texels: ExpressionId, level: Option<ExpressionId>) -> Option<String> {
        let arguments: Vec<_> = [texels].into_iter().chain(level).collect();
        arguments.iter().all(|&id| !self.inference[id].has_effects).then_some(())?;
        let texts: Vec<_> = arguments.iter().map(|&id| self.edits.text(self.tree[id].tokens.clone())).collect();
        let (opaque, size) =
            (self.inference[texels].of_type.as_ref()?.other()?, format!("{function}({})", texts.join(", ")));
        Some(match (opaque.contains("Cube"), built_in::dimensions(opaque)) {
            (true, 2) => format!("ivec3({size}, 6)"),
            (true, _) => format!("{size} * ivec3(1, 1, 6)"),
            _ => size,
        })
    }

    /// A statement that tests the place in `a0` against the size in `a1`, and does `inside` if it is within.
    fn test_texel(&mut self, id: ExpressionId, place: ExpressionId, charge: Charge, inside: &str) -> Option<String> {
        let (numbers, tokens) = (self.inference.numbers(place)?, &self.tree[id].tokens);
        let operands = ["the texel", "the size"].map(|text| Operand { text: text.into(), numbers });
        let site = self.site(charge, tokens.start, self.edits.excerpt(tokens), &operands)?.id;
        let tests: Vec<_> =
            numbers.selectors().iter().map(|own| format!("a0{own} < 0 || a0{own} >= a1{own}")).collect();
        let (hit, doubt) = (self.hit(site, &operands), outside_if(charge.class == Class::Doubt, site));
        Some(format!("if ({}) {{ {hit}\n{doubt}}} else {{ {inside} }}", tests.join(" || ")))
    }

    /// What goes to a buffer is an output.
    pub fn check_store(&mut self, target: ExpressionId, value: &Range<usize>) -> Option<()> {
        let of_type = self.inference[target].of_type.clone().filter(|own| own.lengths.is_empty())?;
        let name = match &of_type.base {
            Base::Numbers(numbers) => numbers.to_string(),
            Base::Structure(id) if !self.tree[*id].name.is_empty() => self.tree[*id].name.to_string(),
            _ => return None,
        };
        let site = self.output_site(Sink::Memory, &self.tree[target].tokens);
        let output = |path: &str, numbers: Numbers| {
            let (column, columns) = (numbers.scalar.vector(numbers.rows), 0..numbers.columns);
            let paths =
                columns.map(|index| if numbers.columns == 1 { path.into() } else { format!("{path}[{index}]") });
            paths.map(|path| format!("glvet_output@({}, vec4(3.4e38), {site});\n", column.widened(&path))).collect()
        };
        let body = self.for_each_part("a0", &of_type, &output) + "return a0;";
        let helper = self.helper(&name, std::slice::from_ref(&name), &body);
        self.pass_through(value, &helper);
        Some(())
    }
}

fn outside_if(is_doubt: bool, site: u32) -> String {
    if is_doubt {
        format!("glvet_is_outside = glvet_is_outside || glvet_is_watched@({site}.0);\n")
    } else {
        String::new()
    }
}

/// GLSL for the limits of the four components, from the format among the words of a `layout`.
fn image_limits<'w>(mut layout: impl Iterator<Item = &'w str>) -> &'static str {
    match layout.find(|word| word.starts_with('r') && word.contains(|c: char| c.is_ascii_digit())).unwrap_or("r32f") {
        "rgba16f" => "65504.0",
        "r11f_g11f_b10f" => "vec3(65024.0), 0.0",
        "rg16f" => "65504.0, 65504.0, 0.0, 0.0",
        "r16f" => "65504.0, vec3(0.0)",
        format if format.starts_with("rgb") => "3.4e38",
        format if format.starts_with("rg") => "3.4e38, 3.4e38, 0.0, 0.0",
        _ => "3.4e38, vec3(0.0)",
    }
}

/// Those that are not declared `readonly`, whether or not a store to them can be seen.
pub(super) fn written_blocks(executable: &Executable) -> Vec<Name> {
    let is_written =
        |members: &[VariableId]| members.iter().any(|&member| !executable.tree.qualifies(member, "readonly"));
    let blocks = executable
        .blocks()
        .filter(|(structure, block)| block.qualifiers.has("buffer") && is_written(&structure.members));
    blocks.map(|(structure, _)| structure.name.clone()).collect()
}

/// Changing an image in place, by a load and then a store, is common and is not meant here.
pub(super) fn may_load_own_stores(executable: &Executable) -> bool {
    let tree = &executable.tree;
    let mut stored = std::collections::HashSet::new();
    for expression in executable.reached_expressions() {
        let Some((name, [image, ..])) = tree.call(expression) else { continue };
        let Kind::Variable(image) = *tree.without_indices(*image) else { continue };
        let is_shared = tree[image].qualifiers.has("coherent") || tree[image].qualifiers.has("volatile");
        match &**name {
            "imageStore" => _ = stored.insert(image),
            "imageLoad" if stored.contains(&image) || (is_shared && executable.usage(image).writes > Reach::No) => {
                return true;
            }
            _ => {}
        }
    }
    false
}
