/* Runs a request as the server would, and aborts if the reply breaks a promise. */
#ifndef FUZZ_EXERCISE_H
#define FUZZ_EXERCISE_H

#include "api.h"

/* With a `form_type`, the body is first split as a form of that Content-Type. `luck` picks the instruction set,
 * and whether the request is run again with an allocation that fails. */
void fuzz_exercise(const api_request *request, const char *form_type, uint64_t luck);

#endif
