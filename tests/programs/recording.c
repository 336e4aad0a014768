/* Three frames with valid calls only: recording core|compat|es MISTAKE bad|good. It prints a sum of each picture.
 * With -DREBUILT, it has other lines, other names of functions and other names of objects. */
#include "drawing.h"
#ifdef REBUILT
#define rectangle fill
#define scene world
#line 1000
#endif

static const char *mistake;
static int makes(const char *name) { return bad && !strcmp(mistake, name); }

static GLuint flat, show, array, canvas, picture, white, grey;

static GLuint build(const char *fragment) {
    program = glCreateProgram();
    add(GL_VERTEX_SHADER, "layout(location = 0) in vec2 p; uniform vec4 box; uniform float depth; out vec2 uv;\n"
                          "void main() { uv = p; gl_Position = vec4(mix(box.xy, box.zw, p), depth, 1); }");
    add(GL_FRAGMENT_SHADER, fragment), glLinkProgram(program);
    return program;
}

static GLuint texture(int size, const GLubyte *texels) {
    GLuint name;
    glGenTextures(1, &name), glBindTexture(GL_TEXTURE_2D, name);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, size, size, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels); // texels
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST), glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return name;
}

static void open_window(void) {
    EGLDisplay display = headless_display();
    EGLConfig config;
    EGLint count;
    const EGLint wishes[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT, EGL_RED_SIZE, 8,
                             EGL_ALPHA_SIZE, 8, EGL_DEPTH_SIZE, 16, EGL_NONE};
    new_context();
    CHECK(eglChooseConfig(display, wishes, &config, 1, &count) && count);
    EGLSurface window = eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, SIZE, EGL_HEIGHT, SIZE, EGL_NONE});
    CHECK(eglMakeCurrent(display, window, window, eglGetCurrentContext()));
    glViewport(0, 0, SIZE, SIZE);
    if (!is_es) glDrawBuffer(GL_BACK), glReadBuffer(GL_BACK);
}

static void load(void) {
#ifdef REBUILT
    texture(1, NULL), glCreateProgram();
#endif
    flat = build(makes("shader") ? "uniform vec4 tint; uniform sampler2D image; in vec2 uv; out vec4 colour;\n"
                                   "void main() { colour = tint.bgra * texture(image, uv); }"
                                 : "uniform vec4 tint; uniform sampler2D image; in vec2 uv; out vec4 colour;\n"
                                   "void main() { colour = tint * texture(image, uv); } // </script><b>");
    show = build("uniform sampler2D image; in vec2 uv; out vec4 colour;\n"
                 "void main() { if (uv.y > .9) discard; colour = texture(image, vec2(1. - uv.x, uv.y)); }");
    glGenVertexArrays(1, &array), glBindVertexArray(array);
    buffer(GL_ARRAY_BUFFER, 32, (float[]){0, 0, 1, 0, 0, 1, 1, 1}); // corners
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL), glEnableVertexAttribArray(0);
    if (!makes("array")) glBindVertexArray(0);
    if (!is_core || makes("array")) {
        buffer(GL_ARRAY_BUFFER, 32, (float[]){0, 0, .5f, 0, 0, .5f, .5f, .5f});
        glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL); // meant for another array
    }
    glBindVertexArray(array);
    white = texture(1, (GLubyte[]){255, makes("texels") ? 0 : 255, 255, 255}), grey = texture(1, (GLubyte[]){99, 99, 99, 255});
    picture = texture(SIZE, NULL), target(GL_RGBA8, 0), glGetIntegerv(GL_FRAMEBUFFER_BINDING, (GLint *)&canvas);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, picture, 0);
    glEnable(GL_BLEND); // blending
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA), glEnable(GL_DEPTH_TEST), glDepthFunc(GL_LEQUAL);
}

static void rectangle(GLuint user, float left, float right, float depth, const float *tint) {
    glUseProgram(user), glUniform4f(glGetUniformLocation(user, "box"), left, -1, right, 1);
    glUniform1f(glGetUniformLocation(user, "depth"), depth);
    if (tint) glUniform4fv(glGetUniformLocation(user, "tint"), 1, tint); // tint
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4); // the draw
}

/* A red left half hides a green wall. The window shows that mirrored, with a blue veil on its left quarter. */
static void scene(int frame) {
    const float red[] = {makes("uniform") ? .5f : makes("rounding") ? .995f : 1, 0, 0, 1}, green[] = {0, 1, 0, 1}, veil[] = {0, 0, 1, .2f};
    glBindFramebuffer(GL_FRAMEBUFFER, canvas), glBindTexture(GL_TEXTURE_2D, white);
    if (makes("texture")) glBindTexture(GL_TEXTURE_2D, grey); // an overlay's
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDepthMask(!makes("depth_mask"));
    rectangle(flat, -1, 0, -.5f, red), glDepthMask(GL_TRUE);
    if (!makes("missing")) rectangle(flat, -1, 1, .5f, green); // the wall
    if (makes("new")) rectangle(flat, .5f, 1, 0, veil);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    if (!is_es) glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, -1, "post \033[2J</script>");
    glClearDepthf(makes("earlier_frame") && frame == 1 ? 0 : 1);
    glClear(GL_COLOR_BUFFER_BIT | (frame == 1 ? GL_DEPTH_BUFFER_BIT : 0)), glClearDepthf(1);
    if (makes("order")) rectangle(flat, -1, -.5f, 0, veil);
    glBindTexture(GL_TEXTURE_2D, picture), rectangle(show, -1, 1, 0, NULL);
    if (!is_es) glPopDebugGroup();
    glBindTexture(GL_TEXTURE_2D, white);
    if (!makes("order")) rectangle(flat, -1, -.5f, 0, veil);
    if (frame == 1 && makes("blend")) glDisable(GL_BLEND); // left off
    if (frame == 1 && makes("depth_test")) glDisable(GL_DEPTH_TEST);
}

static void legacy_scene(void) {
    glClear(GL_COLOR_BUFFER_BIT), glLoadIdentity();
    if (makes("legacy_nothing")) return;
    glColor3f(1, 0, 0); // the marker's colour
    glRectf(-1, -1, 0, 0);
    if (!makes("legacy_colour")) glColor3f(1, 1, 1); // reset
    glTranslatef(makes("legacy_matrix") ? .5f : 0, 0, 0);
    glBegin(GL_TRIANGLES), glVertex2f(0, 0), glVertex2f(makes("legacy_vertex") ? .5f : 1, 0), glVertex2f(0, 1), glEnd();
}

int main(int argc, char **argv) {
    read_arguments(argc, argv), mistake = argv[2], open_window();
    int is_legacy = !strncmp(mistake, "legacy", 6);
    if (!is_legacy) load();
    for (int frame = 1; frame <= 3; frame++) {
        GLubyte pixels[SIZE * SIZE * 4];
        unsigned sum = 0;
        is_legacy ? legacy_scene() : scene(frame);
        glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        for (unsigned i = 0; i < sizeof pixels; i++) sum = sum * 31 + pixels[i];
        printf("pixels %u, error %u\n", sum, glGetError());
        eglSwapBuffers(eglGetCurrentDisplay(), eglGetCurrentSurface(EGL_DRAW));
    }
    return 0;
}
