/* FBX 6, which Assimp refuses. Its objects are nearly those of version 7, so the file is rewritten as that. */
#ifndef CONVERTERS_ASSIMP_FBX6_H
#define CONVERTERS_ASSIMP_FBX6_H

#include <stdbool.h>

#include "common/converter.h"

typedef struct fbx_value {
    enum { FBX_NUMBER, FBX_TEXT, FBX_BYTES } kind;
    uint32_t size;
    union {
        double number;
        const char *data;
    };
} fbx_value;

/* A key with its values, and the records inside it. */
typedef struct fbx_record {
    struct fbx_record *next, *first;
    const char *key;
    fbx_value *values;
    size_t count;
} fbx_record;

bool is_fbx6(const converter_input *input);

/* The records at the top of a binary or a text file. An object's name is "Class::name" in both. */
fbx_record *parse_fbx6(const converter_input *input);

/* The same scene as a text file of version 7, without its animations. */
converter_input upgrade_fbx6(const converter_input *input);

#endif
