#include "peer/context.h"

#include <GL/osmesa.h>
#include <stddef.h>
#include <stdint.h>

bool peer_make_context(void) {
    static uint32_t window;
    const int attributes[] = {OSMESA_PROFILE,
                              OSMESA_CORE_PROFILE,
                              OSMESA_CONTEXT_MAJOR_VERSION,
                              3,
                              OSMESA_CONTEXT_MINOR_VERSION,
                              3,
                              0};
    OSMesaContext context = OSMesaCreateContextAttribs(attributes, NULL);
    return context && OSMesaMakeCurrent(context, &window, GL_UNSIGNED_BYTE, 1, 1);
}
