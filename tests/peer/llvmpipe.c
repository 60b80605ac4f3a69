#include "peer/llvmpipe.h"

#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "math/mat4.h"

static const char VERTEX_SHADER[] = "layout(location = 0) in vec3 position; layout(location = 1) in vec3 "
                                    "normal; layout(location = 2) in vec2 uv;\n"
                                    "uniform mat4 clip_from_model, view_from_model;\n"
                                    "out vec3 view_pos, view_normal; out vec2 at;\n"
                                    "void main() {\n"
                                    "    gl_Position = clip_from_model * vec4(position, 1);\n"
                                    "    view_pos = (view_from_model * vec4(position, 1)).xyz;\n"
                                    "    view_normal = mat3(view_from_model) * normal;\n"
                                    "    at = uv;\n"
                                    "}\n";

/* The default material, with the terms of core/render/shade/brdf.h in their textbook form. */
static const char FRAGMENT_SHADER[] =
    "in vec3 view_pos, view_normal; in vec2 at;\n"
    "uniform vec3 light; uniform vec4 id; uniform sampler2D image;\n"
    "out vec4 color;\n"
    "void main() {\n"
    "    vec3 base = TEXTURED ? texture(image, at).rgb : vec3(0.6038273);\n"
    "    color = SHADING == 2 ? id : vec4(base, 1);\n"
    "    if (SHADING != 0) return;\n"
    "    vec3 n = normalize(view_normal), v = normalize(-view_pos), h = normalize(light + v);\n"
    "    float nl = max(dot(n, light), 0), nv = max(dot(n, v), 0.001), nh = dot(n, h), a = 0.36;\n"
    "    float d = nh * nh * (a * a - 1) + 1, g = 1 - dot(v, h), f = 0.04 + 0.96 * g * g * g * g * g;\n"
    "    float highlight = 0.5 * a * a / (d * d * mix(2 * nl * nv, nl + nv, a));\n"
    "    color.rgb = nl * (base * (1 - f) + f * highlight);\n"
    "}\n";

static struct {
    OSMesaContext context;
    peer_options options;
    GLuint drawn, resolved;
    GLint clip_from_model, view_from_model, light, id;
} peer;

static void require(bool holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "llvmpipe: %s\n", what);
        exit(1);
    }
}

static void attach_shader(GLuint program, GLenum stage, const char *source) {
    char head[128];
    snprintf(head, sizeof head, "#version 330 core\n#define SHADING %d\n#define TEXTURED %s\n",
             (int)peer.options.shading, peer.options.texture ? "true" : "false");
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

static void use_texture(const fr_image *image) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, image->width, image->height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 image->pixels);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
}

void peer_begin(const peer_options *options) {
    static uint32_t window;
    peer.options = *options;
    peer.context = OSMesaCreateContextAttribs((const int[]){OSMESA_PROFILE, OSMESA_CORE_PROFILE,
                                                            OSMESA_CONTEXT_MAJOR_VERSION, 3,
                                                            OSMESA_CONTEXT_MINOR_VERSION, 3, 0},
                                              NULL);
    require(peer.context && OSMesaMakeCurrent(peer.context, &window, GL_UNSIGNED_BYTE, 1, 1), "no context");
    require(strstr((const char *)glGetString(GL_RENDERER), "llvmpipe"), "OSMesa chose another driver");
    use_shaders();
    peer.resolved = make_framebuffer(0);
    peer.drawn = options->samples > 1 ? make_framebuffer(options->samples) : peer.resolved;
    if (options->texture)
        use_texture(options->texture);
    glViewport(0, 0, options->width, options->height);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_FRAMEBUFFER_SRGB);
    if (options->cull)
        glEnable(GL_CULL_FACE);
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
                      corners * (int)list->count};
    glGenVertexArrays(1, &mesh.vertex_array);
    glBindVertexArray(mesh.vertex_array);
    const float *attributes[] = {desc->positions, desc->normals, desc->uvs[0]};
    for (GLuint i = 0; i < 3; i++) {
        int floats = i == 2 ? 2 : 3;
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
        glDrawElements(mesh->mode, mesh->index_count, GL_UNSIGNED_INT, NULL);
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
