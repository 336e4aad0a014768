/* Mistakes that raise no GL error, each with the correct program that looks most like it: mistakes core|compat|es SCENARIO bad|good
 * It prints its picture, which must be the same with and without glvet. */
#include "drawing.h"
#include <stdint.h>

#define PLAIN "layout(location = 0) in vec3 p; void main() { gl_Position = vec4(p, 1); }"
#define COLOURED "layout(location = 0) in vec3 p; layout(location = 1) in vec3 c; out vec3 v; void main() { v = c; gl_Position = vec4(p, 1); }"
#define MOVED(position) "layout(location = 0) in vec3 p; uniform mat4 lens, view; void main() { gl_Position = " position "; }"
#define SHADED(declarations, colour) "out vec4 o; " declarations " void main() { o = " colour "; }"
#define GREEN SHADED("", "vec4(0, 1, 0, 1)")

static const float TRIANGLE[] = {-1, -1, 0, 3, -1, 0, -1, 3, 0};
static const float LENS[16] = {1, [5] = 1, [10] = -1.002f, -1, [14] = -0.2002f};
static const float VIEW[16] = {1, [5] = 1, [10] = 1, [14] = -3, 1};

static void use(const char *vertex, const char *fragment) {
    program = glCreateProgram();
    if (vertex) add(GL_VERTEX_SHADER, vertex);
    if (fragment) add(GL_FRAGMENT_SHADER, fragment);
    glLinkProgram(program), glUseProgram(program);
}

static GLint at(const char *name) { return glGetUniformLocation(program, name); }

static void set_matrix(const char *name, int transposes, const float *values) { glUniformMatrix4fv(at(name), 1, transposes, values); }

static void array(GLuint index, int components, int stride, intptr_t offset) {
    glVertexAttribPointer(index, components, GL_FLOAT, GL_FALSE, stride, (void *)offset), glEnableVertexAttribArray(index);
}

static void vertices(GLsizeiptr size, const void *data, int stride) { buffer(GL_ARRAY_BUFFER, size, data), array(0, 3, stride, 0); }

static void draw(void) { glDrawArrays(GL_TRIANGLES, 0, 3); }

static void texture(int unit, int side, uint32_t texel) {
    GLuint name;
    glActiveTexture(GL_TEXTURE0 + unit), glGenTextures(1, &name), glBindTexture(GL_TEXTURE_2D, name);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, &texel);
}

/* Stages. */
static void no_vertex_shader(void) { use(bad ? NULL : PLAIN, GREEN), draw(); }
static void no_fragment_shader(void) { use(PLAIN, NULL), glEnable(GL_DEPTH_TEST), glColorMask(bad, bad, bad, bad), draw(); }

/* Matrices. */
static void view_with(const char *vertex, int transposes) { use(vertex, GREEN), set_matrix("lens", transposes, LENS), set_matrix("view", transposes, VIEW), draw(); }
static void transposed(void) { view_with(bad ? MOVED("lens * view * vec4(p, 1)") : MOVED("vec4(p, 1) * view * lens"), 1); }
static void vector_on_the_left(void) { view_with(MOVED("vec4(p, 1) * view * lens"), !bad); }
static void order(void) { view_with(bad ? MOVED("view * lens * vec4(p, 1)") : MOVED("lens * (view * vec4(p, 1))"), 0); }

static void direction(void) {
    vertices(36, (float[]){-1, -1, -1, 3, -1, -1, -1, 3, -1}, 0);
    view_with(bad ? MOVED("lens * view * vec4(p, 0.0)") : MOVED("(lens * view * vec4(p, 0.0)).xyww"), 0);
}

static void through_a_local(void) {
    view_with("layout(location = 0) in vec3 p; uniform mat4 lens, view; void main() { mat4 both = lens * view; gl_Position = both * vec4(p, 1); }", bad);
}

/* The twin turns the picture by a right angle after the projection, as for a phone's display. */
static void turned_afterwards(void) {
    use(MOVED("view * lens * vec4(p.xy, -2, 1)"), GREEN), set_matrix("lens", 0, LENS);
    set_matrix("view", 0, bad ? (float[16]){0.8f, 0, 0.6f, [5] = 1, [8] = -0.6f, [10] = 0.8f, [15] = 1} : (float[16]){0, 1, [4] = -1, [10] = 1, [15] = 1}), draw();
}

static void product_transposed(void) {
    use(MOVED("lens * vec4(p, 1)"), GREEN), set_matrix("lens", bad, (float[16]){0.8f, 0, -0.6012f, -0.6f, [5] = 1, [8] = -0.6f, 0, -0.8016f, -0.8f, [14] = 2.8058f, 3}), draw();
}

/* The twin has no far plane, and a depth that runs from 1 to 0. */
static void near_plane(void) {
    use(MOVED("lens * view * vec4(p, 1)"), GREEN), glEnable(GL_DEPTH_TEST);
    set_matrix("lens", 0, (float[16]){1, [5] = 1, [10] = bad ? -1 : 0, -1, [14] = bad ? 0 : 0.1f}), set_matrix("view", 0, VIEW), draw();
}

static void fixed_near_plane(void) {
    glMatrixMode(GL_PROJECTION), glLoadMatrixf(bad ? (float[16]){1, [5] = 1, [10] = -1, -1} : LENS), glMatrixMode(GL_MODELVIEW), glLoadMatrixf(VIEW);
    glEnable(GL_DEPTH_TEST), glBegin(GL_TRIANGLES), glVertex2f(-1, -1), glVertex2f(3, -1), glVertex2f(-1, 3), glEnd();
}

static void matrix_in_block(void) {
    float both[2][16];
    memcpy(both[bad], LENS, sizeof LENS), memcpy(both[!bad], VIEW, sizeof VIEW);
    use("layout(location = 0) in vec3 p; uniform Camera { mat4 lens, view; }; void main() { gl_Position = lens * view * vec4(p, 1); }", GREEN);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, buffer(GL_UNIFORM_BUFFER, sizeof both, both)), draw();
}

/* Vertices and indices. */
static const float INTERLEAVED[] = {-1, -1, 0, 0, 1, 0, 3, -1, 0, 0, 1, 0, -1, 3, 0, 0, 1, 0};
static void coloured(void) { use(COLOURED, SHADED("in vec3 v;", "vec4(v + 2.0, 1)")), draw(); }
static void stride_in_floats(void) { vertices(sizeof INTERLEAVED, INTERLEAVED, bad ? 6 : 24), use(PLAIN, GREEN), draw(); }
static void stride_too_long(void) { vertices(sizeof TRIANGLE, TRIANGLE, bad ? 24 : 12), use(PLAIN, GREEN), draw(); }
static void size_of_pointer(void) { vertices(bad ? sizeof(void *) : sizeof TRIANGLE, TRIANGLE, 0), use(PLAIN, GREEN), draw(); }
static void size_in_floats(void) { vertices(bad ? 9 : 36, TRIANGLE, 0), use(PLAIN, GREEN), draw(); }
static void count_in_floats(void) { use(PLAIN, GREEN), glDrawArrays(GL_TRIANGLES, 0, bad ? 9 : 3); }
static void pointer_as_offset(void) { array(0, 3, 0, bad ? 0x7000000 : 0), use(PLAIN, GREEN), draw(); }

/* The twin reads each vertex's neighbour through the second array. */
static void stride_of_zero(void) {
    vertices(bad ? sizeof INTERLEAVED : 48, bad ? INTERLEAVED : (float[]){-1, -1, 0, 3, -1, 0, -1, 3, 0, 0, 0, 0}, 0);
    array(1, 3, 0, 12), coloured();
}

static void doubles(void) { vertices(bad ? 72 : 36, bad ? (const void *)(double[]){-1, -1, 0, 3, -1, 0, -1, 3, 0} : TRIANGLE, 0), use(PLAIN, GREEN), draw(); }

/* In the twin every second float is zero, and the buffer is half used. */
static void uneven_doubles(void) {
    buffer(GL_ARRAY_BUFFER, 96, bad ? (const void *)(double[12]){0.1, 0.7, 0.2, 0.9, 0.3, 0.6} : (float[24]){0, 1, 0, 1, 0, 0.5f, 0, 1, 0, 0, 0, 1});
    array(1, 4, 0, 0), coloured();
}

static void indexed(GLenum mode, GLenum type, int count, GLsizeiptr size, const void *indices) {
    buffer(GL_ELEMENT_ARRAY_BUFFER, size, indices), use(PLAIN, GREEN), glDrawElements(mode, count, type, NULL);
}
static void long_indices(void) { indexed(GL_TRIANGLES, GL_UNSIGNED_INT, 3, 24, bad ? (const void *)(int64_t[]){0, 1, 2} : (GLuint[6]){0, 1, 2}); }
static void indices_from_one(void) { indexed(GL_TRIANGLES, GL_UNSIGNED_INT, 3, 12, (GLuint[]){bad, 1 + bad, 2 + bad}); }
static void narrow_indices(void) { indexed(GL_TRIANGLES, bad ? GL_UNSIGNED_INT : GL_UNSIGNED_SHORT, 3, 6, (GLushort[]){0, 1, 2}); }

/* The twin draws lines that all end at vertex 0. */
static void wide_indices(void) {
    if (bad) indexed(GL_TRIANGLES, GL_UNSIGNED_SHORT, 6, 24, (GLuint[]){0, 1, 2, 2, 1, 0});
    else vertices(36, (float[]){0, 0, 0, 1, 1, 0, -1, 1, 0}, 0), indexed(GL_LINES, GL_UNSIGNED_SHORT, 4, 8, (GLushort[]){1, 0, 2, 0});
}

/* Uniforms. The twins leave the same one unset, but it is not read. */
static void behind_a_switch(void) {
    use(PLAIN, SHADED("uniform bool tinted; uniform vec4 tint;", "tinted ? tint : vec4(0, 1, 0, 1)")), glUniform1i(at("tinted"), 0);
    for (int i = 0; i < 8; i++) glUniform1i(at("tinted"), bad && i > 4), draw();
}

static void member(void) {
    use(PLAIN, SHADED("struct Lamp { vec4 colour; float power, spare; }; uniform Lamp lamp;", "lamp.colour * lamp.power"));
    glUniform4f(at("lamp.colour"), 0, 1, 0, 1), glUniform1f(at(bad ? "lamp.spare" : "lamp.power"), 1), draw();
}

static void two_factors(void) {
    use(PLAIN, SHADED("uniform float a, b;", "vec4(a * b)"));
    if (!bad) glUniform1f(at("a"), 1), glUniform1f(at("b"), 1);
    draw();
}

static void offset(void) {
    use(PLAIN, SHADED("uniform vec4 glow;", "vec4(0, 1, 0, 1) + glow"));
    if (!bad) glUniform4f(at("glow"), 0, 0, 0, 0);
    draw();
}

/* With another value, this loop would never end. */
static void loop_bound(void) {
    use(PLAIN, SHADED("uniform float far, step;", "vec4(0, 1, 0, 1); for (float x = 0.0; x < far; x += step) o.r += 0.1"));
    glUniform1f(at("step"), 0);
    if (!bad) glUniform1f(at("far"), 0);
    draw();
}

/* The twin asks for names that the compiler dropped, or that are the next of a series. */
static void misspelt(void) {
    use(PLAIN, SHADED("uniform vec4 tint1, tints;", "tint1")), at("tints"), at("tint2");
    glUniform4f(at(bad ? "tnit1" : "tint1"), 0, 1, 0, 1), draw();
}

/* The twin has one list of names for two programs. */
static void misspelt_elsewhere(void) {
    use(PLAIN, SHADED("uniform vec4 colour;", "colour")), glUniform4f(at("colour"), 0, 1, 0, 1), glUniform4f(at("color"), 1, 0, 0, 1), draw();
    if (!bad) use(PLAIN, SHADED("uniform vec4 color;", "color")), glUniform4f(at("color"), 0, 0, 1, 1), draw();
}

static void second_sampler(void) {
    use(PLAIN, SHADED("uniform sampler2D base, decal; uniform bool both;", "texture(base, vec2(0)); if (both) o += texture(decal, vec2(0))"));
    texture(0, 1, 0x40004000), texture(1, 1, 0x40000040), glUniform1i(at("both"), bad), draw();
}

static void empty_unit(void) {
    use(PLAIN, SHADED("uniform sampler2D mask; uniform bool masks;", "vec4(0, 1, 0, 1); if (masks) o.r = texture(mask, vec2(0)).a"));
    glActiveTexture(GL_TEXTURE3), glUniform1i(at("mask"), 2), glUniform1i(at("masks"), bad), draw();
}

/* Textures. */
#define TEXTURED SHADED("uniform sampler2D image;", "texture(image, vec2(0)) + vec4(0, 0, 1, 0)")
static void empty_glyph(void) {
    use("layout(location = 0) in vec3 p; uniform float size; void main() { gl_Position = vec4(p * size, 1); }", TEXTURED);
    for (int side = 1; side >= 0; side--) texture(0, side, 0xFF00FF00), glUniform1f(at("size"), side || bad), draw();
}

static void paint_over(int frames) {
    GLuint pixel;
    for (int frame = 0; frame < frames; frame++) {
        use(PLAIN, TEXTURED), texture(0, 1, 0);
        if (bad) glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 1);
        glClear(GL_COLOR_BUFFER_BIT), draw(), use(PLAIN, GREEN), draw();
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
    }
}
static void warm_up(void) { paint_over(1); }
static void warm_up_of_two(void) {
    use(PLAIN, TEXTURED);
    for (int i = 0; i < 2; i++) {
        texture(0, 1 + i, 0);
        if (bad) glTexParameteri(GL_TEXTURE_2D, i ? GL_TEXTURE_MIN_FILTER : GL_TEXTURE_BASE_LEVEL, i ? GL_LINEAR_MIPMAP_LINEAR : 1);
        draw();
    }
    use(PLAIN, GREEN), draw();
}
static void painted_over_each_frame(void) { paint_over(2); }

/* Lost draws. */
#define PLACED "layout(location = 0) in vec3 p; uniform vec3 shift; void main() { gl_Position = vec4(p + shift, 1); }"
static void draw_at(float x, float z) { glUniform3f(at("shift"), x, 0, z), draw(); }
static void another_at(float x, float z) { glUniform3f(at("shift"), x, 0, z), glDrawArrays(GL_TRIANGLES, 0, 3); }
static void out_of_view(void) { use(PLACED, GREEN), draw_at(1, 0), another_at(bad ? 9 : 0, 0); }
static void stale_place(void) { use(PLACED, GREEN), glEnable(GL_DEPTH_TEST), draw_at(1, 0), another_at(bad, 0); }
static void out_of_view_and_hidden(void) { out_of_view(), glEnable(GL_DEPTH_TEST), draw_at(1, 0), glUniform3f(at("shift"), bad, 0, 0), glDrawArrays(GL_TRIANGLES, 0, 3); }
static void past_a_corner(void) { vertices(36, (float[]){0, bad ? 3 : 1, 0, bad ? 3 : 1, 0, 0, 3, 3, 0}, 0), use(PLAIN, GREEN), draw(); }
static void last_pass_culled(void) { use(PLACED, GREEN), draw_at(0, 0), target(GL_RGBA8, 0), glEnable(GL_CULL_FACE), glFrontFace(bad ? GL_CW : GL_CCW), another_at(0, 0); }

/* What is missing. */
static void name_of_zero(void) {
    texture(0, 1, 0xff00ff00), use(PLAIN, SHADED("uniform sampler2D image;", "texture(image, vec2(0))"));
    glBindTexture(GL_TEXTURE_2D, 0), glBindTexture(GL_TEXTURE_2D, !bad), draw();
}

static void try_shader(const char *text) {
    program = glCreateProgram(), add(GL_FRAGMENT_SHADER, text);
}

static void skipped_effect(void) {
    use(PLAIN, GREEN), try_shader(SHADED("", "no_such_name"));
    if (!bad) try_shader(GREEN);
    draw();
}

static void skipped_link(void) {
    use(PLAIN, GREEN), program = glCreateProgram(), add(GL_VERTEX_SHADER, PLAIN), add(GL_FRAGMENT_SHADER, "void helper() {}"), glLinkProgram(program);
    if (!bad) use(PLAIN, GREEN);
    draw();
}

static void large_storage(void) {
    GLint limit, name;
    glGetIntegerv(GL_MAX_SHADER_STORAGE_BLOCK_SIZE, &limit);
    buffer(GL_SHADER_STORAGE_BUFFER, limit + 16L, NULL), glBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, 16, (float[]){0, 1, 0, 1});
    glGetIntegerv(GL_SHADER_STORAGE_BUFFER_BINDING, &name), glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 0, name, 0, limit + 16L * bad);
    use(PLAIN, "#version 430\n" SHADED("layout(std430, binding = 0) readonly buffer Colours { vec4 colours[]; };", "colours[0]")), draw();
}

/* Fixed functions. */
static void primitive(int count, int has_coordinates, int has_normals) {
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < count; i++) {
        if (has_coordinates) glTexCoord2fv(TRIANGLE + i % 3 * 3);
        if (has_normals) glNormal3f(0, 0, 1);
        glVertex3fv(TRIANGLE + i % 3 * 3);
    }
    glEnd();
}

static void from_arrays(int count, GLenum other) {
    static const float corners[18] = {-1, -1, 0, 3, -1, 0, -1, 3, 0};
    glBindVertexArray(0), glBindBuffer(GL_ARRAY_BUFFER, 0), glEnableClientState(GL_VERTEX_ARRAY), glEnableClientState(other);
    glVertexPointer(3, GL_FLOAT, 0, corners), glNormalPointer(GL_FLOAT, 0, corners), glTexCoordPointer(3, GL_FLOAT, 0, corners);
    glDrawArrays(GL_TRIANGLES, 0, count);
}

static void textured(void) {
    texture(0, 1, 0), glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint32_t[]){0xff00ff00, 0xffff0000});
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR), glEnable(GL_TEXTURE_2D);
}

static void leftover(void) { primitive(bad ? 4 : 6, 0, 0); }
static void leftover_in_array(void) { from_arrays(bad ? 4 : 6, GL_VERTEX_ARRAY); }
static void no_normals(void) { glEnable(GL_LIGHTING), primitive(3, 0, !bad); }
static void one_normal(void) { glEnable(GL_LIGHTING), bad ? glFlush() : glNormal3f(0, 0, 1), primitive(3, 0, 0); }
static void later_normals(void) { glEnable(GL_LIGHTING), primitive(3, 0, 0), glClear(GL_COLOR_BUFFER_BIT), primitive(3, 0, !bad); }
static void no_normal_array(void) { glEnable(GL_LIGHTING), from_arrays(3, bad ? GL_VERTEX_ARRAY : GL_NORMAL_ARRAY); }
static void no_coordinates(void) { textured(), primitive(3, !bad, 0); }
static void no_coordinate_array(void) { textured(), from_arrays(3, bad ? GL_VERTEX_ARRAY : GL_TEXTURE_COORD_ARRAY); }
static void not_generated(void) { textured(), glEnable(bad ? GL_DITHER : GL_TEXTURE_GEN_S), primitive(3, 0, 0); }
static void none_bound(void) { glEnable(GL_TEXTURE_2D), primitive(3, bad, 0); }

static int play(int argc, char **argv) {
    SCENARIO(no_vertex_shader) SCENARIO(no_fragment_shader) SCENARIO(transposed) SCENARIO(vector_on_the_left) SCENARIO(order)
    SCENARIO(direction) SCENARIO(through_a_local) SCENARIO(turned_afterwards) SCENARIO(product_transposed) SCENARIO(near_plane)
    SCENARIO(fixed_near_plane) SCENARIO(matrix_in_block) SCENARIO(stride_in_floats) SCENARIO(stride_too_long) SCENARIO(size_of_pointer)
    SCENARIO(size_in_floats) SCENARIO(count_in_floats) SCENARIO(pointer_as_offset) SCENARIO(stride_of_zero) SCENARIO(doubles)
    SCENARIO(uneven_doubles) SCENARIO(long_indices) SCENARIO(indices_from_one) SCENARIO(narrow_indices) SCENARIO(wide_indices)
    SCENARIO(behind_a_switch) SCENARIO(member) SCENARIO(two_factors) SCENARIO(offset) SCENARIO(loop_bound) SCENARIO(misspelt)
    SCENARIO(misspelt_elsewhere) SCENARIO(second_sampler) SCENARIO(empty_unit) SCENARIO(empty_glyph) SCENARIO(warm_up)
    SCENARIO(painted_over_each_frame) SCENARIO(out_of_view) SCENARIO(stale_place) SCENARIO(past_a_corner) SCENARIO(last_pass_culled)
    SCENARIO(warm_up_of_two) SCENARIO(out_of_view_and_hidden)
    SCENARIO(name_of_zero) SCENARIO(skipped_effect) SCENARIO(skipped_link) SCENARIO(large_storage) SCENARIO(leftover)
    SCENARIO(leftover_in_array) SCENARIO(no_normals) SCENARIO(one_normal) SCENARIO(no_normal_array) SCENARIO(no_coordinates)
    SCENARIO(no_coordinate_array) SCENARIO(not_generated) SCENARIO(none_bound) SCENARIO(later_normals)
    return NO_SUCH_SCENARIO;
}

int main(int argc, char **argv) {
    GLuint vertex_array, pixels[SIZE * SIZE];
    GLint unit;
    read_arguments(argc, argv), new_context(), target(GL_RGBA8, 0), glViewport(0, 0, SIZE, SIZE);
    glGenVertexArrays(1, &vertex_array), glBindVertexArray(vertex_array), vertices(sizeof TRIANGLE, TRIANGLE, 0);
    int status = play(argc - 1, argv + 1);
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels), glGetIntegerv(GL_ACTIVE_TEXTURE, &unit);
    for (int i = 0; i < SIZE * SIZE; i++) printf("%x ", pixels[i]);
    printf("\nunit %x, error %u\n", unit, glGetError());
    return status;
}
