/* Each resize makes a new texture and forgets the old one. Run it with `--enable leak`.
 * Finding: leak/undeleted */
#include "../headless.h"

static GLuint make_layers(int size) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 2, GL_RGBA8, size, size, 3);
    return texture;
}

int main(void) {
    headless_context(EGL_NO_CONTEXT);
    GLuint texture = 0;
    for (int resize = 0; resize < 5; resize++) texture = make_layers(256);
    glDeleteTextures(1, &texture);
    return 0;
}
