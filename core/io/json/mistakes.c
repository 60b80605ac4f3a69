#include "io/json/mistakes.h"

#include <ctype.h>

enum { LONGEST_FILE_NAME = 1024 };

#define USE_A_FILE "put the JSON in a file, and send it with -d @file.json"

static const char COMMENT[] = "it has a comment; remove it, as JSON has no comments";

typedef struct sign {
    const char *start, *mistake;
} sign;

static const char *look_up(const sign *signs, io_bytes text) {
    while (signs->start && !io_bytes_start_with(text, signs->start))
        signs++;
    return signs->mistake;
}

static bool is_file_name(io_bytes text) {
    while (text.size && isspace((unsigned char)text.data[text.size - 1]))
        text.size--;
    return text.size >= 5 && text.size <= LONGEST_FILE_NAME && !memchr(text.data, '\n', text.size) &&
           io_bytes_are_in_any_case((io_bytes){text.data + text.size - 5, 5}, ".json");
}

/* "# " also starts an OBJ file, which has no braces. */
static bool is_hash_comment(io_bytes text) {
    return io_bytes_start_with(text, "#") && memchr(text.data, '{', text.size);
}

const char *io_mistake_at_start(io_bytes text) {
    static const sign signs[] = {
        {"//", COMMENT},
        {"/*", COMMENT},
        {"'", "it is in single quotes, which Windows' cmd passes on; " USE_A_FILE},
        {"\"{", "it is a string that holds JSON; send the object itself, encoded once"},
        {"b'", "it is Python's repr of bytes; send the bytes themselves"},
        {"```", "it is in Markdown's code fence; remove the lines of backticks"},
        {"[object Object]", "it is a JavaScript object made into text; send JSON.stringify() of it"},
        {"[", "it is an array; send one object for each request"},
        {"@{", "it is a PowerShell table made into text; pass it through ConvertTo-Json -Depth 20"},
        {"System.Collections.",
         "it is a PowerShell table made into text; pass it through ConvertTo-Json -Depth 20"},
        {"@", "it is the name of a file, which the client did not open; with curl, use -d and not --data-raw"},
        {"%7B", "it is percent-encoded; send it as it is, with curl's -d and not --data-urlencode"},
        {0}};
    const char *mistake = look_up(signs, text);
    if (mistake || is_hash_comment(text))
        return mistake ? mistake : COMMENT;
    if (is_file_name(text))
        return "it is the name of a file; with curl, put @ before the name, as in -d @file.json";
    size_t name = 0;
    while (name < text.size && (isalnum((unsigned char)text.data[name]) || text.data[name] == '_'))
        name++;
    if (name && name < text.size && text.data[name] == '=')
        return "it is a form's name=value pairs; send JSON, as with json= in place of data= in Python's "
               "requests";
    return NULL;
}

/* `before` is the last character before `rest` that is neither white space nor in a string. */
static const char *mistake_at_token(io_bytes rest, char before) {
    static const char PYTHON[] =
        "it has Python's True, False or None; write true, false and null, as json.dumps does";
    static const char NUMPY[] = "it has the repr of a NumPy value; use .tolist(), and then json.dumps";
    static const char CURLY[] = "it has typographic quotes; use straight double quotes";
    static const sign signs[] = {
        {"//", COMMENT},
        {"/*", COMMENT},
        {"'", "it has single quotes, as a Python dict prints; use double quotes, as json.dumps does"},
        {"\\\"", "it has a backslash before a quote, which the shell did not remove; " USE_A_FILE},
        {"True", PYTHON},
        {"False", PYTHON},
        {"None", PYTHON},
        {"array(", NUMPY},
        {"np.", NUMPY},
        {"(", "it has parentheses, as a Python tuple prints; use square brackets"},
        {"\u201c", CURLY},
        {"\u201d", CURLY},
        {"\u2018", CURLY},
        {"\u00a0", "it has a no-break space, as text copied from a web page may; use a plain space"},
        {0}};
    char first = rest.data[0];
    const char *mistake = look_up(signs, rest);
    if (mistake)
        return mistake;
    if (first == '#')
        return before == ':' ? "a colour has no quotes; put it in double quotes" : COMMENT;
    if (before == ',' && (first == '}' || first == ']'))
        return "a comma comes before a closing bracket; remove it, as JSON has no trailing commas";
    if (before == '{' && isalpha((unsigned char)first))
        return "a key has no double quotes, which PowerShell and cmd strip from a command's arguments; add "
               "them, "
               "or " USE_A_FILE;
    if (first == '.' && !isdigit((unsigned char)before))
        return "a number starts with its decimal point; put a 0 before it";
    if (first == '"' && before && (isalnum((unsigned char)before) || strchr("\"]}", before)))
        return "a comma or a colon is missing before a string; add it";
    return NULL;
}

const char *io_mistake_within(io_bytes text, size_t stop) {
    char before = 0;
    /* The parser stops within or just after the token that it cannot take, and all before that is JSON. */
    for (size_t at = 0; at < FR_MIN(stop, text.size); at++) {
        char next = text.data[at];
        if (isspace((unsigned char)next))
            continue;
        const char *mistake = isdigit((unsigned char)next)
                                  ? NULL
                                  : mistake_at_token((io_bytes){text.data + at, text.size - at}, before);
        if (mistake)
            return mistake;
        if (next == '"')
            for (at++; at < text.size && text.data[at] != '"'; at++)
                at += text.data[at] == '\\';
        before = next;
    }
    return NULL;
}
