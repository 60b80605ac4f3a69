/* Reading the value of one setting. Each reader stores `text` in `value`, or returns what it would have taken,
 * in words that follow "must be". */
#ifndef API_FLAGS_VALUES_H
#define API_FLAGS_VALUES_H

typedef const char *api_flag_reader(const char *text, void *value);

/* Into a const char *. */
api_flag_reader api_flag_text, api_flag_token, api_flag_origins;
/* Into a uint64_t. A count or a size is at least 1; a length may be 0. */
api_flag_reader api_flag_port, api_flag_threads;
api_flag_reader api_flag_count, api_flag_length, api_flag_size;
/* Into a double, an fr_simd and a bool. */
api_flag_reader api_flag_seconds, api_flag_simd, api_flag_switch;

/* Into an fr_look. */
api_flag_reader api_flag_look;

#endif
