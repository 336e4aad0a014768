/* A white texture draws black, with no GL error: the default filter wants mipmaps.
 * Finding: texture-incomplete/missing-mipmaps */
#include "scene.h"
#include <string.h>

int main(void) {
    open_scene();
    unsigned char white[8 * 8 * 4];
    memset(white, 255, sizeof white);
    make_texture("bricks");
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, white);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    print_pixel();
    return 0;
}
