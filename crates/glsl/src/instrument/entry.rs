//! What a copy does as `main` starts and ends, and the whole text that it comes to.

use super::memory;
use super::outputs::{Colour, MAX_COLOURS, STAND_INS};
use super::query::{LOG_BLOCK, LOG_SLOTS, VERTEX_GRID};
use super::site::{Channel, Class, Detail, Identity, Instrumented, MAX_SITES, Operand, Role, Sink, ids};
use super::writer::Writer;
use crate::preprocess::Directives;
use crate::syntax::{Action, ExpressionId, FunctionId, Kind, Precision, Scope, Statement, VariableId};
use crate::types::{Scalar, ValueType};

impl Writer<'_> {
    pub fn finish(mut self) -> Result<Instrumented, String> {
        let (tree, main) = (self.tree, self.main());
        self.function = main;
        self.change_declarations();
        let position = self.position_check();
        tree.statements.iter().for_each(|statement| self.change_statement(statement, main, &position));
        let (identity, answer) = self.answer();
        let ending = if self.options.role == Role::Geometry { answer } else { position + &answer };
        let start = self.relaying() + &self.first_values;
        self.edits.append(tree[main].body, &start);
        self.edits.wrap(&(tree[main].tokens.end - 1..tree[main].tokens.end), "glvet_end(); ", "");
        for (function, helpers) in tree.functions.iter().zip(&self.helpers) {
            self.edits.wrap(&function.tokens, helpers, "");
        }
        let texts: Vec<_> = (0..tree.starts.len()).map(|shader| self.text(shader, &ending)).collect();
        if texts.iter().any(|text| text.contains(" imageStore ") || text.contains("\nimageStore ")) {
            return Err("glvet cannot follow one of its stores to an image".into());
        }
        let written_blocks = memory::written_blocks(self.executable);
        let has_token = |wanted| tree.tokens.iter().any(|token| token.is(wanted));
        Ok(Instrumented {
            texts,
            includes: self.executable.directives.iter().map(|directives| directives.includes.clone()).collect(),
            channel: self.options.channel,
            identity,
            outputs: self.colours().into_iter().map(|colour| colour.output).collect(),
            rooms_uniform: self.rooms_uniform(),
            has_rough_colours: self.executable.directives[0].version == 100,
            has_counters: has_token("atomic_uint"),
            has_effects: !written_blocks.is_empty() || has_token("atomic_uint") || has_token("imageStore"),
            written_blocks,
            rooms: self.rooms,
            sites: self.sites.into_values().flatten().collect(),
        })
    }

    /// All is computed in `highp`, and a fragment shader's outputs become plain variables.
    fn change_declarations(&mut self) {
        let tree = self.tree;
        for (index, token) in tree.tokens.iter().enumerate() {
            if self.is_es() && Precision::named(&token.text).is_some() {
                self.edits.replace(index, "highp");
            } else if let Some((_, stand_in)) = STAND_INS.iter().find(|(own, _)| token.is(own)) {
                self.edits.replace(index, stand_in);
            }
        }
        if self.options.role != Role::Fragment {
            return;
        }
        for (variable, id) in tree.variables.iter().zip((0..).map(VariableId)) {
            if self.is_output(id) && !variable.name.starts_with("gl_") {
                self.edits.remove(variable.qualifiers.tokens.clone());
            }
        }
        // With early tests, a fragment that stays silent would be counted.
        for early in tree
            .defaults
            .iter()
            .filter(|own| own.has_layout("early_fragment_tests") || own.has_layout("post_depth_coverage"))
        {
            self.edits.remove(early.tokens.start..early.tokens.end + 1);
        }
    }

    /// A statement that takes `gl_Position` for an output, where it is one.
    fn position_check(&mut self) -> String {
        let position =
            self.outputs().into_iter().find(|output| self.options.gives_position && output.name == "gl_Position");
        let site = position.map(|position| self.output_site(Sink::Position, &self.last_mention(&position)));
        site.map(|site| format!("glvet_output@(gl_Position, vec4(3.4e38), {site});\n")).unwrap_or_default()
    }

    fn change_statement(
        &mut self,
        Statement { action, tokens, function, .. }: &Statement,
        main: FunctionId,
        position: &str,
    ) {
        let emits =
            |&id: &ExpressionId| self.tree.call(&self.tree[id]).is_some_and(|(name, _)| **name == *"EmitVertex");
        match action {
            Action::Return if *function == main => self.edits.wrap(tokens, "{ glvet_end(); ", " }"),
            Action::Loop { body, is_counted: false } => self.edits.wrap(body, "{ if (glvet_is_stuck@()) break; ", " }"),
            // What it has printed must still get out.
            Action::Discard if self.sites.contains_key(&Class::Print) => {
                let is_printing = format!("glvet_is_watched@({}.0)", ids(Class::Print, Role::Fragment).start);
                self.edits.wrap(tokens, &format!("{{ if ({is_printing}) glvet_is_discarded = true; else "), " }");
            }
            Action::Evaluate(id) if emits(id) => self.edits.wrap(tokens, &format!("{{ {position} "), " }"),
            _ => {}
        }
    }

    /// Where a fragment shader's answer goes.
    fn report(&self) -> &'static str {
        let has_old_outputs = self.tree.tokens.iter().any(|token| STAND_INS.iter().any(|(own, _)| token.is(own)));
        if has_old_outputs || !self.is_from(130, 300) { "gl_FragColor" } else { "glvet_report" }
    }

    /// The start of a fragment shader, for when another stage is asked.
    fn relaying(&self) -> String {
        let is_other = format!("glvet_asked.x != {}.0", Role::Fragment as u8);
        match self.options.role {
            Role::Fragment if self.options.relays_points => {
                format!("if ({is_other}) {{ {} = glvet_answer; return; }}", self.report())
            }
            Role::Fragment => format!("if ({is_other}) discard;"),
            _ => String::new(),
        }
    }

    /// The last that an invocation does.
    fn answer(&mut self) -> (Identity, String) {
        let (identity, value, number) = self.identity();
        let is_asked = format!("glvet_asked.x == {}.0", self.options.role as u8);
        let answer = match self.options.channel {
            Channel::Mute => String::new(),
            Channel::Colour => self.answer_in_colour(),
            Channel::Points => format!(
                "glvet_answer = glvet_word@({value});
                if ({is_asked}) {{
                    float slot = mod({number}, {VERTEX_GRID}.0 * {VERTEX_GRID}.0);
                    vec2 cell = glvet_is_nan@(slot) ? vec2(0.0) : floor(vec2(mod(slot, {VERTEX_GRID}.0), slot / {VERTEX_GRID}.0));
                    gl_Position = vec4(glvet_answers@() ? (cell + 0.5) * 2.0 / {VERTEX_GRID}.0 - 1.0 : vec2(4.0), 0.5, 1.0);
                    {}
                }}",
                if self.is_es() { "gl_PointSize = 1.0;" } else { "" }
            ),
            // Of the invocations that share a slot, the first has it.
            Channel::Log(_) => format!(
                "if ({is_asked} && glvet_answers@()) {{
                    uint number = {number}, slot = number % {}u;
                    atomicAdd(glvet_totals[0], 1u);
                    atomicAdd(glvet_totals[1], uint(fract(dot(glvet_digest, vec4(0.137, 0.291, 0.473, 0.719))) * 65536.0));
                    if (atomicMin(glvet_owners[slot], number) >= number) glvet_words[slot] = glvet_word@({value});
                }}",
                LOG_SLOTS - 3
            ),
        };
        (identity, answer)
    }

    fn answer_in_colour(&mut self) -> String {
        let (colours, mut text) = (self.colours(), String::new());
        for (index, Colour { path, numbers, tokens, .. }) in colours.iter().enumerate() {
            let (mut value, site) = (numbers.widened(path), self.output_site(Sink::Colour(index), tokens));
            if *numbers == Scalar::Float.vector(4) {
                value = format!("glvet_switches.z > 0.0 && {path}.a <= 0.0 ? vec4(0.0) : {path}");
            }
            text += &format!("glvet_output@({value}, glvet_limits[{index}], {site});\n");
        }
        let (depth, site) = match self.outputs().iter().find(|output| output.name == "gl_FragDepth") {
            Some(depth) => ("gl_FragDepth", self.output_site(Sink::Depth, &self.last_mention(depth))),
            None => ("gl_FragCoord.z", format!("{MAX_SITES}.0")),
        };
        let own = colours.first().map_or("vec4(1.0)".into(), |first| first.numbers.widened(&first.path));
        text + &format!(
            "glvet_output@(vec4({depth}), vec4(-glvet_switches.w, vec3(0.0)), {site});
            if (!glvet_answers@()) discard;
            {} = glvet_asked.y == -5.0 ? {own} : glvet_word@(gl_FragCoord);",
            self.report()
        )
    }

    /// With GLSL for that word, and for a number that tells the invocation from most others.
    fn identity(&self) -> (Identity, String, String) {
        let primitive =
            |name: &str, rest: &str| (Identity::Primitive, format!("vec4({name})"), format!("uint({name}){rest}"));
        match self.options.role {
            Role::Fragment => (Identity::Pixel, String::new(), String::new()),
            Role::Compute => {
                let number =
                    "gl_GlobalInvocationID.x + (gl_GlobalInvocationID.y << 16) + (gl_GlobalInvocationID.z << 26)";
                (Identity::Invocation, "vec4(gl_GlobalInvocationID, 0.0)".into(), number.into())
            }
            Role::Control => primitive("gl_PrimitiveID", " * 32u + uint(gl_InvocationID)"),
            Role::Evaluation => primitive("gl_PrimitiveID", ""),
            Role::Geometry => primitive("gl_PrimitiveIDIn", ""),
            Role::Vertex if self.is_from(130, 300) => {
                let instance = if self.is_from(140, 300) { "gl_InstanceID" } else { "0" };
                let scalar = if self.options.channel == Channel::Points { "float" } else { "uint" };
                (
                    Identity::Vertex,
                    format!("vec4(gl_VertexID, {instance}, 0.0, 0.0)"),
                    format!("{scalar}(gl_VertexID + 1031 * {instance})"),
                )
            }
            Role::Vertex => {
                let input =
                    self.first_input().unwrap_or(Operand { text: "0.0".into(), numbers: Scalar::Float.vector(1) });
                let value = input.numbers.widened(&input.text);
                let number = format!("fract(dot({value}, vec4(12.9898, 78.233, 37.719, 4.581))) * 16384.0");
                (Identity::Input(input), value, number)
            }
        }
    }

    fn first_input(&self) -> Option<Operand> {
        let tree = self.tree;
        self.executable.reached_expressions().find_map(|expression| match &expression.kind {
            Kind::Name(name) if **name == *"gl_Vertex" || **name == *"ftransform" => {
                Some(Operand { text: "gl_Vertex".into(), numbers: Scalar::Float.vector(4) })
            }
            Kind::Variable(id) if tree[*id].scope == Scope::Global && tree[*id].qualifiers.has("attribute") => {
                let numbers =
                    ValueType::declared(&tree[*id].of_type).numbers().filter(|numbers| numbers.columns == 1)?;
                (tree.shader_at(expression.tokens.start) == self.shader())
                    .then(|| Operand { text: tree[*id].name.to_string(), numbers })
            }
            _ => None,
        })
    }

    fn text(&self, shader: usize, ending: &str) -> String {
        let (tree, directives) = (self.tree, &self.executable.directives[shader]);
        let mut text = head(directives, self.options.channel);
        text += &format!("#define GLVET_HAS_WORDS {}\n", u8::from(self.options.detail > Detail::Flags));
        text.extend(
            include_str!("runtime.glsl").lines().flat_map(|line| [line.split("//").next().unwrap_or_default(), "\n"]),
        );
        if !self.rooms.is_empty() {
            text += &format!("uniform vec4 {}[{}];\n", self.rooms_uniform(), self.rooms.len());
        }
        if self.options.role == Role::Fragment {
            text += &format!("vec4 glvet_colour;\nvec4 glvet_data[{MAX_COLOURS}];\n");
        }
        let has_main = shader == self.shader();
        text += if has_main { "void glvet_end();\n" } else { "" };
        if has_main {
            text += &self.channel_declarations(directives);
        }
        text +=
            &self.edits.text(tree.starts[shader]..tree.starts.get(shader + 1).copied().unwrap_or(tree.tokens.len()));
        if has_main {
            text += &format!("\nvoid glvet_end() {{\n{ending}\n}}\n");
        }
        text.replace('@', &shader.to_string())
    }

    fn channel_declarations(&self, directives: &Directives) -> String {
        match self.options.channel {
            Channel::Mute => String::new(),
            Channel::Points => answer_varying(directives, "out"),
            Channel::Log(binding) => {
                let binding = if directives.is_es() { format!(", binding = {binding}") } else { String::new() };
                format!(
                    "layout(std430{binding}) buffer {LOG_BLOCK} {{ uint glvet_totals[4]; uint glvet_owners[{LOG_SLOTS}]; vec4 glvet_words[{LOG_SLOTS}]; }};\n"
                )
            }
            Channel::Colour => {
                let relayed = if self.options.relays_points { answer_varying(directives, "in") } else { String::new() };
                let report = if self.report() == "glvet_report" { "out vec4 glvet_report;\n" } else { "" };
                format!("uniform vec4 glvet_limits[{}];\n{relayed}{report}", self.colours().len().max(1))
            }
        }
    }
}

fn head(directives: &Directives, channel: Channel) -> String {
    let mut text = format!("#version {} {}\n", directives.version, directives.profile);
    let is_compiled = |name: &str| !name.ends_with("debug_printf") && !name.contains("include");
    for extension in directives.extensions.iter().filter(|extension| is_compiled(&extension.name)) {
        let behaviour = if extension.behaviour == "require" { "enable" } else { &extension.behaviour };
        text += &format!("#extension {} : {behaviour}\n", extension.name);
    }
    if directives.is_es() {
        return text
            + "precision highp float;\nprecision highp int;\nprecision highp sampler2D;\nprecision highp samplerCube;\n";
    }
    if (130..430).contains(&directives.version) {
        text += "#extension GL_ARB_shader_image_size : enable\n";
    }
    if matches!(channel, Channel::Log(_)) && directives.version < 430 {
        text += "#extension GL_ARB_shader_storage_buffer_object : enable\n";
    }
    text
}

fn answer_varying(directives: &Directives, direction: &str) -> String {
    format!("{} vec4 glvet_answer;\n", if directives.version < 130 { "varying" } else { direction })
}

pub(super) fn relay(vertex: &Directives) -> String {
    let (output, name) =
        if vertex.version < 130 { ("", "gl_FragColor") } else { ("out vec4 glvet_report;", "glvet_report") };
    let (version, input) = (format!("#version {} {}", vertex.version, vertex.profile), answer_varying(vertex, "in"));
    let precision = if vertex.is_es() { "precision highp float;" } else { "" };
    format!("{version}\n{precision}\n{input}{output}\nvoid main() {{ {name} = glvet_answer; }}\n")
}
