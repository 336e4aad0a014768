/* Linked with glvet alone. */
#include <GL/gl.h>

int main(void) {
    glClear(GL_COLOR_BUFFER_BIT);
    return 0;
}
