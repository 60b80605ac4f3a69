"""The traced look against pictures by Blender's Cycles."""

import io

import numpy as np
import pytest
import references
from PIL import Image


@pytest.mark.skipif(not references.scenes(), reason="FRUSTA_TEST_DATA names no folder of test data")
def test_its_default_samples_come_near_the_references(server):
    errors = []
    for scene in references.scenes():
        request = references.request_of(scene, lambda path: server.upload(path.read_bytes()))
        reply = server.post("/v1/render", {**request, "look": "traced"}).ok()
        picture = np.asarray(Image.open(io.BytesIO(reply.body)).convert("RGBA"))
        errors.append(references.difference(picture, references.reference_of(scene)))
        assert errors[-1] < 2.5, scene["name"]
    assert np.mean(errors) < 1
