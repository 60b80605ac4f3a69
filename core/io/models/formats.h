/* The one table of model formats, and telling them apart by their content. */
#ifndef IO_MODELS_FORMATS_H
#define IO_MODELS_FORMATS_H

#include "io/models/reader.h"

extern const io_model_format io_glb_format, io_gltf_format, io_obj_format, io_stl_format, io_text_stl_format,
    io_inexact_stl_format;
extern const io_model_format io_ply_format, io_3mf_format, io_off_format, io_las_format, io_pcd_format,
    io_xyz_format, io_urdf_format;

/* Among several files, the highest rank is taken for the model, and then the largest file. */
typedef enum io_rank {
    IO_RANK_NONE,
    IO_RANK_NUMBERS, /* as any table of figures might also look */
    IO_RANK_GUESS,   /* as a buffer of a glTF might also look */
    IO_RANK_FOREIGN, /* known by name, but not read here */
    IO_RANK_COMPRESSED,
    IO_RANK_ADDED, /* not read by release 1.0, so it must not displace the model that a ZIP gave then */
    IO_RANK_ARCHIVE,
    IO_RANK_PLAIN, /* where a model comes in several formats, this is the one without its colours */
    IO_RANK_RICH,
    IO_RANK_PACKAGE /* the other files are its own parts */
} io_rank;

/* A format that is recognised in several ways has further rows, which have only a rank. */
typedef struct io_format_row {
    const io_model_format *format; /* a container has a name, but no `read` */
    const char *title;             /* for people */
    io_rank rank;
    bool by_name;            /* content that nothing recognises is read as this if it has the extension */
    bool assembles;          /* the models that it refers to are its side files */
    const char *extensions;  /* in lower case, with spaces between them */
    const char *media_types; /* the same; a file manager asks for a thumbnail by these */
    bool (*available)(void); /* NULL for always. If it is not, `read` says what to install. */
} io_format_row;

/* It ends with a row of zeros. */
extern const io_format_row io_formats[];

/* Whether the row is its format's main one, and this installation reads the format. */
bool io_format_is_offered(const io_format_row *row);

typedef struct io_format_list {
    char text[256];
} io_format_list;

/* The models' formats that this installation reads, as "STL, OBJ or PLY". */
io_format_list io_format_titles(void);

/* The row that has the name's extension, or NULL. */
const io_format_row *io_format_named(io_bytes name);

typedef struct io_file_kind {
    const io_format_row *row; /* NULL for a rank of none or foreign */
    io_rank rank;
} io_file_kind;

/* The file's name only settles what its content leaves open. */
io_file_kind io_file_classify(const io_file *file);

/* Whether the file would be read in another way, or not at all, without its name. */
bool io_file_needs_name(const io_file *file);

/* The format that can read the file, or NULL. */
const io_model_format *io_model_format_of(const io_file *file);

#endif
