"""Runs inside Blender. Draws a reference scene with Cycles for each line "SIDE SAMPLES PATH" that it reads, and
answers "seconds N". Its scene stays loaded and its BVH built from one picture to the next."""
import json
import math
import sys
import time

import bpy
import numpy
from mathutils import Matrix, Vector

numpy.bool = bool  # Blender 3.4's glTF importer still uses this name


def from_gltf(vector):
    return Vector((vector[0], -vector[2], vector[1]))


def add_camera(scene, wanted):
    camera = bpy.data.objects.new("camera", bpy.data.cameras.new("camera"))
    eye = from_gltf(wanted["eye"])
    back = eye - from_gltf(wanted["target"])
    camera.matrix_world = Matrix.Translation(eye) @ back.to_track_quat("Z", "Y").to_matrix().to_4x4()
    camera.data.angle = math.radians(wanted["fov_y"])
    camera.data.clip_start, camera.data.clip_end = back.length / 100, back.length * 1000
    scene.collection.objects.link(camera)
    scene.camera = camera
    return back.length


def add_environment(scene, wanted):
    scene.world = bpy.data.worlds.new("world")
    scene.world.use_nodes = True
    tree = scene.world.node_tree
    image = tree.nodes.new("ShaderNodeTexEnvironment")
    image.image = bpy.data.images.load(wanted["environment"])
    tree.links.new(image.outputs["Color"], tree.nodes["Background"].inputs["Color"])
    tree.nodes["Background"].inputs["Strength"].default_value = wanted["intensity"]


def add_ground(scene, size):
    graph = bpy.context.evaluated_depsgraph_get()
    posed = [each.evaluated_get(graph) for each in scene.objects if each.type == "MESH"]
    lowest = min((each.matrix_world @ vertex.co).z for each in posed for vertex in each.data.vertices)
    bpy.ops.mesh.primitive_plane_add(size=size, location=(0, 0, lowest))
    ground = bpy.context.object
    ground.is_shadow_catcher = True
    ground.visible_diffuse = ground.visible_glossy = ground.visible_transmission = ground.visible_shadow = False


def main(wanted):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=wanted["model"])
    scene = bpy.context.scene
    distance = add_camera(scene, wanted)
    add_environment(scene, wanted)
    if wanted["ground"]:
        add_ground(scene, 100 * distance)
    scene.render.engine = "CYCLES"
    scene.render.film_transparent = scene.render.use_persistent_data = True
    scene.render.dither_intensity = 0
    scene.view_settings.view_transform = "Standard"
    scene.cycles.use_denoising = False  # Debian's build has no denoiser
    scene.cycles.pixel_filter_type = "BOX"
    for line in sys.stdin:
        side, samples, scene.render.filepath = line.rstrip("\n").split(maxsplit=2)
        scene.render.resolution_x = scene.render.resolution_y = int(side)
        scene.cycles.samples = int(samples)
        start = time.perf_counter()
        bpy.ops.render.render(write_still=True)
        print("\nseconds", time.perf_counter() - start, flush=True)


main(json.loads(sys.argv[-1]))
