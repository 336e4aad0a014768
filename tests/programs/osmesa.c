/* A bad call in each of two OSMesa contexts, and a good one. */
#include "scenario.h"
#include <GL/osmesa.h>

int main(void) {
    static GLubyte pixels[4 * 4 * 4];
    for (int i = 0; i < 2; i++) {
        OSMesaContext context = i ? OSMesaCreateContext(OSMESA_RGBA, NULL) : OSMesaCreateContextExt(OSMESA_RGBA, 16, 0, 0, NULL);
        CHECK(OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, 4, 4));
        void (*tex_storage)(GLenum, GLsizei, GLenum, GLsizei, GLsizei) = (void *)OSMesaGetProcAddress("glTexStorage2D");
        glBindTexture(GL_TEXTURE_2D, 1);
        tex_storage(GL_TEXTURE_2D, 9, GL_RGBA8, 4, 4);
        CHECK(glGetError() == GL_INVALID_OPERATION);
        glClearColor(i, 1, 0, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        glFinish();
        CHECK(glGetError() == GL_NO_ERROR && pixels[0] == 255 * i && pixels[1] == 255);
        OSMesaDestroyContext(context);
    }
}
