#include "io/images/kernel/rows.h"

api_png_tokenizer *const api_png_tokenize_avx2 = tokenize;
