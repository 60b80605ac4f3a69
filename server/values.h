/* Reading the value of one setting. Each reader stores `text` in `value`, or returns what it would have taken,
 * in words that follow "must be". */
#ifndef SERVER_VALUES_H
#define SERVER_VALUES_H

typedef const char *server_value_reader(const char *text, void *value);

/* Into a const char *. */
server_value_reader server_read_text, server_read_token, server_read_origins;
/* Into a uint64_t. A count or a size is at least 1; a length may be 0. */
server_value_reader server_read_port, server_read_threads;
server_value_reader server_read_count, server_read_length, server_read_size;
/* Into a double, an fr_simd and a bool. */
server_value_reader server_read_seconds, server_read_simd, server_read_switch;

#endif
