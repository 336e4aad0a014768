/* The depth buffer's allocation fails, and the symptom shows at the clear.
 * Finding: texture-format/unsized
 * Finding: framebuffer-incomplete/empty-image */
#include "scene.h"

int main(void) {
    open_scene();
    GLuint depth = make_texture("depth");
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_DEPTH_COMPONENT, 16, 16);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, depth, 0);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    return 0;
}
