/* JSON for people to read. */
#ifndef CLI_LAYOUT_H
#define CLI_LAYOUT_H

#include "io/buffer_list.h"

/* Replaces a JSON text with the same in lines: one for each member, and one for each list of numbers. The
 * numbers keep their spelling. `file`, unless NULL, becomes the first member of the outer object. */
bool cli_lay_out_json(io_context *context, const char *file, io_buffer_list *json);

#endif
