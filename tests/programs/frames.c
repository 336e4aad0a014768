/* Mistakes that show only in a whole frame, each beside the correct program that is most like it:
 * frames SCENARIO bad|good [FRAMES]. */
#include "headless.h"
#include "scenario.h"
#include <GL/glx.h>
#include <signal.h>

enum { SIZE = 64 };
static Display *display;
static Window window;
static GLXContext context;
static int bad, frames = 6;

#define EACH_FRAME for (int frame = 0; frame < frames; frame++, glXSwapBuffers(display, window))

/* X has alpha in a visual of 32 bits. */
static void open_window(int depth_bits, int visual_bits) {
    int count, wanted[] = {GLX_DOUBLEBUFFER, True, GLX_RED_SIZE, 8, GLX_ALPHA_SIZE, 8, None};
    CHECK(display || (display = XOpenDisplay(NULL)));
    GLXFBConfig *configs = glXChooseFBConfig(display, 0, wanted, &count);
    for (int i = 0; i < count; i++) {
        int bits;
        XVisualInfo *visual = glXGetVisualFromFBConfig(display, configs[i]);
        glXGetFBConfigAttrib(display, configs[i], GLX_DEPTH_SIZE, &bits);
        if (!visual || visual->depth != visual_bits || (depth_bits >= 0 && bits != depth_bits)) continue;
        Window root = DefaultRootWindow(display);
        XSetWindowAttributes look = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
        window = XCreateWindow(display, root, 0, 0, SIZE, SIZE, 0, visual_bits, InputOutput, visual->visual, CWColormap | CWBorderPixel, &look);
        XMapWindow(display, window), XSync(display, False);
        context = glXCreateNewContext(display, configs[i], GLX_RGBA_TYPE, NULL, True);
        CHECK(glXMakeCurrent(display, window, context));
        return;
    }
    CHECK(!"there is such a config");
}

static void clear(void) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static void square(void) {
    static const float corners[] = {-.8f, -.8f, .8f, -.8f, .8f, .8f, -.8f, .8f};
    glEnableClientState(GL_VERTEX_ARRAY), glVertexPointer(2, GL_FLOAT, 0, corners);
    glDrawArrays(GL_QUADS, 0, 4);
}

/* A red wall before a green one, in one draw. */
static void walls(int near_first) {
    float vertices[8][6];
    for (int i = 0; i < 8; i++) {
        int is_near = (i < 4) == near_first, corner = i % 4;
        float vertex[] = {is_near, !is_near, 0, corner % 3 ? 2 : -2, corner > 1 ? 2 : -2, is_near ? -3 : -4};
        memcpy(vertices[i], vertex, sizeof vertex);
    }
    glInterleavedArrays(GL_C3F_V3F, 0, vertices), glDrawArrays(GL_QUADS, 0, 8), glDisableClientState(GL_COLOR_ARRAY);
}

static void perspective(double near) {
    glMatrixMode(GL_PROJECTION), glLoadIdentity(), glFrustum(-near, near, -near, near, near, 100), glMatrixMode(GL_MODELVIEW);
}

/* It stays bound. The texture is given through `image`. */
static GLuint off_screen(int size, GLuint *image) {
    GLuint framebuffer;
    glGenTextures(1, image), glBindTexture(GL_TEXTURE_2D, *image), glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, size, size);
    glGenFramebuffers(1, &framebuffer), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, *image, 0);
    return framebuffer;
}

static void show(GLuint framebuffer, int size) {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer), glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, SIZE, SIZE, 0, 0, size, size, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

/* The good one waits for its content. */
static void blank(void) {
    open_window(24, 24), frames = 50;
    EACH_FRAME if (!bad && frame == 45) clear();
}

static void second_window(void) {
    open_window(24, 24), frames = 40;
    Window first = window;
    open_window(24, 24);
    EACH_FRAME {
        if (!bad) glXMakeCurrent(display, first, context);
        clear(), square();
        if (!bad) glXMakeCurrent(display, window, context), clear(), square();
        glXSwapBuffers(display, first);
    }
}

/* The good one paints its bars once for each buffer. */
static void bars(void) {
    open_window(24, 24), glViewport(8, 0, SIZE - 16, SIZE);
    EACH_FRAME {
        if (!bad && frame < 2) clear();
        square();
    }
}

/* The good one has a small view beside the large one. */
static void small_viewport(void) {
    open_window(24, 24);
    EACH_FRAME {
        clear();
        if (!bad) glViewport(0, 0, SIZE, SIZE), glColor3f(1, 0, 0), square();
        glViewport(0, 0, SIZE / 2, SIZE / 2), glColor3f(0, 1, 0), square();
    }
}

static void small_blit(void) {
    GLuint image;
    open_window(24, 24);
    GLuint scene = off_screen(SIZE, &image);
    EACH_FRAME glBindFramebuffer(GL_FRAMEBUFFER, scene), clear(), square(), show(scene, bad ? SIZE / 2 : SIZE);
}

/* The good one clears only alpha, to make the window opaque. */
static void clear_last(void) {
    open_window(24, 24);
    EACH_FRAME {
        clear(), square(), glColorMask(bad, bad, bad, 1);
        glClear(GL_COLOR_BUFFER_BIT); /* the late clear */
        glColorMask(1, 1, 1, 1);
    }
}

/* The good one makes the scene ready for the next frame, once it has been shown. */
static void clear_scene(void) {
    GLuint image;
    open_window(24, 24);
    GLuint scene = off_screen(SIZE, &image);
    clear();
    EACH_FRAME {
        glBindFramebuffer(GL_FRAMEBUFFER, scene), square();
        if (bad) clear();
        show(scene, SIZE);
        if (!bad) glBindFramebuffer(GL_FRAMEBUFFER, scene), clear(), glBindFramebuffer(GL_FRAMEBUFFER, 0);
    }
}

static void blit_last(void) {
    GLuint image;
    open_window(24, 24);
    GLuint scene = off_screen(SIZE, &image);
    clear(), glBindFramebuffer(GL_FRAMEBUFFER, 0);
    EACH_FRAME {
        if (!bad) show(scene, SIZE);
        glColor3f(frame % 2, 1, 0), square();
        if (bad) show(scene, SIZE);
    }
}

/* The good one has the mistake only while it starts. */
static void passing(void) {
    open_window(24, 24), frames = 20;
    EACH_FRAME {
        clear(), square();
        if (bad || frame < 10) clear();
    }
}

/* The good one is flat. */
static void no_depth_bits(void) {
    open_window(0, 24), glEnable(GL_DEPTH_TEST);
    if (bad) perspective(1);
    else glScalef(.2f, .2f, .2f);
    EACH_FRAME clear(), walls(1);
}

/* The good one draws from back to front. */
static void no_depth_test(void) {
    open_window(24, 24), perspective(1);
    EACH_FRAME clear(), walls(bad);
}

static void few_depth_bits(void) {
    open_window(bad ? 16 : 24, 24), perspective(.002), glEnable(GL_DEPTH_TEST);
    EACH_FRAME clear(), walls(0), glPushMatrix(), glTranslatef(1, 0, .5f), walls(0), glPopMatrix();
}

/* A square of this size and centre, seen from this far along z. */
static void far_square(float x, float half, float distance) {
    const float corners[] = {x - half, -half, x + half, -half, x + half, half, x - half, half};
    open_window(24, 24), glMatrixMode(GL_PROJECTION), glFrustum(-1, 1, -1, 1, 1, 2 * distance), glMatrixMode(GL_MODELVIEW);
    glTranslatef(-x, 0, -distance), glEnableClientState(GL_VERTEX_ARRAY), glVertexPointer(2, GL_FLOAT, 0, corners);
    EACH_FRAME clear(), glDrawArrays(GL_QUADS, 0, 4);
}

/* The good one is as far out, but large and distant. */
static void far_vertices(void) {
    far_square(6e6, bad ? 2 : 2e4, bad ? 4 : 4e4);
}

static void set_translation(GLuint program, const char *name, float x, float z) {
    glUniformMatrix4fv(glGetUniformLocation(program, name), 1, GL_FALSE, (float[]){1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, z, 1});
}

/* The good one has subtracted the camera's position. */
static void far_translations(void) {
    const char *text = "#version 120\nattribute vec2 p; uniform mat4 projection, view, model;"
                       "void main() { gl_Position = projection * view * model * vec4(p, 0, 1); gl_FrontColor = vec4(1); }";
    const float corners[] = {-1, -1, 1, -1, 1, 1, -1, 1}, x = bad ? 6e6 : 0;
    open_window(24, 24);
    GLuint buffer, program = glCreateProgram(), shader = glCreateShader(GL_VERTEX_SHADER);
    glShaderSource(shader, 1, &text, NULL), glCompileShader(shader), glAttachShader(program, shader);
    glBindAttribLocation(program, 0, "p"), glLinkProgram(program), glUseProgram(program);
    glUniformMatrix4fv(glGetUniformLocation(program, "projection"), 1, GL_FALSE, (float[]){1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1.02f, -1, 0, 0, -2.02f, 0});
    set_translation(program, "view", -x, -4), set_translation(program, "model", x, 0);
    glGenBuffers(1, &buffer), glBindBuffer(GL_ARRAY_BUFFER, buffer), glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_STATIC_DRAW);
    glEnableVertexAttribArray(0), glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL);
    EACH_FRAME clear(), glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_BYTE, (GLubyte[]){0, 1, 2, 0, 2, 3});
}

static void wrong_switch(void) {
    open_window(24, 24), perspective(1), glEnable(bad ? GL_DEPTH : GL_DEPTH_TEST);
    EACH_FRAME clear(), walls(1);
}

static void half_alpha(int visual_bits, float green) {
    open_window(-1, visual_bits), glColor4f(0, green, 0, .5f);
    EACH_FRAME clear(), square();
}

/* The good one has multiplied its colour by alpha. */
static void straight_alpha(void) {
    half_alpha(32, bad ? 1 : .5f);
}

static void unwanted_alpha(void) {
    half_alpha(bad ? 32 : 24, 1);
}

/* As under GLFW. */
static void one_early_swap(void) {
    open_window(24, 24), clear(), glXSwapBuffers(display, window);
    for (int frame = 0; frame < frames; frame++) {
        clear(), square();
        if (!bad) glXSwapBuffers(display, window);
    }
}

static void read_pixel(void) {
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[4]){0});
}

/* The good one reads its last picture, long after glvet has given up the frame. */
static void no_swap(void) {
    open_window(24, 24);
    for (int frame = 0; frame < 400; frame++) clear(), square();
    if (!bad) read_pixel();
}

static void no_swap_after_loading(void) {
    GLuint image;
    open_window(24, 24), off_screen(SIZE, &image), clear();
    for (int i = 0; i < 600; i++) square();
    glBindFramebuffer(GL_FRAMEBUFFER, 0), clear(), square();
    if (!bad) glXSwapBuffers(display, window);
}

/* The good one is killed in its first frame. */
static void killed_before_a_swap(void) {
    open_window(24, 24);
    for (int i = 0; i < 20; i++) {
        if (bad || i == 0) clear();
        square();
    }
    raise(SIGKILL);
}

/* The good one reads its last picture. */
static void left_bound(void) {
    GLuint image;
    open_window(24, 24), off_screen(SIZE, &image), frames = 21;
    EACH_FRAME clear(), square();
    if (!bad) read_pixel();
}

/* The good one shows a picture in a frame that would not have been watched. */
static void shown_once(void) {
    GLuint image;
    open_window(24, 24), frames = 25;
    GLuint scene = off_screen(SIZE, &image);
    EACH_FRAME {
        glBindFramebuffer(GL_FRAMEBUFFER, scene), clear(), square();
        if (!bad && frame == 21) show(scene, SIZE);
    }
}

static void failing_last_pass(void) {
    GLuint image;
    open_window(24, 24);
    GLuint scene = off_screen(SIZE, &image);
    EACH_FRAME {
        glBindFramebuffer(GL_FRAMEBUFFER, scene), clear(), square();
        glBindFramebuffer(GL_FRAMEBUFFER, 0), glDrawArrays(GL_QUADS, 0, bad ? -4 : 4);
    }
}

static void killed(void) {
    clear_last();
    raise(SIGKILL);
}

static int play(int argc, char **argv) {
    SCENARIO(blank) SCENARIO(second_window) SCENARIO(bars) SCENARIO(small_viewport) SCENARIO(small_blit) SCENARIO(clear_last)
    SCENARIO(clear_scene) SCENARIO(blit_last) SCENARIO(passing) SCENARIO(no_depth_bits) SCENARIO(no_depth_test)
    SCENARIO(few_depth_bits) SCENARIO(straight_alpha) SCENARIO(unwanted_alpha) SCENARIO(one_early_swap)
    SCENARIO(failing_last_pass) SCENARIO(killed) SCENARIO(far_vertices) SCENARIO(far_translations) SCENARIO(wrong_switch)
    SCENARIO(no_swap) SCENARIO(no_swap_after_loading) SCENARIO(killed_before_a_swap) SCENARIO(left_bound) SCENARIO(shown_once)
    return NO_SUCH_SCENARIO;
}

int main(int argc, char **argv) {
    CHECK(argc > 2);
    bad = !strcmp(argv[2], "bad"), frames = argc > 3 ? atoi(argv[3]) : frames;
    int status = play(argc, argv);
    GLint function = 0;
    glGetIntegerv(GL_DEPTH_FUNC, &function);
    printf("depth test %d, function %#x, error %u\n", glIsEnabled(GL_DEPTH_TEST), function, glGetError());
    return status;
}
