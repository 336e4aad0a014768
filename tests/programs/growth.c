/* Objects that pile up, each beside a correct program that looks like it. */
#include "frame_loop.h"

enum { MOST = 5000 };
static GLuint kept[MOST];

static GLuint image(void) {
    static const GLubyte texels[SIZE * SIZE * 4];
    GLuint name;
    glGenTextures(1, &name); /* the texture */
    glBindTexture(GL_TEXTURE_2D, name);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIZE, SIZE, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    return name;
}

static void draw_textured(void) {
    static GLuint textured;
    if (!textured) link_program("uniform sampler2D image; out vec4 colour; void main() { colour = texture(image, vec2(0)); }");
    textured = program, draw();
}

static void label(int frame) {
    kept[frame] = image(), draw_textured();
    if (!bad) glDeleteTextures(1, &kept[frame]);
}

static void cache_with_limit(int frame) {
    kept[frame] = image(), draw_textured();
    if (!bad && frame >= 400) glDeleteTextures(1, &kept[frame - 400]);
}

static void old_ones_used(int frame) {
    kept[frame] = image(), draw_textured();
    if (!bad) glBindTexture(GL_TEXTURE_2D, kept[frame / 2]), draw();
}

static void slowing_down(int frame) {
    for (int i = 0; i < (bad ? 4 : 8 - frame / 70); i++) image(), draw_textured();
}

/* Nothing is drawn with them, so only the length of the loading tells. */
static void loading(int frame) {
    if (bad || frame < 2000) image(), glBindTexture(GL_TEXTURE_2D, 0);
}

static void progress_bar(int frame) {
    kept[frame] = image();
    if (bad) draw_textured();
    else draw();
}

static void render_target(int frame) {
    GLuint framebuffer;
    kept[frame] = image(), glBindTexture(GL_TEXTURE_2D, 0);
    glGenFramebuffers(1, &framebuffer), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, kept[frame], 0);
    draw(), glBindFramebuffer(GL_FRAMEBUFFER, 0), draw();
    if (!bad) glDeleteFramebuffers(1, &framebuffer), glDeleteTextures(1, &kept[frame]);
}

/* The old buffers are used through their vertex arrays, and are never bound again. */
static void meshes(int frame) {
    glGenVertexArrays(1, &kept[frame]), glBindVertexArray(kept[frame]);
    buffer(GL_ARRAY_BUFFER, 48, (float[12]){0});
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, NULL), draw();
    if (!bad) glBindVertexArray(kept[frame / 2]), draw();
}

static void fences(int frame) {
    static GLsync in_flight[3];
    if (!bad) glDeleteSync(in_flight[frame % 3]);
    draw(), in_flight[frame % 3] = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
}

static void queries(int frame) {
    glGenQueries(1, &kept[frame]), glBeginQuery(GL_ANY_SAMPLES_PASSED, kept[frame]);
    draw(), glEndQuery(GL_ANY_SAMPLES_PASSED);
    if (!bad) glDeleteQueries(1, &kept[frame]);
}

static void programs(int frame) {
    link_program(WHITE);
    if (frame % 32 == 0) draw();
    if (!bad) glDeleteProgram(program);
}

static void lists(int frame) {
    kept[frame] = glGenLists(2);
    glNewList(kept[frame], GL_COMPILE), glRectf(-1, -1, 1, 1), glEndList(), glCallList(kept[frame]);
    if (!bad) glDeleteLists(kept[frame], 2);
}

static void deleted_by_another_context(int frame) {
    static EGLContext other;
    EGLContext own = eglGetCurrentContext();
    if (!other) other = eglCreateContext(headless_display(), EGL_NO_CONFIG_KHR, own, NULL);
    kept[frame] = image(), draw_textured(), glBindTexture(GL_TEXTURE_2D, 0);
    headless_make_current(other);
    if (!bad) glDeleteTextures(1, &kept[frame]);
    CHECK(eglMakeCurrent(headless_display(), surface, surface, own));
}

/* So many come and go that glvet takes a rest before the leak begins. */
static void late_among_many(int frame) {
    GLuint names[32];
    glGenBuffers(32, names), glDeleteBuffers(32, names);
    if (frame >= 300) label(frame);
}

int main(int argc, char **argv) {
    read_arguments(argc, argv);
    FRAMES(label, 530);
    FRAMES(cache_with_limit, 530);
    FRAMES(old_ones_used, 530);
    FRAMES(slowing_down, 530);
    FRAMES(loading, 4200);
    FRAMES(progress_bar, 530);
    FRAMES(render_target, 530);
    FRAMES(meshes, 530);
    FRAMES(fences, 530);
    FRAMES(queries, 530);
    FRAMES(programs, 530);
    FRAMES(lists, 530);
    FRAMES(deleted_by_another_context, 530);
    FRAMES(late_among_many, 1600);
    return NO_SUCH_SCENARIO;
}
