// Tests that link glvet, and so need no preload:  c++ -g unit_test.cpp -lglvet -lEGL -lGL
#include "headless.h"
#include <glvet.h>

#include <iostream>

namespace {

// The code under test.
void make_target(int samples) {
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, GL_RGBA8, 640, 480);
}

// A test passes if it returns true and leaves no finding.
bool run(const char *name, bool (*test)()) {
    glvet_clear_findings();
    const bool passed = test() && glvet_finding_count() == 0;
    std::cout << (passed ? "ok: " : "FAILED: ") << name << '\n';
    glvet_finding finding;
    for (size_t i = 0; glvet_get_finding(i, &finding); i++) {
        std::cout << "  " << finding.file << ':' << finding.line << ": " << finding.message << '\n';
    }
    return passed;
}

} // namespace

int main() {
    headless_context(EGL_NO_CONTEXT);
    bool passed = run("glvet is checking", glvet_is_checking);
    passed &= run("a plain target is valid", [] {
        make_target(0);
        return true;
    });
    passed &= run("too many samples are refused", [] {
        glvet_expect_begin("multisample/*");
        make_target(512);
        return glvet_expect_end() == 1 && glGetError() == GL_INVALID_OPERATION;
    });
    return passed ? 0 : 1;
}
