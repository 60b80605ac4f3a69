#include "accept.h"

#include <stdlib.h>

#include "io/context.h"

/* Goes over a member's parameters to its end, and gives its weight. Between quotes, a comma ends nothing. */
static const char *read_parameters(const char *at, double *weight) {
    *weight = 1;
    for (bool quoted = false; *at && (quoted || *at != ','); at++) {
        if (quoted && *at == '\\' && at[1]) {
            at++;
        } else if (*at == '"') {
            quoted = !quoted;
        } else if (!quoted && *at == ';') {
            const char *name = at + 1 + strspn(at + 1, " \t");
            if (strncasecmp(name, "q=", 2) == 0)
                *weight = strtod(name + 2, NULL);
        }
    }
    return at;
}

bool api_accepts_by_name(const char *accept, const char *type) {
    for (const char *at = accept; at && *(at += strspn(at, ", \t"));) {
        io_bytes name = {at, strcspn(at, ",; \t")};
        double weight;
        at = read_parameters(at + name.size, &weight);
        if (io_bytes_are_in_any_case(name, type))
            return weight > 0;
    }
    return false;
}
