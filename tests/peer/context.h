/* The way to an OpenGL context, of which a program links one: context_osmesa.c or context_egl.c. */
#ifndef PEER_CONTEXT_H
#define PEER_CONTEXT_H

#include <stdbool.h>

/* Makes a new OpenGL 3.3 core context current. It has no window to speak of. */
bool peer_make_context(void);

#endif
