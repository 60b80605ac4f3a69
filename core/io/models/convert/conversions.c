/* The bytes of an io_conversions are records, each a header and a converter's output. They belong to one
 * upload, so a checksum is enough to tell its files apart. */
#include "io/models/convert/conversions.h"

#include <isa-l/crc64.h>

typedef struct header {
    uint64_t key, size, checksum;
} header;

static uint64_t checksum(uint64_t start, io_bytes bytes) {
    return crc64_ecma_refl(start, (const unsigned char *)bytes.data, bytes.size);
}

/* The records of another release do not pass, since this one may convert better. */
static uint64_t seal(uint64_t key, io_bytes output) {
    return checksum(checksum(key, io_bytes_of(FR_VERSION)), output);
}

static uint64_t key_of(const io_conversion *conversion) {
    uint64_t key = checksum(0, io_bytes_of(conversion->format));
    key = checksum(key, io_bytes_of(conversion->option ? conversion->option : ""));
    return checksum(key, conversion->input);
}

/* Takes the next record off `rest`. False at the end, which may come early in damaged bytes. */
static bool take_record(io_bytes *rest, header *record, io_bytes *output) {
    if (rest->size < sizeof *record)
        return false;
    memcpy(record, rest->data, sizeof *record);
    if (record->size > rest->size - sizeof *record)
        return false;
    *output = (io_bytes){rest->data + sizeof *record, record->size};
    *rest = (io_bytes){output->data + output->size, rest->size - sizeof *record - output->size};
    return true;
}

static bool recall(io_bytes known, uint64_t key, io_bytes *output) {
    for (header record; take_record(&known, &record, output);)
        if (record.key == key && record.checksum == seal(key, *output))
            return true;
    return false;
}

static bool remember(fr_job *job, fr_buffer *made, uint64_t key, io_bytes output) {
    header record = {key, output.size, seal(key, output)};
    return fr_buffer_reserve(made, job, sizeof record + output.size) &&
           fr_buffer_append(made, job, &record, sizeof record) &&
           fr_buffer_append(made, job, output.data, output.size);
}

static bool carry_over(fr_job *job, io_conversions *kept) {
    io_bytes rest = kept->known, output;
    for (header record; take_record(&rest, &record, &output);)
        if (record.checksum == seal(record.key, output) && !remember(job, &kept->made, record.key, output))
            return false;
    return true;
}

bool io_reader_convert(io_reader *reader, const io_conversion *conversion, io_bytes *output) {
    fr_job *job = &reader->context->job;
    io_conversions *kept = reader->conversions;
    uint64_t key = kept ? key_of(conversion) : 0;
    if (kept && recall(kept->known, key, output))
        return true;
    /* What is made replaces what was known, so it starts with whatever of that is still good. */
    if (kept && kept->made.size == 0 && !carry_over(job, kept))
        return false;
    fr_buffer buffer = {0};
    if (!io_convert(reader->context, conversion, &buffer)) {
        fr_free(buffer.data);
        return false;
    }
    *output = (io_bytes){buffer.data, buffer.size};
    return fr_arena_defer(&reader->scratch, job, fr_free, buffer.data) &&
           (!kept || remember(job, &kept->made, key, *output));
}
