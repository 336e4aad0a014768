/* One frame of N small, lit, depth-tested draws at 1920x1080: frame N. */
#include "gallery/scene.h"

int main(int argc, char **argv) {
    GLuint framebuffer, images[2], array;
    headless_context(EGL_NO_CONTEXT);
    glGenFramebuffers(1, &framebuffer), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer), glGenRenderbuffers(2, images);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, images[i]), glRenderbufferStorage(GL_RENDERBUFFER, i ? GL_DEPTH_COMPONENT24 : GL_RGBA8, 1920, 1080);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, i ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, images[i]);
    }
    GLuint program = glCreateProgram();
    add_shader(program, GL_VERTEX_SHADER, "#version 330\nuniform vec3 place; out vec2 uv;\n"
               "void main() { uv = vec2(gl_VertexID % 2, gl_VertexID / 2); gl_Position = vec4(place + vec3(uv * vec2(.067, .12), 0), 1); }");
    add_shader(program, GL_FRAGMENT_SHADER, "#version 330\nuniform vec3 place; in vec2 uv; out vec4 colour;\n"
               "void main() { colour = vec4(abs(place) * (1.2 - length(uv - .5)), 1); }");
    glLinkProgram(program), glUseProgram(program), glGenVertexArrays(1, &array), glBindVertexArray(array);
    glViewport(0, 0, 1920, 1080), glEnable(GL_DEPTH_TEST), glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (int draws = argc > 1 ? atoi(argv[1]) : 0; draws > 0; draws--) {
        glUniform3f(glGetUniformLocation(program, "place"), drand48() * 1.9 - 1, drand48() * 1.8 - 1, drand48() * 2 - 1);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    }
    glFinish();
    return 0;
}
