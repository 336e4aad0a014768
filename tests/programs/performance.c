/* Habits that waste time, each beside a program that does the same work without them. */
#include "frame_loop.h"

enum { SPRITES = 250 };
static GLubyte pixels[256][256][4];

static void state_queries(int frame) {
    GLint box[4];
    for (int i = 0; i < (bad || frame == 50 ? SPRITES : 3); i++)
        glGetIntegerv(GL_SCISSOR_BOX, box), glIsEnabled(GL_SCISSOR_TEST); /* the queries */
    draw();
}

static void lookups(int frame) {
    if (frame == 0) link_program("uniform vec4 tint; out vec4 colour; void main() { colour = tint; }");
    GLint location = glGetUniformLocation(program, "tint");
    for (int i = 0; i < SPRITES; i++) glUniform4f(bad ? glGetUniformLocation(program, "tint") : location, 1, 1, 1, 1);
    draw();
}

static void read_back(int frame) {
    if (frame == 0 && !bad) buffer(GL_PIXEL_PACK_BUFFER, 4, NULL);
    draw(), glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, bad ? pixels : NULL);
}

static void screenshots(int frame) {
    draw();
    if (bad || frame % 10 == 0) glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

static void query_result(int frame) {
    static GLuint queries[3], result;
    if (frame == 0) glGenQueries(3, queries);
    glBeginQuery(GL_ANY_SAMPLES_PASSED, queries[frame % 3]), draw(), glEndQuery(GL_ANY_SAMPLES_PASSED);
    if (frame >= 2) glGetQueryObjectuiv(queries[(bad ? frame : frame - 2) % 3], GL_QUERY_RESULT, &result);
}

static void rows(int frame) {
    int step = bad ? 1 : 256;
    if (frame == 0) glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 256, 256, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    for (int y = 0; y < 256; y += step) glTexSubImage2D(GL_TEXTURE_2D, 0, 0, y, 256, step, GL_RGBA, GL_UNSIGNED_BYTE, pixels[y]);
}

static void pieces(int frame) {
    if (frame == 0) buffer(GL_ARRAY_BUFFER, sizeof pixels, NULL);
    for (int i = 0; i < 128; i++) glBufferSubData(GL_ARRAY_BUFFER, i * 2048, bad ? 16 : 2048, pixels);
}

static void compiles(int frame) {
    if (bad || frame < 40) glDeleteProgram(program), link_program(WHITE);
}

static void allocations(int frame) {
    if (bad || frame == 0) glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 256, 256, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    else glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 256, 256, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

static void redundant_state(int frame) {
    static GLuint atlas;
    if (frame == 0) glGenTextures(1, &atlas);
    for (int i = 0; i < SPRITES; i++) glBindTexture(GL_TEXTURE_2D, bad || i % 2 ? atlas : 0);
    draw();
}

/* The draw is slow only in the frames in which glvet times it, which keeps the test short. */
static void slow_draw(int frame) {
    if (frame == 0) {
        GLuint framebuffer, image;
        glGenFramebuffers(1, &framebuffer), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        glGenRenderbuffers(1, &image), glBindRenderbuffer(GL_RENDERBUFFER, image);
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 256, 256);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, image);
        link_program("out vec4 colour; void main() { colour = gl_FragCoord; for (int i = 0; i < 1000; i++) colour = sin(colour); }");
    }
    int size = bad && frame >= 8 && frame < 12 ? 256 : 0;
    glViewport(0, 0, size, size), draw();
}

int main(int argc, char **argv) {
    read_arguments(argc, argv);
    FRAMES(state_queries, 210);
    FRAMES(lookups, 110);
    FRAMES(read_back, 110);
    FRAMES(screenshots, 110);
    FRAMES(query_result, 110);
    FRAMES(rows, 110);
    FRAMES(pieces, 110);
    FRAMES(compiles, 110);
    FRAMES(allocations, 110);
    FRAMES(redundant_state, 110);
    FRAMES(slow_draw, 110);
    return NO_SUCH_SCENARIO;
}
