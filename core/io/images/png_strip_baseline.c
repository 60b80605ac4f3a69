#include "io/images/kernel/rows.h"

io_png_tokenizer *const io_png_tokenize_baseline = tokenize;
