/* Workloads for benches/compare.py:  calls MODE WORKLOAD...
 *
 * MODE is plain, geterror (glGetError after every call) or debug (a synchronous KHR_debug callback).
 * It prints "workload figure" lines. A time is nanoseconds per call, the best of several rounds.
 * With TURNS set, it measures a few rounds of each workload that its input names, so that several processes can take turns. */
#define _GNU_SOURCE
#include "gallery/scene.h"
#include <malloc.h>
#include <pthread.h>
#include <string.h>
#include <time.h>

enum { TEXTURES = 64 };
static int rounds = 15, checks_each_call, has_callback;
static EGLContext root;
static GLuint textures[TEXTURES], *names, name_count;
static void (*bind_one)(GLuint name);
static unsigned char pixels[16 * 16 * 4];

#define GL(call) do { call; if (checks_each_call && glGetError()) abort(); } while (0)

#include "engine.h"

/* Each workload runs one step, and returns how many GL calls that was. */
static int state(int i) {
    GL(glUniform4f(0, i, 0, 0, 1));
    GL(glBindTexture(GL_TEXTURE_2D, textures[i % TEXTURES]));
    GL(glDepthMask(i & 1));
    GL(glScissor(0, 0, 1 + (i & 7), 8));
    return 4;
}

static int draw(int i) {
    GL(glBindTexture(GL_TEXTURE_2D, textures[i % TEXTURES]));
    GL(glUniform4f(0, i, 0, 0, 1));
    GL(glDrawArrays(GL_TRIANGLES, 0, 3));
    return 3;
}

static int upload(int i) {
    GL(glBindTexture(GL_TEXTURE_2D, textures[i % TEXTURES]));
    GL(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE, pixels));
    return 2;
}

static int storage(int i) {
    GLuint name;
    GL(glGenTextures(1, &name));
    GL(glBindTexture(GL_TEXTURE_2D_MULTISAMPLE, name));
    GL(glTexStorage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 4, GL_RGBA8, 4 + (i & 3), 4, GL_TRUE));
    GL(glDeleteTextures(1, &name));
    return 4;
}

static int bind_many(int i) {
    bind_one(names[i % name_count]);
    return 1;
}

static int refused(int i) {
    glTexSubImage2D(GL_TEXTURE_2D, 0, 1 + (i & 1), 0, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    return 1;
}

static int driver_error(int i) {
    glDepthFunc(i & 1);
    return 1;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e9 + time.tv_nsec;
}

static double best_time(int (*step)(int), int steps) {
    double best = 1e30;
    for (int round = 0; round < rounds; round++) {
        long calls = 0;
        double start = now();
        for (int i = 0; i < steps; i++) calls += step(i);
        glFinish();
        double each = (now() - start) / calls;
        if (each < best) best = each;
    }
    return best;
}

static void on_message(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text,
                       const void *user) {
    (void)source, (void)id, (void)severity, (void)length, (void)text, (void)user;
    if (type == GL_DEBUG_TYPE_ERROR) abort();
}

static void listen_if_wanted(void) {
    if (has_callback) {
        glEnable(GL_DEBUG_OUTPUT);
        glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
        glDebugMessageCallback(on_message, NULL);
    }
}

/* The triangle is off the screen, so that a draw measures the call and not the rasteriser. */
static void set_state(void) {
    GLuint program = glCreateProgram();
    add_shader(program, GL_VERTEX_SHADER, "#version 330\nvoid main() { gl_Position = vec4(2, 2, 2, 1); }");
    add_shader(program, GL_FRAGMENT_SHADER, "#version 430\nlayout(location = 0) uniform vec4 tint; uniform sampler2D t;"
                                            "out vec4 c; void main() { c = tint * texture(t, vec2(0)); }");
    glLinkProgram(program);
    glUseProgram(program);
    listen_if_wanted();
}

static void *state_in_shared_context(void *time) {
    headless_context(root);
    set_state();
    *(double *)time = best_time(state, 40000);
    return NULL;
}

static double two_threads(void) {
    pthread_t threads[2];
    double times[2];
    for (int i = 0; i < 2; i++) pthread_create(&threads[i], NULL, state_in_shared_context, &times[i]);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    return (times[0] + times[1]) / 2;
}

static void bind_texture(GLuint name) { glBindTexture(GL_TEXTURE_2D, name); }
static void bind_buffer(GLuint name) { glBindBuffer(GL_ARRAY_BUFFER, name); }

/* Only a compatibility context takes names of the program's choosing. */
static void high_names(GLsizei count, GLuint *made) {
    for (GLsizei i = 0; i < count; i++) made[i] = 0xFFFF0000 + i;
}

static double binds(void (*make)(GLsizei, GLuint *), void (*bind)(GLuint), GLuint count) {
    headless_make_current(eglCreateContext(headless_display(), NULL, NULL, NULL));
    names = calloc(count, sizeof *names), name_count = count, bind_one = bind;
    make(count, names);
    double time = best_time(bind_many, 100000);
    free(names);
    headless_make_current(root);
    return time;
}

static double engine_frame(void) {
    static EGLContext context;
    if (context) {
        headless_make_current(context);
    } else {
        open_scene();
        listen_if_wanted();
        engine_load();
        context = eglGetCurrentContext();
    }
    double time = best_time(engine_draw, DRAWS);
    headless_make_current(root);
    return time;
}

static double heap(void) {
    struct mallinfo2 info = mallinfo2();
    return info.uordblks + info.hblkhd;
}

static double bytes_per_texture(GLenum target) {
    enum { COUNT = 20000 };
    double before = heap();
    for (GLuint i = 0, name; i < COUNT; i++) {
        glGenTextures(1, &name);
        glBindTexture(target, name);
        glTexStorage2D(target, 1, GL_R8, 1, 1);
    }
    return (heap() - before) / COUNT;
}

static double repeat_growth(void) {
    refused(0);
    double before = heap();
    for (int i = 0; i < 1000000; i++) refused(i);
    return heap() - before;
}

static double resident_kib(void) {
    long total, resident = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    if (fscanf(file, "%ld %ld", &total, &resident) != 2) abort();
    fclose(file);
    return resident * 4.0;
}

static double measure(const char *name) {
    if (!strcmp(name, "state")) return best_time(state, 40000);
    if (!strcmp(name, "draw")) return best_time(draw, 4000);
    if (!strcmp(name, "upload")) return best_time(upload, 8000);
    if (!strcmp(name, "storage")) return best_time(storage, 2000);
    if (!strcmp(name, "threads")) return two_threads();
    if (!strcmp(name, "engine")) return engine_frame();
    char *kind;
    GLuint thousands = strtoul(name, &kind, 10);
    if (!strcmp(kind, "k-textures")) return binds(glGenTextures, bind_texture, thousands * 1000);
    if (!strcmp(kind, "k-buffers")) return binds(glGenBuffers, bind_buffer, thousands * 1000);
    if (!strcmp(kind, "k-vertex-arrays")) return binds(glGenVertexArrays, glBindVertexArray, thousands * 1000);
    if (!strcmp(kind, "k-high-names")) return binds(high_names, bind_texture, thousands * 1000);
    if (!strcmp(name, "refused")) return best_time(refused, 66667);
    if (!strcmp(name, "driver-error")) return best_time(driver_error, 66667);
    if (!strcmp(name, "repeat-growth")) return repeat_growth();
    if (!strcmp(name, "texture-bytes")) return bytes_per_texture(GL_TEXTURE_2D);
    if (!strcmp(name, "cube-bytes")) return bytes_per_texture(GL_TEXTURE_CUBE_MAP);
    if (!strcmp(name, "resident-kib")) return resident_kib();
    fprintf(stderr, "unknown workload %s\n", name);
    exit(2);
}

int main(int argc, char **argv) {
    checks_each_call = argc > 1 && !strcmp(argv[1], "geterror");
    has_callback = argc > 1 && !strcmp(argv[1], "debug");
    open_scene();
    root = eglGetCurrentContext();
    set_state();
    for (int i = 0; i < TEXTURES; i++) {
        textures[i] = make_texture("");
        glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 16, 16);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    }
    for (char name[64]; getenv("TURNS") && scanf("%63s", name) == 1; fflush(stdout)) {
        rounds = 3;
        printf("%.2f\n", measure(name));
    }
    for (int i = 2; i < argc; i++) printf("%s %.1f\n", argv[i], measure(argv[i]));
    return 0;
}
