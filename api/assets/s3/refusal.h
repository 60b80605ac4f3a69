/* What an answer of S3 means, by its status and the code in its body. */
#ifndef API_ASSETS_S3_REFUSAL_H
#define API_ASSETS_S3_REFUSAL_H

#include "io/context.h"

typedef struct api_s3_code {
    char text[48]; /* such as "NoSuchKey"; empty if the body is not an error of S3 */
} api_s3_code;

api_s3_code api_s3_code_in(io_bytes body);

/* Sets the job's error, which is API_STORAGE_UNAVAILABLE if another attempt might succeed, and returns false.
 * The message may reach anyone who has a signed URL, so it repeats nothing of the body but the code. */
bool api_s3_refuse(fr_job *job, long status, const api_s3_code *code);

#endif
