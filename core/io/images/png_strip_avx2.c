#include "io/images/kernel/rows.h"

io_png_tokenizer *const io_png_tokenize_avx2 = tokenize;
