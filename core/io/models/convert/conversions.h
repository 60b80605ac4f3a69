/* Converting for a reader, and not again where the result was kept. */
#ifndef IO_MODELS_CONVERT_CONVERSIONS_H
#define IO_MODELS_CONVERT_CONVERSIONS_H

#include "io/models/convert/converter.h"
#include "io/models/reader.h"

/* The output lasts until the reading ends. */
bool io_reader_convert(io_reader *reader, const io_conversion *conversion, io_bytes *output);

#endif
