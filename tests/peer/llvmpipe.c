#include "peer/llvmpipe.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "math/mat4.h"
#include "peer/context.h"

enum { INSTANCE_ATTRIBUTE = 4 };

static const char VERTEX_SHADER[] =
    "layout(location = 0) in vec3 position; layout(location = 1) in vec3 normal;\n"
    "layout(location = 2) in vec2 uv; layout(location = 3) in vec4 tangent;\n"
    "layout(location = 4) in mat3x4 placement;\n"
    "uniform mat4 clip_from_model, view_from_model;\n"
    "out vec3 view_pos, view_normal; out vec2 at; out vec4 view_tangent;\n"
    "void main() {\n"
    "    vec4 p = vec4(INSTANCED ? vec4(position, 1) * placement : position, 1);\n"
    "    gl_Position = clip_from_model * p;\n"
    "    view_pos = (view_from_model * p).xyz;\n"
    "    view_normal = mat3(view_from_model) * (INSTANCED ? vec4(normal, 0) * placement : normal);\n"
    "    view_tangent = vec4(mat3(view_from_model) * tangent.xyz, tangent.w);\n"
    "    at = uv;\n"
    "}\n";

/* The terms of core/render/shade/brdf.h in their textbook form. Without maps, it is the default material. */
static const char FRAGMENT_SHADER[] =
    "in vec3 view_pos, view_normal; in vec2 at; in vec4 view_tangent;\n"
    "uniform vec3 light; uniform vec4 id, tint; uniform sampler2D maps[4];\n"
    "out vec4 color;\n"
    "void main() {\n"
    "    vec3 base = MAPS > 0 ? texture(maps[0], at).rgb : tint.rgb;\n"
    "    color = SHADING == 2 ? id : vec4(base, tint.a);\n"
    "    if (SHADING != 0) return;\n"
    "    vec3 n = normalize(view_normal), v = normalize(-view_pos), h = normalize(light + v), glow = vec3(0);\n"
    "    float a = 0.36, metallic = 0;\n"
    "    if (MAPS == 4) {\n"
    "        vec3 finish = texture(maps[1], at).rgb, bend = 2 * texture(maps[2], at).rgb - 1;\n"
    "        vec3 t = normalize(view_tangent.xyz - n * dot(n, view_tangent.xyz));\n"
    "        n = normalize(mat3(t, cross(n, t) * view_tangent.w, n) * bend);\n"
    "        a = max(finish.g * finish.g, 0.003); metallic = finish.b; glow = texture(maps[3], at).rgb;\n"
    "    }\n"
    "    float nl = max(dot(n, light), 0), nv = max(dot(n, v), 0.001), nh = dot(n, h);\n"
    "    float d = nh * nh * (a * a - 1) + 1, g = 1 - dot(v, h), g5 = g * g * g * g * g, f = 0.04 + 0.96 * "
    "g5;\n"
    "    float highlight = 0.5 * a * a / (d * d * mix(2 * nl * nv, nl + nv, a));\n"
    "    vec3 reflected = base * (1 - f) + f * highlight;\n"
    "    if (MAPS == 4) reflected = mix(reflected, mix(base, vec3(1), g5) * highlight, metallic);\n"
    "    color.rgb = nl * reflected + glow;\n"
    "}\n";

static struct {
    peer_options options;
    GLuint drawn, resolved;
    GLint clip_from_model, view_from_model, light, id, tint;
} peer;

static void require(bool holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "llvmpipe: %s\n", what);
        exit(1);
    }
}

static void attach_shader(GLuint program, GLenum stage, const char *source) {
    char head[128];
    snprintf(head, sizeof head,
             "#version 330 core\n#define SHADING %d\n#define MAPS %d\n#define INSTANCED %s\n",
             (int)peer.options.shading, peer.options.map_count, peer.options.instanced ? "true" : "false");
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 2, (const char *[]){head, source}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
}

static void use_shaders(void) {
    GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, VERTEX_SHADER);
    attach_shader(program, GL_FRAGMENT_SHADER, FRAGMENT_SHADER);
    glLinkProgram(program);
    glUseProgram(program);
    require(glGetError() == GL_NO_ERROR, "the shaders do not compile");
    peer.clip_from_model = glGetUniformLocation(program, "clip_from_model");
    peer.view_from_model = glGetUniformLocation(program, "view_from_model");
    peer.light = glGetUniformLocation(program, "light");
    peer.id = glGetUniformLocation(program, "id");
    peer.tint = glGetUniformLocation(program, "tint");
    glUniform1iv(glGetUniformLocation(program, "maps"), PEER_MAPS, (const GLint[]){0, 1, 2, 3});
    peer_set_color((fr_color){0.6038273F, 0.6038273F, 0.6038273F, 1});
}

static GLuint make_framebuffer(int samples) {
    GLuint framebuffer;
    GLuint buffers[2];
    const GLenum formats[2] = {peer.options.shading == PEER_ID ? GL_RGBA8 : GL_SRGB8_ALPHA8,
                               GL_DEPTH_COMPONENT32F};
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(2, buffers);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, buffers[i]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, formats[i], peer.options.width,
                                         peer.options.height);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, i ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                                  GL_RENDERBUFFER, buffers[i]);
    }
    require(glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE, "no framebuffer");
    return framebuffer;
}

static void use_map(int map) {
    const fr_image *image = &peer.options.maps[map];
    GLuint texture;
    glGenTextures(1, &texture);
    glActiveTexture(GL_TEXTURE0 + map);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, peer_map_is_color(map) ? GL_SRGB8_ALPHA8 : GL_RGBA8, image->width,
                 image->height, 0, GL_RGBA, GL_UNSIGNED_BYTE, image->pixels);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
}

void peer_begin(const peer_options *options) {
    peer.options = *options;
    require(peer_make_context(), "no context");
    require(strstr((const char *)glGetString(GL_RENDERER), "llvmpipe"), "Mesa chose another driver");
    use_shaders();
    peer.resolved = make_framebuffer(0);
    peer.drawn = options->samples > 1 ? make_framebuffer(options->samples) : peer.resolved;
    for (int map = 0; map < options->map_count; map++)
        use_map(map);
    glViewport(0, 0, options->width, options->height);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_FRAMEBUFFER_SRGB);
    if (options->cull)
        glEnable(GL_CULL_FACE);
    if (options->blended) {
        glEnable(GL_BLEND);
        glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    }
}

const char *peer_version(void) {
    return strstr((const char *)glGetString(GL_VERSION), "Mesa");
}

void peer_set_color(fr_color color) {
    glUniform4f(peer.tint, color.r, color.g, color.b, color.a);
}

static void upload(GLenum target, const void *data, size_t bytes) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)bytes, data, GL_STATIC_DRAW);
}

peer_mesh peer_upload(const fr_mesh_desc *desc) {
    int corners = desc->triangles.count ? 3 : desc->lines.count ? 2 : 1;
    const fr_primitives *list = corners == 3 ? &desc->triangles : corners == 2 ? &desc->lines : &desc->points;
    peer_mesh mesh = {0, (const GLenum[]){GL_POINTS, GL_LINES, GL_TRIANGLES}[corners - 1],
                      corners * (int)list->count, .instance_count = 1};
    glGenVertexArrays(1, &mesh.vertex_array);
    glBindVertexArray(mesh.vertex_array);
    const float *attributes[] = {desc->positions, desc->normals, desc->uvs[0], desc->tangents};
    for (GLuint i = 0; i < 4; i++) {
        int floats = (const int[]){3, 3, 2, 4}[i];
        if (attributes[i]) {
            upload(GL_ARRAY_BUFFER, attributes[i], desc->vertex_count * floats * sizeof(float));
            glVertexAttribPointer(i, floats, GL_FLOAT, GL_FALSE, 0, NULL);
            glEnableVertexAttribArray(i);
        }
    }
    if (list->indices)
        upload(GL_ELEMENT_ARRAY_BUFFER, list->indices, mesh.index_count * sizeof(uint32_t));
    return mesh;
}

void peer_instance(peer_mesh *mesh, int count) {
    mesh->instance_count = count;
    glBindVertexArray(mesh->vertex_array);
    upload(GL_ARRAY_BUFFER, NULL, (size_t)count * sizeof(float[12]));
    for (GLuint row = 0; row < 3; row++) {
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset as a pointer */
        const void *offset = (const void *)(row * sizeof(float[4]));
        glVertexAttribPointer(INSTANCE_ATTRIBUTE + row, 4, GL_FLOAT, GL_FALSE, sizeof(float[12]), offset);
        glVertexAttribDivisor(INSTANCE_ATTRIBUTE + row, 1);
        glEnableVertexAttribArray(INSTANCE_ATTRIBUTE + row);
    }
}

void peer_place(int instance, const fr_mat4 *placement) {
    float rows[12];
    for (int i = 0; i < 12; i++)
        rows[i] = (float)placement->m[i / 4][i % 4];
    glBufferSubData(GL_ARRAY_BUFFER, instance * (GLintptr)sizeof rows, sizeof rows, rows);
}

void peer_clear(void) {
    glBindFramebuffer(GL_FRAMEBUFFER, peer.drawn);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static void set_matrix(GLint uniform, const fr_mat4 *matrix) {
    float rows[16];
    for (int i = 0; i < 16; i++)
        rows[i] = (float)matrix->m[i / 4][i % 4];
    glUniformMatrix4fv(uniform, 1, GL_TRUE, rows);
}

void peer_draw(const peer_mesh *mesh, const fr_view *view, const fr_mat4 *world_from_model, uint32_t id) {
    fr_mat4 view_from_model = fr_mat4_multiply(&view->view_from_world, world_from_model);
    fr_mat4 clip_from_model = fr_mat4_multiply(&view->clip_from_view, &view_from_model);
    set_matrix(peer.view_from_model, &view_from_model);
    set_matrix(peer.clip_from_model, &clip_from_model);
    float light[3];
    fr_vec3_store(light, fr_unit(fr_mat4_direction(&view->view_from_world, peer.options.toward_light)));
    glUniform3fv(peer.light, 1, light);
    glUniform4f(peer.id, (float)(id & 255) / 255, (float)(id >> 8 & 255) / 255, (float)(id >> 16 & 255) / 255,
                (float)(id >> 24) / 255);
    glBindVertexArray(mesh->vertex_array);
    GLint indexed;
    glGetIntegerv(GL_ELEMENT_ARRAY_BUFFER_BINDING, &indexed);
    if (indexed)
        glDrawElementsInstanced(mesh->mode, mesh->index_count, GL_UNSIGNED_INT, NULL, mesh->instance_count);
    else
        glDrawArrays(mesh->mode, 0, mesh->index_count);
}

void peer_finish(void) {
    int width = peer.options.width;
    int height = peer.options.height;
    if (peer.drawn != peer.resolved) {
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, peer.resolved);
        glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        glBindFramebuffer(GL_FRAMEBUFFER, peer.resolved);
    }
    glFinish();
    require(glGetError() == GL_NO_ERROR, "drawing failed");
}

void peer_read_color(void *pixels) {
    glReadPixels(0, 0, peer.options.width, peer.options.height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

void peer_read_depth(float *depths) {
    glReadPixels(0, 0, peer.options.width, peer.options.height, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
}
