/* A program with a bug: it asks for more mipmap levels than its volume can have. */
#include "headless.h"

static GLuint load_volume(int width, int height, int depth) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_3D, texture);
    glObjectLabel(GL_TEXTURE, texture, -1, "fog");
    glTexStorage3D(GL_TEXTURE_3D, 9, GL_RGBA8, width, height, depth);
    return texture;
}

int main(void) {
    headless_context(EGL_NO_CONTEXT);
    load_volume(100, 100, 3);
    printf("without glvet, all you would know is: glGetError() = %u\n", glGetError());
    return 0;
}
