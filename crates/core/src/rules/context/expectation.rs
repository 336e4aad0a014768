//! Stretches of a test that `glvet_expect_begin` marks.

rules! {
    "expectation" for "glvet_expect_end";

    Unmet { pattern: String } => "unmet", Error GL_NO_ERROR, "";
        says "this stretch of code was expected to break \"{pattern}\", but did not";
        why "Nothing between glvet_expect_begin and glvet_expect_end raised the expected rule, so the test no \
             longer tests what it says.";
        fix "correct the rule id, or the code under test";

    LeftOpen { pattern: String } => "left-open", Error GL_NO_ERROR, "";
        says "the stretch of code that expects \"{pattern}\" was never ended";
        why "A test that returns or throws before glvet_expect_end leaves the rule silenced for the tests after it.";
        fix "call glvet_expect_end on every path; in C++, use a glvet::Expect, which ends with its scope";
}
