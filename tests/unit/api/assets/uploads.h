/* Small assets, whose ids are from sha256sum, and calls to the asset routes. */
#ifndef TEST_ASSETS_UPLOADS_H
#define TEST_ASSETS_UPLOADS_H

#include "support/calls.h"

#define TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n"
#define TRIANGLE_ID "05e23d3b7a2db899ec4a141ce69eccd5ebe4fda3cbc84eed97824bb977a4f4b9"

/* quad.obj and "red paint.mtl" */
#define QUAD "mtllib red paint.mtl\nusemtl red\nv 0 0 0\nv 3 0 0\nv 3 1 0\nv 0 1 0\nf 1 2 3 4\n"
#define PAINT "newmtl red\nKd 1 0 0\n"
#define FORM_ID "b8d35e52c14e144740c6e7034e4080fd3186eedbb6764e681a221373b7156e81"

/* A PNG of 3 x 2 pixels of (10, 20, 30). */
#define IMAGE_ID "bdd90f909db5d626ee7a995a4ce87318315873e762aa682244fe76c8981e2c48"

/* An asset folder with those three, as the first release wrote it. It must never change. */
#define FORMAT_1_FOLDER SOURCE_DIR "/tests/unit/api/assets/format-1"

const test_reply *upload_text(const char *text);
const test_reply *upload_parts(const api_part *parts, size_t count);
const test_reply *upload_form(void);
const test_reply *upload_image(void);
/* One of a series of models that take equal room. */
api_asset_id upload_numbered(int number);

const test_reply *ask_for(const char *method, const char *id);
int status_of(const char *id);
const char *id_in(const test_reply *reply);

#endif
