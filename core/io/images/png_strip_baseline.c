#include "io/images/kernel/rows.h"

api_png_tokenizer *const api_png_tokenize_baseline = tokenize;
