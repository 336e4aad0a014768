/* A compute shader makes a picture, and a blit enlarges it. With an argument, it has less red. */
#include "gallery/scene.h"

int main(int argc, char **argv) {
    (void)argv, open_scene();
    GLuint made = make_texture("made"), source, program = glCreateProgram();
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 8, 8), glBindImageTexture(0, made, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA8);
    add_shader(program, GL_COMPUTE_SHADER,
               "#version 430\nlayout(local_size_x = 8, local_size_y = 8) in;\n"
               "layout(rgba8) writeonly uniform image2D image; uniform float red;\n"
               "void main() { imageStore(image, ivec2(gl_GlobalInvocationID.xy), vec4(red, 0, 1, 1)); }");
    glLinkProgram(program), glUseProgram(program), glUniform1f(glGetUniformLocation(program, "red"), argc > 1 ? .5f : 1);
    glDispatchCompute(1, 1, 1), glMemoryBarrier(GL_ALL_BARRIER_BITS);
    glGenFramebuffers(1, &source), glBindFramebuffer(GL_READ_FRAMEBUFFER, source);
    glFramebufferTexture(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, made, 0);
    glBlitFramebuffer(0, 0, 8, 8, 0, 0, 16, 16, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    print_pixel();
    return 0;
}
