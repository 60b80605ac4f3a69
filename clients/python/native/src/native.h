/* The api layer as a library for Python's ctypes; clients/python/src/frusta/native.py mirrors this header.
 * Both come from one release, so nothing here is a stable interface.
 *
 * A request is begun, takes one of the steps below, and is ended. A step returns the HTTP status, and after a
 * failure the reply is the problem. The bytes that a step is given must last until the request is ended. */
#ifndef NATIVE_H
#define NATIVE_H

#include "api.h"

typedef struct native_request native_request;

FR_API const char *native_version(void);

/* Workers and a cache of assets, with no limits. It lasts as long as the process. NULL on failure. */
FR_API api_service *native_start(int threads);

/* NULL if the system has no memory. */
FR_API native_request *native_begin(api_service *service);
FR_API void native_end(native_request *request);
/* Makes a step fail soon. Any thread. */
FR_API void native_cancel(native_request *request);

/* Calls a route, with `body` or else a form of `count` files. An asset that it uploads stays until the request
 * is ended. `tessellation` is that parameter of the query, or NULL. */
FR_API int native_post(native_request *request, const char *path, const char *tessellation, const char *body,
                       size_t size, size_t count, const char *const *names, const char *const *contents,
                       const size_t *sizes);

/* Reads the `scene` of a request's JSON, and keeps it for any number of renders. */
FR_API int native_read_scene(native_request *request, const char *json, size_t size);
/* Of a scene that was read: the least corner of its box, and then the greatest. */
FR_API void native_scene_bounds(const native_request *scene, double corners[6]);
/* Returns the count of its triangles. Unless `corners` is NULL, it gets three points in the world for each. */
FR_API size_t native_scene_triangles(const native_request *scene, fr_vec3 *corners);

/* Reads the rest of a render request for that scene, which must outlive this request. Returns a line for each
 * array of the result, such as "depth float32 480 640"; or NULL on failure. native_draw follows it. */
FR_API const char *native_plan(native_request *request, const native_request *scene, const char *json,
                               size_t size);
/* Draws into those arrays; or, for NULL, replies in the request's format. */
FR_API int native_draw(native_request *request, void *const *arrays);

/* Replies with a PNG. `pixels` is an io_png_pixels. */
FR_API int native_encode_png(native_request *request, const void *rows, int width, int height, int pixels);

FR_API int native_reply_status(const native_request *request);
FR_API size_t native_reply_size(const native_request *request);
FR_API void native_copy_reply(const native_request *request, char *copy);
FR_API const char *native_reply_type(const native_request *request);
/* NULL after the last. */
FR_API const char *native_warning(const native_request *request, size_t index);

#endif
