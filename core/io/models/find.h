/* Finding the model in an upload: among the files of a form, and inside ZIP and gzip. */
#ifndef IO_MODELS_FIND_H
#define IO_MODELS_FIND_H

#include "io/models/reader.h"

/* Sets reader->file, and indexes the files around it. The arguments are those of io_model_read. */
bool io_find_model(io_reader *reader, const io_file *file, const io_model_options *options);

#endif
