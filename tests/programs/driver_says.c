/* An error that no rule explains. Each scenario prints all that the program can see of debug output. */
#include "headless.h"
#include "scenario.h"

static int user;

static void on_message(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text,
                       const void *given) {
    CHECK(given == &user);
    printf("callback: %x %x %u %x %d %s\n", source, type, id, severity, length, text);
}

static void print_state(void) {
    GLenum source, type, severity;
    GLuint id;
    GLchar text[4096];
    while (glGetDebugMessageLog(1, sizeof text, &source, &type, &id, &severity, NULL, text))
        printf("log: %x %x %u %x %s\n", source, type, id, severity, text);
    GLint depth;
    void *function, *given;
    glGetIntegerv(GL_DEBUG_GROUP_STACK_DEPTH, &depth);
    glGetPointerv(GL_DEBUG_CALLBACK_FUNCTION, &function);
    glGetPointerv(GL_DEBUG_CALLBACK_USER_PARAM, &given);
    CHECK(function ? function == (void *)on_message && given == &user : !given);
    printf("state: %d %d %d %d\n", glIsEnabled(GL_DEBUG_OUTPUT), glIsEnabled(GL_DEBUG_OUTPUT_SYNCHRONOUS), depth,
           function != NULL);
}

/* The second error would show a filter that the first left changed. */
static void fail_twice(void) {
    glPixelTransferi(GL_BLEND, 0);
    CHECK(glGetError() == GL_INVALID_ENUM && glGetError() == GL_NO_ERROR);
    print_state();
    glMapGrid1f(0, 0, 1);
    CHECK(glGetError() == GL_INVALID_VALUE && glGetError() == GL_NO_ERROR);
    print_state();
}

static void set_callback(void) {
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    glDebugMessageCallback(on_message, &user);
}

static void filter_errors(void) {
    glDebugMessageControl(GL_DONT_CARE, GL_DEBUG_TYPE_ERROR, GL_DONT_CARE, 0, NULL, GL_FALSE);
}

static void log_only(void) {
    glEnable(GL_DEBUG_OUTPUT);
    fail_twice();
}

static void callback(void) {
    set_callback();
    log_only();
}

static void filtered_log(void) {
    filter_errors();
    log_only();
}

static void filtered_callback(void) {
    filter_errors();
    callback();
}

static void output_off(void) {
    set_callback();
    fail_twice();
}

int main(int argc, char **argv) {
    headless_make_current(eglCreateContext(headless_display(), EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, NULL));
    SCENARIO(fail_twice)
    SCENARIO(log_only)
    SCENARIO(callback)
    SCENARIO(filtered_log)
    SCENARIO(filtered_callback)
    SCENARIO(output_off)
    return NO_SUCH_SCENARIO;
}
