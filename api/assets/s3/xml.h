/* The XML that S3 answers with: elements that hold either text or other elements. */
#ifndef API_ASSETS_S3_XML_H
#define API_ASSETS_S3_XML_H

#include "io/context.h"

/* Called at the end of each element. `path` is like "/Error/Code"; `text` is empty if it held other elements.
 */
typedef void api_s3_xml_visitor(void *user, const char *path, const char *text);

/* False if the document is not well formed, or is deeper or has a longer text than any reply of S3. */
bool api_s3_xml_walk(io_bytes document, api_s3_xml_visitor *visit, void *user);

#endif
