/* A context with a surface to swap, for programs that run many frames. */
#ifndef FRAME_LOOP_H
#define FRAME_LOOP_H

#include "drawing.h"

static EGLConfig config;
static EGLSurface surface;

static inline void link_program(const char *fragment_shader) {
    program = glCreateProgram();
    add(GL_VERTEX_SHADER, "void main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }");
    add(GL_FRAGMENT_SHADER, fragment_shader);
    glLinkProgram(program), glUseProgram(program);
}

#define WHITE "out vec4 colour; void main() { colour = vec4(1); }"

static inline void open_surface(void) {
    EGLint count;
    GLuint vertex_array;
    new_context();
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RED_SIZE, 8, EGL_NONE};
    CHECK(eglChooseConfig(headless_display(), wanted, &config, 1, &count) && count == 1);
    surface = eglCreatePbufferSurface(headless_display(), config, (EGLint[]){EGL_WIDTH, SIZE, EGL_HEIGHT, SIZE, EGL_NONE});
    CHECK(eglMakeCurrent(headless_display(), surface, surface, eglGetCurrentContext()));
    glViewport(0, 0, SIZE, SIZE), link_program(WHITE);
    glGenVertexArrays(1, &vertex_array), glBindVertexArray(vertex_array);
}

static inline void draw(void) { glDrawArrays(GL_TRIANGLES, 0, 3); }

/* Calls `frame` with each frame's number, and swaps after it. */
static inline void run_frames(int count, void (*frame)(int)) {
    open_surface();
    for (int number = 0; number < count; number++) {
        frame(number);
        CHECK(eglSwapBuffers(headless_display(), surface));
    }
    CHECK(glGetError() == GL_NO_ERROR);
}

/* The program leaves as if it were killed, so a finding that waits for the exit is lost. */
#define FRAMES(name, count) \
    if (strcmp(argv[2], #name) == 0) run_frames(count, name), _Exit(0)

#endif
