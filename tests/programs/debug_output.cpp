// A program with a debug callback or log. Each scenario must pass with and without glvet.
#include "headless.h"
#include "scenario.h"

#include <functional>
#include <utility>

static int errors;
static std::function<void()> in_callback;

static void on_message(GLenum source, GLenum type, GLuint, GLenum severity, GLsizei length, const GLchar *text,
                       const void *user) {
    if (type != GL_DEBUG_TYPE_ERROR) return;
    CHECK(source == GL_DEBUG_SOURCE_API && severity == GL_DEBUG_SEVERITY_HIGH && user == &errors);
    CHECK(length == (GLsizei)strlen(text));
    puts(text);
    errors++;
    if (auto action = std::exchange(in_callback, nullptr)) action();
}

namespace scene {
struct Target {
    static void allocate(int width) {
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, 0, GL_RGBA8, width, 1);
    }
};
} // namespace scene

static void refuse() {
    scene::Target::allocate(-1);
    CHECK(glGetError() == GL_INVALID_VALUE);
}

static void callback() {
    refuse();
    CHECK(errors == 1);
    glEnable(0);
    CHECK(errors == 2 && glGetError() == GL_INVALID_ENUM);
}

static void filters() {
    glDebugMessageControl(GL_DONT_CARE, GL_DONT_CARE, GL_DONT_CARE, 0, nullptr, GL_FALSE);
    refuse();
    CHECK(errors == 0);
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 1, -1, "loud");
    glDebugMessageControl(GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR, GL_DONT_CARE, 0, nullptr, GL_TRUE);
    refuse();
    CHECK(errors == 1);
    glPopDebugGroup();
    refuse();
    glDebugMessageControl(GL_DONT_CARE, GL_DONT_CARE, GL_DEBUG_SEVERITY_HIGH, 0, nullptr, GL_TRUE);
    glDisable(GL_DEBUG_OUTPUT);
    refuse();
    CHECK(errors == 1);
}

static void message_log() {
    glDebugMessageCallback(nullptr, nullptr);
    glDebugMessageControl(GL_DEBUG_SOURCE_THIRD_PARTY, GL_DONT_CARE, GL_DONT_CARE, 0, nullptr, GL_FALSE);
    GLchar text[1024];
    GLenum sources[2], types[2];
    GLuint ids[2];
    for (GLuint *wanted_ids : {ids, (GLuint *)nullptr}) {
        refuse();
        CHECK(glGetDebugMessageLog(2, sizeof text, sources, types, wanted_ids, nullptr, nullptr, text) == 1);
        CHECK(sources[0] == GL_DEBUG_SOURCE_API && types[0] == GL_DEBUG_TYPE_ERROR);
    }
}

static void calls_from_the_callback() {
    in_callback = [] { CHECK(glGetError() == GL_NO_ERROR && glIsEnabled(GL_DEBUG_OUTPUT)); };
    refuse();
    in_callback = [] { glViewport(0, 0, -1, -1); };
    glEnable(0);
    CHECK(errors == 3 && glGetError() == GL_INVALID_VALUE && glGetError() == GL_NO_ERROR);
}

static void callback_throws() {
    for (auto bad_call : {+[] { glEnable(0); }, refuse}) {
        in_callback = [] { throw 7; };
        try {
            bad_call();
            CHECK(!"thrown");
        } catch (int) {
        }
    }
    refuse();
}

int main(int argc, char **argv) {
    headless_context(nullptr);
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glEnable(GL_DEBUG_OUTPUT);
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    glDebugMessageCallback(on_message, &errors);
    SCENARIO(callback)
    SCENARIO(filters)
    SCENARIO(message_log)
    SCENARIO(calls_from_the_callback)
    SCENARIO(callback_throws)
    return NO_SUCH_SCENARIO;
}
