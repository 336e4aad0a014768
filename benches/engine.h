/* A frame like a game engine's: a thousand draws that switch program, vertex array, textures and uniforms, with
 * streamed buffers. The meshes are off the screen, so that it measures the calls and not the rasteriser. */
#ifndef ENGINE_H
#define ENGINE_H

#include "gallery/scene.h"

enum { DRAWS = 1000, PROGRAMS = 8, MESHES = 100, IMAGES = 200, BLOCK_BYTES = 256, MESH_INDICES = 36 };

static struct {
    GLuint programs[PROGRAMS], meshes[MESHES + 1], images[IMAGES], blocks, sprites;
    float data[DRAWS * BLOCK_BYTES / sizeof(float)];
} engine;

static GLuint engine_buffer(GLenum target, GLsizeiptr size, const void *data) {
    GLuint name;
    glGenBuffers(1, &name);
    glBindBuffer(target, name);
    glBufferData(target, size, data, GL_STREAM_DRAW);
    return name;
}

static GLuint engine_program(void) {
    GLuint program = glCreateProgram();
    add_shader(program, GL_VERTEX_SHADER,
               "#version 430\nlayout(location = 0) in vec3 position; layout(location = 1) in vec3 normal;"
               "layout(location = 2) in vec2 uv; layout(location = 0) uniform mat4 view;"
               "layout(std140, binding = 0) uniform Object { mat4 model; vec4 glow; }; out vec2 at; out vec4 light;"
               "void main() { at = uv; light = glow * normal.z; gl_Position = view * model * vec4(position, 1) + vec4(9, 9, 9, 1); }");
    add_shader(program, GL_FRAGMENT_SHADER,
               "#version 430\nlayout(location = 4) uniform vec4 tint; layout(binding = 0) uniform sampler2D albedo;"
               "layout(binding = 1) uniform sampler2D bumps; in vec2 at; in vec4 light; out vec4 color;"
               "void main() { color = tint * texture(albedo, at) + light * texture(bumps, at); }");
    glLinkProgram(program);
    return program;
}

/* The last mesh is the one whose vertices are streamed. */
static void engine_load(void) {
    GLushort indices[MESH_INDICES];
    for (int i = 0; i < MESH_INDICES; i++) indices[i] = i % 24;
    for (size_t i = 0; i < sizeof engine.data / sizeof(float); i++) engine.data[i] = i % 7 * 0.01f;
    for (int i = 0; i < PROGRAMS; i++) engine.programs[i] = engine_program();
    glGenVertexArrays(MESHES + 1, engine.meshes);
    for (int i = 0; i <= MESHES; i++) {
        glBindVertexArray(engine.meshes[i]);
        engine_buffer(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices);
        engine.sprites = engine_buffer(GL_ARRAY_BUFFER, 24 * 32, engine.data);
        for (size_t input = 0; input < 3; input++) {
            glVertexAttribPointer(input, input == 2 ? 2 : 3, GL_FLOAT, GL_FALSE, 32, (void *)(input * 12));
            glEnableVertexAttribArray(input);
        }
    }
    for (int i = 0; i < IMAGES; i++) {
        engine.images[i] = make_texture("");
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 16, 16, 0, GL_RGBA, GL_UNSIGNED_BYTE, engine.data);
        glGenerateMipmap(GL_TEXTURE_2D);
    }
    engine.blocks = engine_buffer(GL_UNIFORM_BUFFER, sizeof engine.data, engine.data);
}

/* One draw of the frame. It gives its number of GL calls. */
static int engine_draw(int step) {
    int i = step % DRAWS, calls = 9, is_sprite = i % 10 == 9;
    if (i == 0) {
        GL(glBufferData(GL_UNIFORM_BUFFER, sizeof engine.data, NULL, GL_STREAM_DRAW));
        GL(glBufferSubData(GL_UNIFORM_BUFFER, 0, sizeof engine.data, engine.data));
        calls += 2;
    }
    if (i % 20 == 0) {
        GL(glUseProgram(engine.programs[i / 20 % PROGRAMS]));
        GL((i % 40 ? glEnable : glDisable)(GL_CULL_FACE));
        GL(glDepthFunc(i % 40 ? GL_LESS : GL_LEQUAL));
        calls += 3;
    }
    GL(glBindVertexArray(engine.meshes[is_sprite ? MESHES : i % MESHES]));
    if (is_sprite) {
        GL(glBindBuffer(GL_ARRAY_BUFFER, engine.sprites));
        GL(glBufferSubData(GL_ARRAY_BUFFER, 0, 24 * 32, engine.data));
        calls += 2;
    }
    for (int unit = 1; unit >= 0; unit--) {
        GL(glActiveTexture(GL_TEXTURE0 + unit));
        GL(glBindTexture(GL_TEXTURE_2D, engine.images[(2 * i + unit) % IMAGES]));
    }
    GL(glBindBufferRange(GL_UNIFORM_BUFFER, 0, engine.blocks, i * BLOCK_BYTES, BLOCK_BYTES));
    GL(glUniformMatrix4fv(0, 1, GL_FALSE, engine.data + i));
    GL(glUniform4f(4, i, 1, 1, 1));
    GL(glDrawElements(GL_TRIANGLES, MESH_INDICES, GL_UNSIGNED_SHORT, NULL));
    return calls;
}

#endif
