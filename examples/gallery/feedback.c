/* A post-processing pass reads the image that it writes. It works on some devices.
 * Finding: feedback-loop/same-level */
#include "scene.h"

int main(void) {
    glBindTexture(GL_TEXTURE_2D, open_scene());
    glDrawArrays(GL_TRIANGLES, 0, 3);
    print_pixel();
    return 0;
}
