/* libfrusta: a scene and a camera in, pixels out, the same on every machine. Start at frusta/world.h.
 *
 * Space is right-handed, a camera looks down its -z with +y up, and angles are degrees. Pixel (0, 0) is the
 * centre of the top-left pixel, and y runs down. The zero value of an options struct is its default.
 *
 * A function that can fail takes an fr_job, returns false or NULL, and leaves the reason in job->error. The
 * library never prints or exits. Meshes, textures, pools and budgets may be shared between threads; a job
 * belongs to one call at a time. */
#ifndef FRUSTA_H
#define FRUSTA_H

#include "frusta/base.h"
#include "frusta/camera.h"
#include "frusta/draw.h"
#include "frusta/look.h"
#include "frusta/material.h"
#include "frusta/mesh.h"
#include "frusta/photo.h"
#include "frusta/v1.h"
#include "frusta/world.h"

#endif
