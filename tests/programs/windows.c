/* Frames that are lost on the way to a window, and correct programs that look like them. */
#define GL_GLEXT_PROTOTYPES
#include "scenario.h"
#include <GL/glx.h>

static Display *display;
static Window window;
static int depth_bits = 16, scale = 1;

static void open_window(int is_double) {
    display = XOpenDisplay(NULL);
    CHECK(display);
    XVisualInfo *visual = glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_DEPTH_SIZE, depth_bits, is_double ? GLX_DOUBLEBUFFER : None, None});
    CHECK(visual);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, DefaultRootWindow(display), visual->visual, AllocNone)};
    window = XCreateWindow(display, DefaultRootWindow(display), 0, 0, 48 * scale, 32 * scale, 0, visual->depth, InputOutput, visual->visual, CWColormap, &attributes);
    XMapWindow(display, window);
    CHECK(glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True)));
}

static void draw(void) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glBegin(GL_TRIANGLES), glVertex2i(-1, -1), glVertex2i(1, -1), glVertex2i(0, 1), glEnd();
}

static void swap(void) { glXSwapBuffers(display, window); /* the swap */ }

static void draw_off_screen(void) {
    glBindTexture(GL_TEXTURE_2D, 1), glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 48, 32, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glBindFramebufferEXT(GL_FRAMEBUFFER, 1); /* the choice */
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0), draw();
}

static void show(void) {
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0), glBlitFramebuffer(0, 0, 48, 32, 0, 0, 48, 32, GL_COLOR_BUFFER_BIT, GL_NEAREST), swap();
}

static void read_pixel(void) { glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[4]){0}); }

static void never_swapped(void) { open_window(1), draw(), glFinish(); }
static void swapped(void) { open_window(1), draw(), swap(); }
static void single_buffered(void) { open_window(0), draw(), glFinish(); }
static void read_back(void) { open_window(1), draw(), read_pixel(); }
static void never_shown(void) { open_window(1), draw_off_screen(), swap(), glBindFramebuffer(GL_FRAMEBUFFER, 0), read_pixel(); }
static void shown_later(void) { open_window(1), draw_off_screen(), swap(), show(), draw_off_screen(), swap(); }
static void saved(void) { open_window(1), draw_off_screen(), swap(), read_pixel(); }
static void beside_window(void) { open_window(1), glViewport(48, 0, 48, 32), draw(), swap(); }
static void black_on_black(void) { open_window(1), glEnable(GL_DEPTH_TEST), glColor3f(0, 0, 0), draw(), swap(); }

static void shown_at_first(void) {
    open_window(1), draw(), swap();
    for (int frame = 0; frame < 40; frame++) draw_off_screen(), swap();
}

/* Linked together, the stages would lose their swizzles. */
static void use_swizzles(void) {
#define START "#version 410 compatibility\n"
    const char *vertex = START "layout(location = 2) out vec3 b; layout(location = 3) out vec3 a;"
                               "void main() { gl_Position = gl_Vertex; a = vec3(0.28, 0, 0.14); b = vec3(0.68, 0, 0.4); }";
    const char *fragment = START "layout(location = 2) in vec3 b; layout(location = 3) in vec3 a; out vec4 color;"
                                 "void main() { color = vec4(a.x, b.x, a.z, b.z); }";
    GLuint pipeline;
    glGenProgramPipelines(1, &pipeline), glBindProgramPipeline(pipeline);
    glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT, glCreateShaderProgramv(GL_VERTEX_SHADER, 1, &vertex));
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &fragment));
}

static void cover(void) {
    glClear(GL_COLOR_BUFFER_BIT), glEnableClientState(GL_VERTEX_ARRAY);
    static const float corners[] = {-1, -1, 1, -1, -1, 1, 1, 1};
    glVertexPointer(2, GL_FLOAT, 0, corners), glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

/* Only whole tiles go wrong, so the window is larger. */
static void first_frame(void) {
    static GLubyte red[160][240];
    int wrong = 0;
    depth_bits = 0, scale = 5, open_window(1), use_swizzles(), cover();
    glReadPixels(0, 0, 240, 160, GL_RED, GL_UNSIGNED_BYTE, red);
    for (int i = 0; i < 160 * 240; i++) wrong += red[i / 240][i % 240] != 71;
    printf("%d wrong\n", wrong);
}

static void culled_without_depth(void) {
    depth_bits = 0, open_window(1), use_swizzles(), glEnable(GL_CULL_FACE), glFrontFace(GL_CW);
    for (int frame = 0; frame < 2; frame++) cover(), swap();
}

int main(int argc, char **argv) {
    SCENARIO(never_swapped) SCENARIO(swapped) SCENARIO(single_buffered) SCENARIO(read_back) SCENARIO(never_shown)
    SCENARIO(shown_later) SCENARIO(saved) SCENARIO(beside_window) SCENARIO(black_on_black) SCENARIO(shown_at_first)
    SCENARIO(first_frame) SCENARIO(culled_without_depth)
    return NO_SUCH_SCENARIO;
}
