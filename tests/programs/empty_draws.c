/* Draws that are lost, each with its correct twin: empty_draws core|compat|es SCENARIO bad|good
 * It prints what the program can see afterwards, which must be the same with and without glvet. */
#include "drawing.h"
#include <signal.h>

static float corners[] = {-1, -1, 3, -1, -1, 3};

#define VERTEX "layout(location = 0) in vec2 position; uniform mat4 mvp; void main() { gl_Position = mvp * vec4(position, 0, 1); }"
#define FRAGMENT "uniform vec4 tint; out vec4 color; void main() { if (tint.r > 9.0) discard; color = tint; }"

static void place(float scale, float x, float z, float w) {
    const float matrix[16] = {scale, 0, 0, 0, 0, scale, 0, 0, 0, 0, 1, 0, x, 0, z, w};
    glUniformMatrix4fv(glGetUniformLocation(program, "mvp"), 1, GL_FALSE, matrix); /* the matrix */
}

static void tint(float red, float green, float alpha) { glUniform4f(glGetUniformLocation(program, "tint"), red, green, 0, alpha); }

static void use(const char *vertex, const char *geometry, const char *fragment) {
    program = glCreateProgram();
    add(GL_VERTEX_SHADER, vertex), add(GL_FRAGMENT_SHADER, fragment);
    if (geometry) add(GL_GEOMETRY_SHADER, geometry);
    glLinkProgram(program), glUseProgram(program), place(1, 0, 0, 1), tint(0, 1, 1);
}

static void draw(void) { glDrawArrays(GL_TRIANGLES, 0, 3); /* the draw */ }

static void too_few(void) { glDrawArrays(GL_TRIANGLES, 0, bad ? 1 : 3); }
static void no_vertices(void) { glDrawArrays(GL_TRIANGLES, 0, bad ? 0 : 3); }
static void zero_matrix(void) { place(!bad, 0, 0, 1), draw(); }
static void behind(void) { place(1, 0, 0, bad ? -5 : 1), draw(); }
static void direction(void) { place(1, 0, 0, !bad), draw(); }
static void past_far(void) { place(1, 0, bad ? 2 : 0.5f, 1), draw(); }
static void past_right(void) { place(1, bad ? 400 : 1, 0, 1), draw(); }
static void tiny(void) { place(bad ? 0.001f : 0.5f, 0, 0, 1), draw(); }
static void viewport(void) { glViewport(bad ? 100 : 8, 0, 8, 8), draw(); }
static void viewport_large(void) { glViewport(0, 0, bad ? 800 : SIZE, bad ? 600 : SIZE), place(0.2f, 0, 0, 1), draw(); }
static void scissor(void) { glEnable(GL_SCISSOR_TEST), glScissor(bad ? 100 : 8, 0, 4, 4), draw(); }
static void scissor_beside(void) { glEnable(GL_SCISSOR_TEST), glScissor(bad ? 0 : 8, 8, 2, 2), place(0.2f, 0, 0, 1), draw(); }
static void discarded(void) { tint(bad ? 10 : 1, 1, 1), draw(); }
static void masked(void) { glColorMask(0, !bad, 0, 0), draw(); }
static void masked_green(void) { glColorMask(1, !bad, 1, 0), draw(); }
static void black(void) { tint(0, !bad, 0), draw(); }
static void stencil(void) { glEnable(GL_STENCIL_TEST), glStencilFunc(GL_EQUAL, bad, 0xFF), draw(); }
static void transparent(void) { glEnable(GL_BLEND), glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA), tint(0, 1, !bad), draw(); }
static void blended(void) { glEnable(GL_BLEND), glBlendFunc(bad ? GL_ZERO : GL_ONE, GL_ONE), draw(); }
static void multisampled(void) { target(GL_RGBA8, 4), behind(); }
static void in_floats(void) { target(GL_RGBA16F, 0), tint(0, bad ? 0 : 1e-3f, 0), draw(); }

static void not_a_number(void) {
    use("layout(location = 0) in vec2 p; uniform mat4 mvp; void main() { gl_Position = vec4(p / mvp[3][3] * mvp[3][3], 0, 1); }", NULL, FRAGMENT);
    place(1, 0, 0, !bad), draw();
}

static void flat(void) {
    corners[5] = bad ? -1 : 3;
    glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_STATIC_DRAW), draw();
}

static void culled(void) {
    glEnable(GL_CULL_FACE), glEnable(GL_DEPTH_TEST);
    glFrontFace(bad ? GL_CW : GL_CCW); /* the winding */
    buffer(GL_ELEMENT_ARRAY_BUFFER, 3, (GLubyte[]){0, 1, 2});
    glDrawElementsInstanced(GL_TRIANGLE_STRIP, 3, GL_UNSIGNED_BYTE, NULL, 2);
}

static void depth(void) {
    glEnable(GL_CULL_FACE), glEnable(GL_STENCIL_TEST), glEnable(GL_DEPTH_TEST), glClearDepthf(bad ? 0.25f : 1);
    glClear(GL_DEPTH_BUFFER_BIT); /* the clear */
    draw();
}

static void in_block(void) {
    use("layout(location = 0) in vec2 p; layout(std140) uniform Camera { mat4 view; }; void main() { gl_Position = view * vec4(p, 0, 1); }", NULL, FRAGMENT);
    glUniformBlockBinding(program, 0, 2);
    glBindBufferBase(GL_UNIFORM_BUFFER, 2, buffer(GL_UNIFORM_BUFFER, 64, (float[16]){1, [5] = 1, [10] = 1, [14] = bad ? -7 : 0, 1}));
    draw();
}

static void geometry_stage(void) {
    use(VERTEX, "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;\n"
        "void main() { for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position * vec4(1, 1, 4, 1); EmitVertex(); } }", FRAGMENT);
    place(1, 0, bad ? 0.5f : 0, 1), draw();
}

static void with_subroutine(void) {
    use("#version 400\nsubroutine vec4 F(); subroutine uniform F f; layout(location = 0) in vec2 p; uniform mat4 mvp;\n"
        "subroutine(F) vec4 g() { return mvp * vec4(p, 0, 1); } void main() { gl_Position = f(); }", NULL, FRAGMENT);
    behind();
}

static void triangle_at(float z) {
    glBegin(GL_TRIANGLES); /* the primitive */
    for (int i = 0; i < 3; i++) glColor4fv((float[]){0, 1, 0, 0.5f}), glVertex3fv((float[]){corners[2 * i], corners[2 * i + 1], z});
    glEnd();
}

static void incomplete_in_primitive(void) {
    use(VERTEX, NULL, "uniform sampler2D image; out vec4 color; void main() { color = vec4(texture(image, vec2(0)).rgb, 0); }");
    glBindTexture(GL_TEXTURE_2D, 1), glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "whatever");
    if (!bad) glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    triangle_at(0);
}

static void fixed_behind(void) {
    glUseProgram(0), glMatrixMode(GL_PROJECTION), glFrustum(-1, 1, -1, 1, 1, 10), triangle_at(bad ? 2 : -2);
}

static void fixed_alpha(void) { glUseProgram(0), glEnable(GL_ALPHA_TEST), glAlphaFunc(GL_GREATER, bad ? 0.75f : 0), triangle_at(0); }

static void fixed_plane(void) {
    glUseProgram(0), glEnable(GL_CLIP_PLANE0), glClipPlane(GL_CLIP_PLANE0, (double[]){0, 0, 0, bad ? -1 : 1}), triangle_at(0);
}

static void fixed_quad(void) {
    glUseProgram(0), glBegin(GL_QUADS), glVertex2i(-1, -1), glVertex2i(1, -1), glVertex2i(1, 1);
    if (!bad) glVertex2i(-1, 1);
    glEnd();
}

/* By its end, these draws share a query of glvet's, which must give way to the program's. */
static void behind_for_long(void) {
    GLuint query, passed;
    place(1, 0, 0, bad ? -5 : 1);
    for (int i = 0; i < 300; i++) draw();
    glGenQueries(1, &query), glBeginQuery(GL_ANY_SAMPLES_PASSED, query), glDrawArrays(GL_TRIANGLES, 0, 3), glEndQuery(GL_ANY_SAMPLES_PASSED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &passed), glDeleteQueries(1, &query);
    CHECK((int)passed == !bad);
}

static void behind_beside_one_that_blinks(void) {
    for (int i = 0; i < 300; i++) {
        place(1, 0, 0, bad ? -5 : 1), draw();
        place(1, 0, 0, i == 250 ? 1 : -1), tint(1, 0, 1), glDrawArrays(GL_TRIANGLES, 0, 3);
    }
}

static void names_after_a_search(void) {
    GLuint names[4];
    place(1, 0, 0, -5), draw();
    place(1, 0, 0, 1), tint(0, 0, 0), glDrawArrays(GL_TRIANGLES, 0, 3);
    glGenQueries(1, names), glGenFramebuffers(1, names + 1), glGenRenderbuffers(1, names + 2), glGenTransformFeedbacks(1, names + 3);
    printf("%u %u %u %u %u\n", names[0], names[1], names[2], names[3], buffer(GL_COPY_READ_BUFFER, 4, NULL));
}

static void interrupted(void) {
    behind();
    for (int i = 0; i < 2; i++) place(1, 0, 0, i ? 1 : -1), glDrawArrays(GL_TRIANGLE_FAN, 0, 3);
    raise(SIGTERM);
}

/* From here to names_stay, both forms are correct. */

static void seen_at_last(void) {
    for (int i = 0; i < 40; i++) place(1, 0, 0, i == 36 ? 1 : -1), draw();
}

static void seen_very_late(void) {
    for (int i = 0; i < 6000; i++) place(1, 0, 0, i == 5000 ? 1 : -1), draw();
}

/* No call follows the draw that is seen. */
static void seen_just_before_exit(void) {
    glDrawArrays(GL_TRIANGLES, 0, 3);
    for (int i = 0; i < 300; i++) place(1, 0, 0, i == 299 ? 1 : -1), draw();
    exit(0);
}

static void seen_just_before_release(void) {
    const GLint at = glGetUniformLocation(program, "mvp");
    for (int i = 0; i < 300; i++) {
        const float matrix[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, i == 299 ? 1 : -1};
        glUniformMatrix4fv(at, 1, GL_FALSE, matrix), draw();
    }
    headless_make_current(EGL_NO_CONTEXT), exit(0);
}

/* The queries that watch the hidden site are gone before the program can see them. */
static void seen_among_many(void) {
    for (int i = 0; i < 1500; i++) {
        place(1, 0, 0, i == 1400 ? 1 : -1), draw();
        place(0.2f, 0, 0, 1), tint(0, 0.5f, 1), glDrawArrays(GL_TRIANGLES, 0, 3);
        if (i % 500 == 499) for (GLuint name = 1; name < 2000; name++) CHECK(!glIsQuery(name));
    }
}

static void two_passes(void) {
    glEnable(GL_DEPTH_TEST), glColorMask(0, 0, 0, 0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glColorMask(1, 1, 1, 1), glDepthFunc(GL_EQUAL);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void stencil_only(void) {
    glEnable(GL_STENCIL_TEST), glStencilFunc(GL_NEVER, 1, 0xFF), glStencilOp(GL_INCR, GL_KEEP, GL_KEEP), draw();
    glStencilFunc(GL_EQUAL, 1, 0xFF);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void nothing_to_add(void) {
    glDrawArrays(GL_TRIANGLES, 0, 0);
    draw();
}

static void own_query(void) {
    GLuint query, passed;
    glGenQueries(1, &query), glBeginQuery(GL_ANY_SAMPLES_PASSED, query), place(1, 0, 0, -1), draw(), glEndQuery(GL_ANY_SAMPLES_PASSED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &passed);
    CHECK(!passed);
}

static void own_feedback(void) {
    glTransformFeedbackVaryings(program, 1, (const char *[]){"gl_Position"}, GL_INTERLEAVED_ATTRIBS), glLinkProgram(program);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer(GL_TRANSFORM_FEEDBACK_BUFFER, 96, (float[24]){[12] = 7}));
    place(1, 0, 0, -1), tint(0, 1, 1), glBeginTransformFeedback(GL_TRIANGLES), draw(), glEndTransformFeedback();
    const float *captured = glMapBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 96, GL_MAP_READ_BIT);
    CHECK(captured[3] == -1 && captured[12] == 7);
}

static void own_storage(void) {
    GLuint count = 0;
    use(VERTEX, NULL, "#version 430\nlayout(std430, binding = 0) buffer B { uint count; }; void main() { atomicAdd(count, 1u); discard; }");
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer(GL_SHADER_STORAGE_BUFFER, 4, &count)), draw();
    glMemoryBarrier(GL_ALL_BARRIER_BITS), glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, 4, &count);
    CHECK(count == SIZE * SIZE);
}

static void in_list(void) {
    glUseProgram(0), glNewList(1, GL_COMPILE_AND_EXECUTE), triangle_at(5), triangle_at(0), glEndList(), glCallList(1);
    CHECK(!glIsEnabled(GL_SCISSOR_TEST));
}

/* The queries for the hidden draws cannot be read before glEnd. */
static void list_in_primitive(void) {
    glNewList(1, GL_COMPILE), glVertex2f(0, 0), glEndList();
    for (int i = 0; i < 200; i++) place(1, 0, 0, i == 199 ? 1 : -1), draw();
    glBegin(GL_POINTS), glCallList(1), glEnd();
}

static void query_in_list(void) {
    GLuint query, primitives;
    glGenQueries(1, &query), glNewList(1, GL_COMPILE), glBeginQuery(GL_PRIMITIVES_GENERATED, query), glEndList(), glCallList(1);
    place(1, 0, 0, -1), draw(), glEndQuery(GL_PRIMITIVES_GENERATED), glGetQueryObjectuiv(query, GL_QUERY_RESULT, &primitives);
    CHECK(primitives == 1);
}

static void names_stay(void) {
    GLuint query;
    draw(), glGenQueries(1, &query);
    printf("%u %u %u\n", query, glCreateProgram(), buffer(GL_COPY_READ_BUFFER, 4, NULL));
}

/* The search must not change how many vertices the program captured last. */
static void behind_after_feedback(void) {
    own_feedback(), glUnmapBuffer(GL_TRANSFORM_FEEDBACK_BUFFER);
    place(0.5f, 0, 0, bad ? -5 : 1), glDrawArrays(GL_POINTS, 0, 1);
    place(1, 0, 0, 1), glDrawTransformFeedback(GL_TRIANGLES, 0);
}

static void GLAPIENTRY on_message(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const char *text, const void *user) {
    (void)source, (void)id, (void)severity, (void)length, (void)user;
    if (type == GL_DEBUG_TYPE_ERROR) puts(text);
}

static void print_state(void) {
    const GLenum queries[] = {GL_CURRENT_PROGRAM, GL_DRAW_FRAMEBUFFER_BINDING, GL_READ_FRAMEBUFFER_BINDING, GL_RENDERBUFFER_BINDING,
        GL_ARRAY_BUFFER_BINDING, GL_PIXEL_PACK_BUFFER_BINDING, GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, GL_PACK_ALIGNMENT, GL_PACK_ROW_LENGTH,
        GL_READ_BUFFER, GL_COLOR_WRITEMASK, GL_DEPTH_WRITEMASK, GL_STENCIL_WRITEMASK, GL_STENCIL_BACK_WRITEMASK, GL_BLEND, GL_CULL_FACE,
        GL_DEPTH_TEST, GL_STENCIL_TEST, GL_SCISSOR_TEST, GL_DEBUG_OUTPUT, GL_VIEWPORT, GL_SAMPLES};
    GLint values[4] = {0};
    for (size_t i = 0; i < sizeof queries / sizeof *queries; i++) {
        glGetIntegerv(queries[i], values), printf("%d %d %d %d\n", values[0], values[1], values[2], values[3]);
    }
    int objects = 0;
    for (GLuint name = 1; name < 64; name++) {
        objects += glIsQuery(name) + glIsProgram(name) + glIsShader(name) + glIsBuffer(name) + glIsFramebuffer(name) + glIsRenderbuffer(name);
    }
    GLint drawn_to;
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &drawn_to);
    if (drawn_to != 1) {
        glBindFramebuffer(GL_READ_FRAMEBUFFER, drawn_to), glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 1);
        glBlitFramebuffer(0, 0, SIZE, SIZE, 0, 0, SIZE, SIZE, GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT, GL_NEAREST);
    }
    GLuint pixels[2][SIZE * SIZE] = {0};
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 1), glBindBuffer(GL_PIXEL_PACK_BUFFER, 0), glPixelStorei(GL_PACK_ROW_LENGTH, 0);
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels[0]);
    if (!is_es) glReadPixels(0, 0, SIZE, SIZE, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, pixels[1]);
    for (int i = 0; i < SIZE * SIZE; i++) printf("%x %x ", pixels[0][i], pixels[1][i]);
    printf("\n%d objects, error %u\n", objects, glGetError());
}

static void set_up(void) {
    new_context();
    glEnable(GL_DEBUG_OUTPUT), glDebugMessageCallback(on_message, NULL);
    GLuint vertex_array;
    target(GL_RGBA8, 0), glViewport(0, 0, SIZE, SIZE), glGenVertexArrays(1, &vertex_array), glBindVertexArray(vertex_array);
    buffer(GL_ARRAY_BUFFER, sizeof corners, corners), glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL), glEnableVertexAttribArray(0);
    /* State that is in the way of a probe. */
    buffer(GL_PIXEL_PACK_BUFFER, 4, NULL), glPixelStorei(GL_PACK_ROW_LENGTH, 99), glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
    use(VERTEX, NULL, FRAGMENT);
}

static int play(int argc, char **argv) {
    SCENARIO(too_few) SCENARIO(no_vertices) SCENARIO(zero_matrix) SCENARIO(behind) SCENARIO(past_far) SCENARIO(past_right)
    SCENARIO(tiny) SCENARIO(viewport) SCENARIO(viewport_large) SCENARIO(scissor) SCENARIO(scissor_beside) SCENARIO(discarded)
    SCENARIO(masked) SCENARIO(masked_green) SCENARIO(black) SCENARIO(stencil) SCENARIO(transparent) SCENARIO(blended)
    SCENARIO(multisampled) SCENARIO(in_floats) SCENARIO(not_a_number) SCENARIO(flat) SCENARIO(culled) SCENARIO(depth)
    SCENARIO(in_block) SCENARIO(geometry_stage) SCENARIO(fixed_plane) SCENARIO(with_subroutine) SCENARIO(fixed_behind)
    SCENARIO(fixed_alpha) SCENARIO(fixed_quad) SCENARIO(seen_at_last) SCENARIO(two_passes) SCENARIO(stencil_only)
    SCENARIO(nothing_to_add) SCENARIO(own_query) SCENARIO(own_feedback) SCENARIO(own_storage) SCENARIO(in_list)
    SCENARIO(names_stay) SCENARIO(interrupted) SCENARIO(seen_very_late) SCENARIO(behind_for_long)
    SCENARIO(seen_just_before_exit) SCENARIO(seen_just_before_release) SCENARIO(names_after_a_search) SCENARIO(behind_after_feedback)
    SCENARIO(incomplete_in_primitive)
    SCENARIO(seen_among_many) SCENARIO(list_in_primitive) SCENARIO(query_in_list) SCENARIO(direction) SCENARIO(behind_beside_one_that_blinks)
    return NO_SUCH_SCENARIO;
}

int main(int argc, char **argv) {
    read_arguments(argc, argv);
    set_up();
    int status = play(argc - 1, argv + 1);
    print_state();
    return status;
}
