"""Connections, retries and tokens."""
import multiprocessing
import frusta
import pytest

OK = (200, {}, b'{"version": "x"}')


def busy(seconds):
    return 503, {"Retry-After": seconds}, b'{"code": "overloaded", "detail": "full"}'


@pytest.mark.parametrize("hangs_up, connections", [(False, 1), (True, 3)])
def test_a_connection_is_reused_until_the_server_closes_it(scripted, hangs_up, connections):
    scripted.replies, scripted.hangs_up = [OK] * 3, hangs_up
    with frusta.Client(scripted.url) as client:
        assert [client.info() for _ in range(3)] == [{"version": "x"}] * 3
    assert len({port for _, port in scripted.visits}) == connections


def test_a_503_is_retried_after_its_pause_and_not_for_ever(scripted, monkeypatch):
    pauses = []
    monkeypatch.setattr("time.sleep", pauses.append)
    scripted.replies = [busy(8), busy(2), OK, *[busy(0)] * 3]
    with frusta.Client(scripted.url, retries=2) as client:
        assert client.info() == {"version": "x"} and 8 <= pauses[0] <= 10 and 2 <= pauses[1] <= 2.5
        with pytest.raises(frusta.FrustaError, match="overloaded"):
            client.info()
    assert not scripted.replies


def test_a_proxys_page_or_half_a_reply_is_an_error(scripted):
    scripted.replies, scripted.hangs_up = [(502, {}, b"<html>"), (200, {"Content-Length": 9}, b"{")], True
    with frusta.Client(scripted.url) as client:
        with pytest.raises(frusta.FrustaError, match="HTTP 502 Bad Gateway"):
            client.info()
        with pytest.raises(ConnectionError, match="broke off"):
            client.info()


def test_a_missing_server_is_named(closed_url):
    with pytest.raises(ConnectionRefusedError, match=f"nothing answers at {closed_url}"):
        frusta.Client(closed_url).info()
    with pytest.raises(ValueError, match="not the URL of a server"):
        frusta.Client("file:///tmp")


def test_a_refusal_arrives_although_the_body_was_not_read(guarded_server, monkeypatch):
    for token, code in (("wrong", "unauthorized"), ("sesame", "limit_exceeded")):
        monkeypatch.setenv("FRUSTA_TOKEN", token)
        with frusta.Client(guarded_server.url) as client, pytest.raises(frusta.FrustaError) as caught:
            client.upload(bytes(20 << 20))
        assert caught.value.code == code


def test_a_forked_child_makes_its_own_connection(scripted):
    scripted.replies = [(200, {}, b"{}")] * 3
    client = frusta.Client(scripted.url)
    client.info()
    child = multiprocessing.get_context("fork").Process(target=client.info)
    child.start()
    child.join()
    client.info()
    first, forked, last = (port for _, port in scripted.visits)
    assert first == last != forked
