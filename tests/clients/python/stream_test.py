"""Client.stream, against a real server and against one that breaks off."""
import itertools

import frusta
import numpy as np
import pytest
from frustad import LITTLE_MEMORY, THIRD_FRAME_FAILS, Frustad

TORUS = {"shape": "torus"}
VIEW = {"width": 33, "height": 20, "outputs": ["color", "normal", "id"]}


def test_it_yields_the_frames_of_the_batch(server):
    with frusta.Client(server.url) as client:
        whole = client.render(TORUS, turntable=9, **VIEW)
        frames = list(client.stream(TORUS, turntable=9, **VIEW))
    for name, array in whole.items():
        assert np.array_equal([frame[name] for frame in frames], array)
        assert frames[0][name].dtype == array.dtype and frames[0][name].flags.writeable


def test_an_endless_stream_can_be_left(server):
    frames = frusta.Client(server.url).stream(TORUS, turntable=10 ** 12, **VIEW)
    assert len(list(itertools.islice(frames, 5))) == 5
    frames.close()


def test_a_bad_request_raises_at_once_and_warnings_come_at_the_end(server):
    client = frusta.Client(server.url)
    with pytest.raises(frusta.FrustaError, match="/width"):
        client.stream(TORUS, width=0)
    with pytest.warns(frusta.FrustaWarning, match="in frame 1"):
        list(client.stream(TORUS, frames=[{}, {"eye": [0, 0, -9]}], **VIEW))


def test_a_failed_frame_raises_after_the_good_ones(build):
    request = dict(THIRD_FRAME_FAILS)
    with Frustad(build, *LITTLE_MEMORY) as server:
        frames = frusta.Client(server.url).stream(request.pop("scene"), **request)
        assert len(list(itertools.islice(frames, 2))) == 2
        with pytest.raises(frusta.FrustaError, match="in frame 2, .*memory") as raised:
            next(frames)
    assert raised.value.code == "limit_exceeded"


@pytest.mark.parametrize("missing", [2048, 2100])
def test_a_stream_without_its_status_raises(server, scripted, missing):
    request = {"scene": {"objects": [TORUS]}, "turntable": 2, "format": "tar", **VIEW}
    whole = server.post("/v1/render", request).body
    scripted.replies = [(200, {"Content-Type": "application/x-tar"}, whole[:-missing])]
    with pytest.raises(ConnectionError, match=f"after {2 if missing == 2048 else 1} frames"):
        list(frusta.Client(scripted.url).stream(TORUS, turntable=2, **VIEW))
