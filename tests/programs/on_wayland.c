/* A Wayland client whose window has alpha. The bad form clears it to a colour with an alpha of 0. */
#include "scenario.h"
#include <GLFW/glfw3.h>

int main(int argc, char **argv) {
    CHECK(argc == 2);
    glfwInitHint(GLFW_PLATFORM, GLFW_PLATFORM_WAYLAND);
    glfwInitHint(GLFW_WAYLAND_LIBDECOR, GLFW_WAYLAND_DISABLE_LIBDECOR);
    CHECK(glfwInit());
    glfwWindowHint(GLFW_TRANSPARENT_FRAMEBUFFER, GLFW_TRUE);
    GLFWwindow *window = glfwCreateWindow(64, 64, "glvet", NULL, NULL);
    CHECK(window);
    glfwMakeContextCurrent(window);
    glClearColor(0, 1, 0, !strcmp(argv[1], "good"));
    for (int frame = 0; frame < 6; frame++) glClear(GL_COLOR_BUFFER_BIT), glfwSwapBuffers(window), glfwPollEvents();
    glfwTerminate();
    return 0;
}
