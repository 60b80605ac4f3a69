/* Finding normals that no light can make sense of, so that a reply can warn of them. */
#ifndef FR_SCENE_ASKEW_H
#define FR_SCENE_ASKEW_H

#include "frusta/mesh.h"

/* The share of the surface, from a sample of its triangles, whose given normals lie in the face or point to
 * both sides of it. Normals that are all reversed do not count, as the renderer turns them round. */
float fr_find_askew_share(const fr_mesh *mesh);

#endif
