/* What the gallery's programs share: a small render target, and a draw that samples a texture. */
#ifndef SCENE_H
#define SCENE_H

#include "../headless.h"

static inline void add_shader(GLuint program, GLenum stage, const char *source) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

/* A program that covers the target with one triangle. */
static inline GLuint make_program(const char *fragment_source) {
    GLuint program = glCreateProgram();
    add_shader(program, GL_VERTEX_SHADER,
               "#version 330\nvoid main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }");
    add_shader(program, GL_FRAGMENT_SHADER, fragment_source);
    glLinkProgram(program);
    return program;
}

static inline GLuint make_texture(const char *label) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glObjectLabel(GL_TEXTURE, texture, -1, label);
    return texture;
}

/* Gives the texture that draws go to. It stays bound. */
static inline GLuint open_scene(void) {
    headless_context(EGL_NO_CONTEXT);
    GLuint target = make_texture("screen"), framebuffer, vertices;
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 16, 16);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, target, 0);
    glViewport(0, 0, 16, 16);
    glGenVertexArrays(1, &vertices);
    glBindVertexArray(vertices);
    glUseProgram(make_program("#version 330\nuniform sampler2D albedo; out vec4 color;\n"
                              "void main() { color = texture(albedo, gl_FragCoord.xy / 16); }"));
    return target;
}

static inline void print_pixel(void) {
    unsigned char pixel[4] = {0};
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    printf("pixel: %u %u %u, glGetError: %u\n", pixel[0], pixel[1], pixel[2], glGetError());
}

#endif
