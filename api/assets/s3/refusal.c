#include "assets/s3/refusal.h"

#include <stdio.h>

#include "assets/s3/xml.h"
#include "errors.h"

static const char RETRY[] = "try again shortly";
static const char CREDENTIALS[] = "check AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and AWS_SESSION_TOKEN";
static const char RIGHTS[] =
    "check that AWS_ACCESS_KEY_ID is set, and may list the bucket and get, put and delete its objects";
static const char REGION[] = "set AWS_REGION to the bucket's region";
static const char ADDRESS[] = "check AWS_ENDPOINT_URL and the bucket's name";
static const char ROOM[] = "delete assets, or give the bucket more room";

typedef struct meaning {
    const char *code; /* or NULL for any with this status */
    long status;
    int error;
    const char *cure;
} meaning;

/* The first row that fits. The statuses and codes that are retried are those of the AWS SDKs' standard mode,
 * and those that say that a body was damaged or cut off on the way. */
static const meaning MEANINGS[] = {
    {"InternalError", 0, API_STORAGE_UNAVAILABLE, RETRY},
    {"SlowDown", 0, API_STORAGE_UNAVAILABLE, RETRY},
    {"RequestTimeout", 0, API_STORAGE_UNAVAILABLE, RETRY},
    {"OperationAborted", 0, API_STORAGE_UNAVAILABLE, RETRY},
    {"IncompleteBody", 0, API_STORAGE_UNAVAILABLE, RETRY},
    {"BadDigest", 0, API_STORAGE_UNAVAILABLE, RETRY},
    {"XAmzContentSHA256Mismatch", 0, API_STORAGE_UNAVAILABLE, RETRY},
    {"InvalidAccessKeyId", 0, API_STORAGE_FAILED, CREDENTIALS},
    {"SignatureDoesNotMatch", 0, API_STORAGE_FAILED, CREDENTIALS},
    {"InvalidToken", 0, API_STORAGE_FAILED, CREDENTIALS},
    {"ExpiredToken", 0, API_STORAGE_FAILED, "restart with a new AWS_SESSION_TOKEN"},
    {"RequestTimeTooSkewed", 0, API_STORAGE_FAILED, "set this machine's clock"},
    {"AuthorizationHeaderMalformed", 0, API_STORAGE_FAILED, REGION},
    {"IllegalLocationConstraintException", 0, API_STORAGE_FAILED, REGION},
    {"NoSuchBucket", 0, API_STORAGE_FAILED, "create the bucket, or correct its name"},
    {"EntityTooLarge", 0, FR_LIMIT_EXCEEDED, "send a smaller file"},
    {"QuotaExceeded", 0, API_STORAGE_FULL, ROOM},
    {NULL, 301, API_STORAGE_FAILED, REGION},
    {NULL, 307, API_STORAGE_FAILED, REGION},
    {NULL, 403, API_STORAGE_FAILED, RIGHTS},
    {NULL, 408, API_STORAGE_UNAVAILABLE, RETRY},
    {NULL, 429, API_STORAGE_UNAVAILABLE, RETRY},
    {NULL, 500, API_STORAGE_UNAVAILABLE, RETRY},
    {NULL, 502, API_STORAGE_UNAVAILABLE, RETRY},
    {NULL, 503, API_STORAGE_UNAVAILABLE, RETRY},
    {NULL, 504, API_STORAGE_UNAVAILABLE, RETRY},
    {NULL, 507, API_STORAGE_FULL, ROOM},
};

static void take_code(void *user, const char *path, const char *text) {
    api_s3_code *code = user;
    if (strcmp(path, "/Error/Code") == 0)
        snprintf(code->text, sizeof code->text, "%s", text);
}

api_s3_code api_s3_code_in(io_bytes body) {
    api_s3_code code = {0};
    api_s3_xml_walk(body, take_code, &code);
    return code;
}

bool api_s3_refuse(fr_job *job, long status, const api_s3_code *code) {
    const meaning *found = &(const meaning){.error = API_STORAGE_FAILED, .cure = ADDRESS};
    for (const meaning *each = MEANINGS; each < MEANINGS + FR_COUNT(MEANINGS); each++)
        if (each->code ? strcmp(each->code, code->text) == 0 : each->status == status) {
            found = each;
            break;
        }
    return fr_fail(job, found->error, NULL, "the asset store answered %ld%s%s; %s", status,
                   code->text[0] ? " " : "", code->text, found->cure);
}
