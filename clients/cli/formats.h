/* The formats of replies, and the names of their files. */
#ifndef CLI_FORMATS_H
#define CLI_FORMATS_H

/* The `format` that a file's name asks for, or NULL. */
const char *cli_format_of_file(const char *path);

/* The ending, with its dot, for a file of this media type; NULL for one that no route replies with. */
const char *cli_ending_for(const char *content_type);

#endif
