"""The client sends a NumPy mesh once, and it draws as it would inside the request."""
import frusta
import pytest
from frustad import Frustad
from terrain import EVERYTHING, VIEW, assert_same, inline, terrain


@pytest.fixture
def client(server):
    with frusta.Client(server.url) as connected:
        yield noting(connected)


def noting(client):
    """It gains `sent`, the path and the size of each request."""
    send, client.sent = client._transport.send, []

    def noted(method, path, body=None, *more, **options):
        client.sent.append((path, len(body or b"")))
        return send(method, path, body, *more, **options)

    client._transport.send = noted
    return client


def uploads(client):
    return sum(path == "/v1/assets" for path, _ in client.sent)


def test_a_mesh_is_sent_once_and_again_when_it_changes_in_place(server, client):
    mesh = terrain()
    for given in (mesh, {key: array.copy() for key, array in mesh.items()}):
        assert_same(client.render(given, **VIEW, outputs=EVERYTHING),
                    inline(server, [{"mesh": mesh}], **VIEW, outputs=EVERYTHING))
    assert uploads(client) == 1 and max(size for _, size in client.sent[1:]) < 600
    mesh["positions"][301, 2] += 1
    assert_same(client.render(mesh, **VIEW), inline(server, [{"mesh": mesh}], **VIEW))
    assert uploads(client) == 2


def test_a_mesh_that_the_server_lost_is_sent_again(server, client):
    expected = client.render(terrain(25), **VIEW)
    client.delete(client.upload(frusta.encoding.encode_mesh(terrain(25)))["id"])
    assert_same(client.render(terrain(25), **VIEW), expected)


def test_meshes_that_never_come_back_do_not_fill_the_store(client):
    mesh = terrain()
    for _ in range(40):
        mesh["positions"] *= 1.01
        client.render(mesh, **VIEW)
    assert uploads(client) == 32
    client.render(mesh, **VIEW)
    assert uploads(client) == 33


def test_a_fault_is_named_at_its_place_in_the_request(client):
    mesh = terrain()
    mesh["triangles"][5, 0] = 9999
    with pytest.raises(frusta.FrustaError, match="/scene/objects/0/mesh/triangles: number 15"):
        client.render(mesh)


def test_a_token_that_may_not_upload_still_draws(build):
    with Frustad(build, "--tokens", "page:render:sesame") as server:
        client = noting(frusta.Client(server.url, token="sesame"))
        for _ in range(2):
            assert client.render(terrain(), **VIEW, outputs="id")["id"].any()
        assert uploads(client) == 1
