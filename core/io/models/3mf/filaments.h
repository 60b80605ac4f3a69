/* The colours of the filaments that a slicer's project is printed with. */
#ifndef IO_MODELS_3MF_FILAMENTS_H
#define IO_MODELS_3MF_FILAMENTS_H

#include "io/models/reader.h"

enum { IO_3MF_MAX_FILAMENTS = 64 };

/* Filaments count from 1, as in the slicers. */
typedef struct io_3mf_filaments {
    uint32_t count;                            /* 0 if the package is no project, or names no colours */
    fr_color colors[1 + IO_3MF_MAX_FILAMENTS]; /* an alpha of 0 marks one that has none */
} io_3mf_filaments;

static inline bool io_3mf_has_filament(const io_3mf_filaments *filaments, uint32_t filament) {
    return filament <= filaments->count && filaments->colors[filament].a > 0;
}

/* Settings that cannot be read are a warning. */
bool io_3mf_read_filaments(io_reader *reader, io_3mf_filaments *filaments);

#endif
