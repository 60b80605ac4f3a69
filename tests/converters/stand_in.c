/* A converter that misbehaves as the second line of its input tells it to, inside the real confinement. */
#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/glb.h"

enum { BLOCK = 1 << 20 };

/* The linker sends the confinement's call here, so that Landlock can be tried without seccomp before it. */
int load_filter(void *filter) __asm__("__wrap_seccomp_load");
int really_load_filter(void *filter) __asm__("__real_seccomp_load");

int load_filter(void *filter) {
    char text[64] = "";
    bool spared = pread(STDIN_FILENO, text, sizeof text - 1, 0) > 0 && strstr(text, "pry-without-seccomp");
    return spared ? -ENOSYS : really_load_filter(filter);
}

/* The file, the folder and the port on the loopback are the test's own. */
static void pry(const char *folder, int port) {
    char existing[600], fresh[600];
    snprintf(existing, sizeof existing, "%s/secret", folder);
    snprintf(fresh, sizeof fresh, "%s/left-behind", folder);
    bool reads = open(existing, O_RDONLY) >= 0;
    bool writes = open(fresh, O_WRONLY | O_CREAT, 0600) >= 0;
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons((uint16_t)port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    int socket_number = socket(AF_INET, SOCK_STREAM, 0);
    bool connects =
        socket_number >= 0 && connect(socket_number, (struct sockaddr *)&address, sizeof address) == 0;
    pid_t forked = fork();
    if (forked == 0)
        _exit(EXIT_SUCCESS);
    converter_fail(IO_EXIT_UNREADABLE, "reads=%d writes=%d connects=%d forks=%d variables=%d", reads, writes,
                   connects, forked > 0, getenv("FRUSTA_CONVERTER_DIR") != NULL);
}

static void draw_triangle(const char *texture) {
    static const float positions[] = {0, 0, 0, 1, 0, 0, 0, 1, 0}, uvs[] = {0, 0, 1, 0, 0, 1};
    glb_material material = glb_default_material();
    if (*texture)
        material.color_map.texture = glb_add_texture(glb_add_side_image(texture), GLB_REPEAT, GLB_REPEAT);
    int mesh = glb_add_mesh();
    glb_add_primitive(mesh, &(glb_primitive){.vertex_count = 3,
                                             .positions = positions,
                                             .uvs = {uvs},
                                             .corners = 3,
                                             .material = glb_add_material(&material)});
    glb_add_node(GLB_NONE, "triangle", NULL, mesh);
    glb_finish();
}

void convert(const converter_input *input) {
    static char text[1024], order[32], path[512], port[16], block[BLOCK];
    static void *volatile held;
    if (strcmp(input->format, "streams") == 0) { /* as Draco's, it passes the one stream off as decoded */
        converter_write(input->data + sizeof(uint32_t), input->size - sizeof(uint32_t));
        return;
    }
    memcpy(text, input->data, input->size < sizeof text ? input->size : sizeof text - 1);
    sscanf(text, "%*[^\n] %31s %511s %15s", order, path, port);
    if (strcmp(order, "crash") == 0)
        abort();
    if (strcmp(order, "quit") == 0)
        _exit(EXIT_FAILURE);
    for (int each = 0; strcmp(order, "close-and-hang") == 0 && each < 8; each++)
        close(each);
    while (strstr(order, "hang"))
        held = NULL;
    while (strcmp(order, "flood") == 0)
        converter_write(block, BLOCK);
    while (strcmp(order, "hoard") == 0)
        held = memset(converter_alloc(1, BLOCK), 1, BLOCK);
    if (strcmp(order, "babble") == 0)
        converter_write("glTF\2\0\0\0\xff\xff\0\0", 12);
    else if (strstr(order, "pry"))
        pry(path, (int)strtol(port, NULL, 10));
    else if (strcmp(order, "draw") == 0)
        draw_triangle(path);
    (void)held;
}
