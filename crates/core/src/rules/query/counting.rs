//! Query objects, and rendering that depends on them.

use super::QueryFacts;
use crate::gl::enums::*;
use crate::gl::{Api, Enum, Limit, Object, ObjectKind};
use crate::rules::buffer::BufferArgument;
use crate::rules::buffer::object::Span;
use crate::rules::context::argument::{below, must_be, not_negative, one_of, one_of_advising, usually_one_of};
use crate::rules::context::{Name, name};
use crate::rules::{Amend, Check, Checked, Choices, Violation, by_elimination, ensure, known};

rules! {
    "query" for "glBeginQuery*", "glEndQuery*", "glQueryCounter", "glGetQuery*Object*", "gl*ConditionalRender";

    Busy { target: Enum, active: u32 } => "already-active", Error GL_INVALID_OPERATION, "4.2.2";
        says "query {active} is still active for {target}";
        why "Queries of one target do not nest, and those that count samples share one place. An active query has no result.";
        fix "call glEndQuery first; to time nested work, use glQueryCounter with GL_TIMESTAMP";

    NoneActive { target: Enum } => "none-active", Error GL_INVALID_OPERATION, "4.2.2", Absolute;
        says "no query is active for {target}";
        why "glEndQuery takes the target of its glBeginQuery, which may itself have failed.";
        fix "pair each glEndQuery with a glBeginQuery of the same target";

    WrongTarget { query: Object, actual: Enum, wanted: String } => "wrong-target", Error GL_INVALID_OPERATION, "4.2.2";
        says "{query} has the target {actual}, but this call needs {wanted}";
        why "A query's target is fixed for life by its first use.";
        fix "keep a query object for each target";

    Conditional { problem: &'static str } => "conditional-rendering", Error GL_INVALID_OPERATION, "10.9", Absolute;
        says "conditional rendering {problem}";
        why "It does not nest.";
        fix "pair each glBeginConditionalRender with one glEndConditionalRender";
}

pub const TARGETS: Choices = choices!(GL_TIMESTAMP GL_SAMPLES_PASSED GL_ANY_SAMPLES_PASSED GL_ANY_SAMPLES_PASSED_CONSERVATIVE
    GL_TIME_ELAPSED GL_PRIMITIVES_GENERATED GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN GL_TRANSFORM_FEEDBACK_OVERFLOW
    GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW GL_VERTICES_SUBMITTED GL_PRIMITIVES_SUBMITTED GL_VERTEX_SHADER_INVOCATIONS
    GL_TESS_CONTROL_SHADER_PATCHES GL_TESS_EVALUATION_SHADER_INVOCATIONS GL_GEOMETRY_SHADER_INVOCATIONS
    GL_GEOMETRY_SHADER_PRIMITIVES_EMITTED GL_FRAGMENT_SHADER_INVOCATIONS GL_COMPUTE_SHADER_INVOCATIONS
    GL_CLIPPING_INPUT_PRIMITIVES GL_CLIPPING_OUTPUT_PRIMITIVES);
pub const OF_SAMPLES: [u32; 3] = [GL_SAMPLES_PASSED, GL_ANY_SAMPLES_PASSED, GL_ANY_SAMPLES_PASSED_CONSERVATIVE];
const RESULTS: Choices = choices!(GL_QUERY_RESULT GL_QUERY_RESULT_AVAILABLE GL_QUERY_RESULT_NO_WAIT GL_QUERY_TARGET);
const CONDITIONS: Choices = choices!(GL_QUERY_WAIT GL_QUERY_NO_WAIT GL_QUERY_BY_REGION_WAIT GL_QUERY_BY_REGION_NO_WAIT
    GL_QUERY_WAIT_INVERTED GL_QUERY_NO_WAIT_INVERTED GL_QUERY_BY_REGION_WAIT_INVERTED GL_QUERY_BY_REGION_NO_WAIT_INVERTED);

pub enum QueryCall {
    Create {
        target: u32,
        count: i32,
    },
    Begin {
        target: u32,
        stream: u32,
        name: u32,
    },
    End {
        target: u32,
        stream: u32,
    },
    Stamp {
        name: u32,
        target: u32,
    },
    GetTarget {
        target: u32,
        stream: u32,
        parameter: u32,
    },
    /// `buffer` is `None` where a bound one, if any, gets the result.
    GetResult {
        name: u32,
        parameter: u32,
        buffer: Option<u32>,
        span: Span,
    },
    BeginCondition {
        name: u32,
        mode: u32,
    },
    EndCondition,
}

impl<F: QueryFacts> Check<F> for QueryCall {
    fn check(&self, gl: &F) -> Checked {
        match *self {
            Self::Create { target, count } => {
                one_of(gl, "target", target, TARGETS).and_then(|()| not_negative("n", count))
            }
            Self::Begin { target, stream, name } => {
                has_stream(gl, target, stream, TARGETS.without_first())?;
                let rivals = if OF_SAMPLES.contains(&target) { &OF_SAMPLES[..] } else { &[target] };
                for &rival in rivals.iter().filter(|rival| !gl.lacks(**rival)) {
                    let active = known(gl.active_query(rival, stream))?;
                    ensure(active == 0, || {
                        Violation::from(Busy { target: Enum(rival), active }).doubtful_if(rival != target)
                    })?;
                }
                can_count(gl, name, target)
            }
            Self::End { target, stream } => {
                has_stream(gl, target, stream, TARGETS.without_first())?;
                ensure(known(gl.active_query(target, stream))? != 0, || NoneActive { target: Enum(target) })
            }
            Self::Stamp { name, target } => {
                one_of(gl, "target", target, choices!(GL_TIMESTAMP))?;
                can_count(gl, name, target).tolerated_if(gl, || name != 0 && gl.query_target(name).is_none())
            }
            Self::GetTarget { target, stream, parameter } => {
                has_stream(gl, target, stream, TARGETS)?;
                usually_one_of(gl, "pname", parameter, choices!(GL_CURRENT_QUERY GL_QUERY_COUNTER_BITS))
            }
            Self::GetResult { name, parameter, buffer, span } => {
                usually_one_of(gl, "pname", parameter, RESULTS)?;
                has_result(gl, name, GL_INVALID_OPERATION)?;
                let buffer = match buffer {
                    Some(name) => BufferArgument::Named(name),
                    None if gl.bound_buffer(GL_QUERY_BUFFER).unwrap_or(0) == 0 => return Ok(()),
                    None => BufferArgument::Bound(GL_QUERY_BUFFER),
                };
                let buffer = buffer.existing(gl)?;
                not_negative("offset", span.offset).or_code(gl, GL_INVALID_OPERATION)?;
                buffer.holds(span).amend(|violation| violation.raising(GL_INVALID_OPERATION))
            }
            Self::BeginCondition { name, mode } => {
                one_of(gl, "mode", mode, CONDITIONS)?;
                has_result(gl, name, GL_INVALID_VALUE).or_code(gl, GL_INVALID_OPERATION)?;
                let actual = known(gl.query_target(name))?;
                let is_condition = OF_SAMPLES.contains(&actual)
                    || matches!(actual, GL_TRANSFORM_FEEDBACK_OVERFLOW | GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW);
                let (query, wanted) = (ObjectKind::Query.named(name), "one that counts samples or overflows");
                ensure(is_condition, || WrongTarget { query, actual: Enum(actual), wanted: wanted.into() })?;
                by_elimination(gl, GL_INVALID_OPERATION, || Conditional { problem: "has already begun" })
            }
            Self::EndCondition => by_elimination(gl, GL_INVALID_OPERATION, || Conditional { problem: "has not begun" }),
        }
    }
}

fn has_streams(target: u32) -> bool {
    matches!(
        target,
        GL_PRIMITIVES_GENERATED | GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN | GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW
    )
}

fn has_stream(gl: &impl QueryFacts, target: u32, stream: u32, targets: Choices) -> Checked {
    // OpenGL ES has this enum only as a parameter of programs.
    let is_advisable = |target| target != GL_GEOMETRY_SHADER_INVOCATIONS || !gl.device().is_es();
    one_of_advising(gl, "target", target, targets, is_advisable)?;
    match has_streams(target) {
        true => below(gl.device(), "index", stream, Limit::VertexStreams),
        false => must_be(stream == 0, "index", stream.into(), "0 for this target"),
    }
}

fn can_count(gl: &impl QueryFacts, name: u32, target: u32) -> Checked {
    let query = ObjectKind::Query.named(name);
    if let Some(actual) = gl.query_target(name) {
        is_idle(gl, name, actual)?;
        return ensure(actual == target, || WrongTarget {
            query,
            actual: Enum(actual),
            wanted: Enum(target).to_string(),
        });
    }
    ensure(name != 0, || name::missing(gl, query, Name::Unused))?;
    if gl.device().api == Api::Compatibility { Ok(()) } else { name::was_generated(gl, query) }
}

fn has_result(gl: &impl QueryFacts, name: u32, error: u32) -> Checked {
    name::exists(gl, ObjectKind::Query.named(name)).amend(|violation| violation.raising(error))?;
    is_idle(gl, name, known(gl.query_target(name))?)
}

fn is_idle(gl: &impl QueryFacts, name: u32, target: u32) -> Checked {
    let streams = match gl.device().limit(Limit::VertexStreams) {
        _ if target == GL_TIMESTAMP => 0,
        streams @ ..=16 if has_streams(target) => streams as u32,
        _ => 1,
    };
    for stream in 0..streams {
        ensure(known(gl.active_query(target, stream))? != name, || Busy { target: Enum(target), active: name })?;
    }
    Ok(())
}
