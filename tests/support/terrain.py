"""A NumPy mesh and a view of it, for the tests of frusta.Client and frusta.Scene."""
import frusta
import numpy as np

K = np.array([[40, 0, 23.5], [0, 40, 15.5], [0, 0, 1]])
VIEW = {"camera": frusta.opencv_camera(K, [2.8, 0.2, 0], [0, 0, 4]), "width": 48, "height": 32}
EVERYTHING = ["color", "depth", "normal", "position", "id", "primitive"]


def terrain(side=24):
    x, y = np.meshgrid(np.linspace(-1, 1, side), np.linspace(-1, 1, side))
    corner = np.arange(side * side).reshape(side, side)[:-1, :-1].ravel()
    steps = np.array([0, 1, side + 1, 0, side + 1, side])
    return {"positions": np.dstack([x, y, 0.2 * np.sin(5 * x * y)]).reshape(-1, 3),
            "triangles": (corner[:, np.newaxis] + steps).reshape(-1, 3)}


def inline(server, objects, **fields):
    """With lists for arrays, which the client leaves in the request."""
    def listed(value):
        return {key: listed(each) for key, each in value.items()} if isinstance(value, dict) else (
            value.tolist() if isinstance(value, np.ndarray) and value.dtype != np.uint8 else value)

    with frusta.Client(server.url) as client:
        return client.render([listed(each) for each in objects], **fields)


def assert_same(ours, theirs):
    assert list(ours) == list(theirs)
    for name in ours:
        assert ours[name].dtype == theirs[name].dtype
        np.testing.assert_array_equal(ours[name], theirs[name], name)
