/* Rounding takes a cosine just past 1, so pow has a negative base, and one pixel is black. Run it with --level thorough.
 * Finding: shader-value/undefined */
#include "scene.h"

int main(void) {
    open_scene();
    GLuint program = make_program("#version 330\n"
                                  "uniform vec3 eye; out vec4 color;\n"
                                  "void main() {\n"
                                  "    vec3 normal = normalize(vec3(floor(gl_FragCoord.xy), 8));\n"
                                  "    float fresnel = pow(1.0 - dot(normal, eye), 4.5);\n"
                                  "    color = vec4(vec3(0.5 + fresnel), 1);\n"
                                  "}\n");
    glUseProgram(program);
    glUniform3f(glGetUniformLocation(program, "eye"), 0, 0, 1.0000001f);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    print_pixel();
    return 0;
}
