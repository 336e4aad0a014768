/* Every call is valid, and the crate is missing: it stands behind the camera. Run it with --level thorough.
 * Finding: empty-draw/behind-camera */
#include "scene.h"

static GLuint make_crate_program(void) {
    GLuint program = glCreateProgram();
    add_shader(program, GL_VERTEX_SHADER,
               "#version 330\nin vec3 position; uniform mat4 projection, model; out vec2 uv;\n"
               "void main() { uv = position.xy / 2 + 0.5; gl_Position = projection * model * vec4(position, 1); }");
    add_shader(program, GL_FRAGMENT_SHADER,
               "#version 330\nuniform sampler2D albedo; in vec2 uv; out vec4 color;\n"
               "void main() { color = texture(albedo, uv); }");
    glLinkProgram(program);
    return program;
}

static void load_crate(void) {
    static const float corners[] = {-1, -1, 0, 1, -1, 0.5f, -1, 1, 0, 1, 1, 0.5f};
    GLuint vertices, texels[8 * 8];
    for (int i = 0; i < 8 * 8; i++) texels[i] = i % 9 && i % 7 ? 0xFF4C8FC8 : 0xFF24466B;
    make_texture("crate");
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 8, 8);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 8, 8, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glGenBuffers(1, &vertices);
    glBindBuffer(GL_ARRAY_BUFFER, vertices);
    glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_STATIC_DRAW);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
}

int main(void) {
    const float projection[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1.02f, -1, 0, 0, -0.202f, 0};
    const float model[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 3, 1};
    open_scene();
    load_crate();
    GLuint program = make_crate_program();
    glUseProgram(program);
    glClearColor(0.4f, 0.6f, 0.9f, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glUniformMatrix4fv(glGetUniformLocation(program, "projection"), 1, GL_FALSE, projection);
    glUniformMatrix4fv(glGetUniformLocation(program, "model"), 1, GL_FALSE, model);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    print_pixel();
    return 0;
}
