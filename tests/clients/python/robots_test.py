"""A URDF posed by its joints, against the textbook's formula for an arm of two links."""
import frusta
import numpy as np
import pytest

ARM = b"""<robot name="arm">
<link name="base"/><link name="upper"/>
<link name="hand"><visual><origin xyz="2 0 0"/><geometry><sphere radius="0.4"/></geometry></visual></link>
<joint name="shoulder" type="revolute"><parent link="base"/><child link="upper"/><axis xyz="0 0 1"/></joint>
<joint name="elbow" type="revolute"><parent link="upper"/><child link="hand"/><axis xyz="0 0 1"/>
  <origin xyz="3 0 0"/></joint>
</robot>"""
FROM_ABOVE = {"eye": [0, 0, 10], "target": [0, 0, 0], "projection": {"type": "orthographic", "height": 12}}


@pytest.fixture
def client(server):
    with frusta.Client(server.url) as connected:
        yield connected


def test_a_list_of_values_moves_the_hand_from_frame_to_frame(client):
    shoulders, elbow = [0, 1, -2.5], 0.7
    asset = client.upload(ARM)
    assert (asset["joints"], asset["units"]) == (["shoulder", "elbow"], "meter")
    arm = {"model": ARM, "joints": {"shoulder": shoulders, "elbow": elbow}}
    parts = client.render(arm, camera=FROM_ABOVE, width=120, height=120, outputs="part")["part"]
    assert len(parts) == len(shoulders)
    for shoulder, frame in zip(shoulders, parts):
        rows, columns = np.nonzero(frame == asset["parts"].index("hand"))
        seen = (columns.mean() - 59.5 + 1j * (59.5 - rows.mean())) / 10
        assert seen == pytest.approx(3 * np.exp(1j * shoulder) + 2 * np.exp(1j * (shoulder + elbow)), abs=0.03)


def test_an_unknown_joint_is_named(client):
    with pytest.raises(frusta.FrustaError, match="no joint `elbov`.*elbow"):
        client.render({"model": ARM, "joints": {"elbov": 1}}, width=8, height=8)


def test_the_groups_of_one_mesh_are_told_apart(client):
    model = b"v -4 -4 0\nv 4 -4 0\nv 4 4 0\nv -4 4 0\ng below\nf 1 2 3\ng above\nf 1 3 4\n"
    part = client.render({"model": model}, camera=FROM_ABOVE, width=12, height=12, outputs="part")["part"]
    assert [client.upload(model)["parts"][part[at]] for at in ((8, 8), (3, 3))] == ["below", "above"]
