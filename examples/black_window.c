/* This should draw an orange triangle. It has two mistakes, which docs/black-window.md finds. */
#include "headless.h"

static const char *vertex_source = "#version 330\n"
                                   "in vec3 position;\n"
                                   "uniform mat4 projection;\n"
                                   "void main() { gl_Position = projection * vec4(position, 1); }";

static const char *fragment_source = "#version 330\n"
                                     "out vec4 color;\n"
                                     "void main() {\n"
                                     "    vec3 orange = vec3(1, 0.5, 0)\n"
                                     "    color = vec4(orange, 1);\n"
                                     "}";

static GLuint make_program(void) {
    GLuint vertex = glCreateShader(GL_VERTEX_SHADER), fragment = glCreateShader(GL_FRAGMENT_SHADER);
    glShaderSource(vertex, 1, &vertex_source, NULL);
    glShaderSource(fragment, 1, &fragment_source, NULL);
    glCompileShader(vertex);
    glCompileShader(fragment);
    GLuint program = glCreateProgram();
    glAttachShader(program, vertex);
    glAttachShader(program, fragment);
    glLinkProgram(program);
    return program;
}

static void make_triangle(void) {
    const float corners[] = {-4, -4, -3, 9, -4, -3, -4, 9, -3};
    GLuint array, buffer;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_STATIC_DRAW);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
}

/* A framebuffer stands in for the window, so that no display is needed. */
static void open_window(void) {
    GLuint framebuffer, color;
    headless_context(EGL_NO_CONTEXT);
    glGenRenderbuffers(1, &color);
    glBindRenderbuffer(GL_RENDERBUFFER, color);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 64, 64);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
    glViewport(0, 0, 64, 64);
}

int main(void) {
    const float projection[4][4] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, -1.02f, -0.202f}, {0, 0, -1, 0}};
    open_window();
    make_triangle();
    GLuint program = make_program();
    for (int frame = 0; frame < 60; frame++) {
        glClear(GL_COLOR_BUFFER_BIT);
        glUseProgram(program);
        glUniformMatrix4fv(glGetUniformLocation(program, "projection"), 1, GL_FALSE, &projection[0][0]);
        glDrawArrays(GL_TRIANGLES, 0, 3);
    }
    unsigned char pixel[4] = {0};
    glReadPixels(32, 32, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    printf("pixel: %u %u %u\n", pixel[0], pixel[1], pixel[2]);
    return 0;
}
