/* From a robot's joints to the rig that moves it. */
#ifndef IO_MODELS_URDF_JOINTS_H
#define IO_MODELS_URDF_JOINTS_H

#include "io/models/urdf/document.h"

/* Sets the model's rig, and gives the node of each link, by the link's index, in zeroed room. */
bool io_urdf_build_rig(io_reader *reader, const io_urdf *robot, uint32_t *link_nodes);

#endif
