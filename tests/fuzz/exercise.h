/* Runs a request as the server would, and aborts if the reply breaks a promise. */
#ifndef FUZZ_EXERCISE_H
#define FUZZ_EXERCISE_H

#include "api.h"

/* `luck` picks the instruction set, and whether the request is run again with an allocation that fails. */
void fuzz_exercise(const api_request *request, uint64_t luck);

#endif
