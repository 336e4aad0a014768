/* One mistake that makes many calls fail: consequences core|compat|es SCENARIO bad|good */
#include "drawing.h"
#include "glvet.h"

#define VERTEX "uniform float size;\nvoid main() {\n  gl_PointSize = size;\n  gl_Position = vec4(0, 0, 0, 1);\n}"
#define FRAGMENT(end) "out vec4 colour;\nvoid main() {\n  colour = vec4(1)" end "\n}"

static GLuint vertex_array;
static void bind_array(void) { glGenVertexArrays(1, &vertex_array), glBindVertexArray(vertex_array); }

static void build(const char *vertex, const char *fragment, int links) {
    program = glCreateProgram();
    add(GL_VERTEX_SHADER, vertex);
    if (fragment) add(GL_FRAGMENT_SHADER, fragment);
    if (links) glLinkProgram(program); /* the link */
}

static void frames(void) {
    for (int frame = 0; frame < 3; frame++) {
        glUseProgram(program);
        glUniform1f(glGetUniformLocation(program, "size"), 4);
        glDrawArrays(GL_POINTS, 0, 1);
    }
}

static void semicolon(void) { bind_array(), build(VERTEX, bad ? FRAGMENT("") : FRAGMENT(";"), 1), frames(); }
static void never_linked(void) { bind_array(), build(VERTEX, FRAGMENT(";"), !bad), frames(); }
static void one_stage(void) { bind_array(), build(VERTEX, bad ? NULL : FRAGMENT(";"), 1), frames(); }
/* The spaces keep the texts out of Mesa 25's cache. It takes a known text for compiled in any stage, and linking then crashes. */
static void swapped(void) { bind_array(), build(bad ? FRAGMENT("; ") : VERTEX, bad ? VERTEX " " : FRAGMENT(";"), 1), frames(); }
static void in_many_programs(void) { semicolon(), semicolon(); }

static void empty_source(void) {
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
    bind_array(), build(VERTEX, bad ? NULL : FRAGMENT(";"), 0);
    if (bad) glShaderSource(shader, 1, (const char *[]){""}, NULL), glCompileShader(shader), glAttachShader(program, shader);
    glLinkProgram(program), frames();
}

/* The program looks at the status, and falls back on another shader. */
static void probing(void) {
    GLint is_linked;
    bind_array(), build(VERTEX, FRAGMENT(""), 1), glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
    if (!is_linked) build(VERTEX, FRAGMENT(";"), 1);
    frames();
}

/* The good one falls back on another shader, and then forgets to use it. */
static void dispatch_anyway(void) {
#define KERNEL(end) "#version 430\nlayout(local_size_x = 1) in; void main() { int i" end " }"
    program = glCreateProgram(), add(GL_COMPUTE_SHADER, KERNEL("")), glLinkProgram(program);
    if (!bad) program = glCreateProgram(), add(GL_COMPUTE_SHADER, KERNEL(";")), glLinkProgram(program);
    glDispatchCompute(1, 1, 1);
}

/* Once a good program is in use, an error is the call's own. */
static void mended(void) { semicolon(), build(VERTEX, FRAGMENT(";"), 1), glUseProgram(program), glUniform1i(glGetUniformLocation(program, "size"), 4); }

static void expected(void) {
    glvet_expect_begin("uniform/no-program"), semicolon();
    CHECK(glvet_expect_end() == 3);
    /* The two calls that fail on the program, and the draw. */
    CHECK(glvet_finding_count() == 3);
}

static void no_array(void) {
    if (!bad) bind_array();
    buffer(GL_ARRAY_BUFFER, 16, (float[4]){0});
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
    glBindVertexArray(vertex_array), build(VERTEX, FRAGMENT(";"), 1), frames();
}

static void deleted_array(void) {
    bind_array(), build(VERTEX, FRAGMENT(";"), 1);
    if (bad) glDeleteVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array), frames();
}

static void destroy_context(void) {
    EGLContext context = eglGetCurrentContext();
    eglMakeCurrent(headless_display(), NULL, NULL, EGL_NO_CONTEXT), eglDestroyContext(headless_display(), context);
}

static void after_the_context(void) {
    GLuint name = buffer(GL_ARRAY_BUFFER, 4, NULL);
    bind_array();
    if (bad) destroy_context();
    glDeleteBuffers(1, &name);
    glDeleteVertexArrays(1, &vertex_array);
}

static void replaced_context(void) {
    GLuint texture, sampler, query, name = buffer(GL_ARRAY_BUFFER, 4, NULL);
    bind_array(), build(VERTEX, FRAGMENT(";"), 1), glGenTextures(1, &texture), glGenSamplers(1, &sampler), glGenQueries(1, &query);
    if (bad) destroy_context(), new_context();
    glBindTexture(GL_TEXTURE_2D, texture);
    glBindBuffer(GL_ARRAY_BUFFER, name);
    glBindSampler(0, sampler);
    glBindVertexArray(vertex_array);
    glBindFramebuffer(GL_FRAMEBUFFER, 1);
    glBindRenderbuffer(GL_RENDERBUFFER, 1);
    glUseProgram(program);
    glBeginQuery(GL_SAMPLES_PASSED, query);
}

/* As a loader has them. Another null pointer is none of glvet's business. */
GLuint (*glad_glCreateProgram)(void), (*on_start)(void);
static void not_loaded(void) { program = bad ? glad_glCreateProgram() : 0; }
static void own_null(void) { program = on_start(); }

int main(int argc, char **argv) {
    read_arguments(argc--, argv++), new_context(), target(GL_RGBA8, 0), glViewport(0, 0, SIZE, SIZE);
    SCENARIO(semicolon) SCENARIO(never_linked) SCENARIO(one_stage) SCENARIO(swapped) SCENARIO(in_many_programs) SCENARIO(empty_source)
    SCENARIO(probing) SCENARIO(mended) SCENARIO(expected) SCENARIO(no_array) SCENARIO(deleted_array) SCENARIO(after_the_context)
    SCENARIO(replaced_context) SCENARIO(not_loaded) SCENARIO(own_null) SCENARIO(dispatch_anyway)
    return NO_SUCH_SCENARIO;
}
