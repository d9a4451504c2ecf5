"""OME-Zarr from a server on the loopback address, which misbehaves in every way."""
import contextlib
import itertools
import shutil
import socket
import threading

import pytest
from volumes import check, info, lacks, needs, noise, refuse
from zarrs import put, serve, write_image

DATA = noise((8, 9, 11), "uint16")
DATA[:4, :5] = 0
CHUNKS = {"chunks": (4, 5, 6)}
SHARDS = {"chunks": (4, 5, 6), "shards": (4, 10, 12)}
HASTY = {"VOLUMEX_HTTP_TIMEOUT": "0.4"}


@pytest.fixture
def server(tmp_path):
    needs("http")
    with serve(tmp_path) as running:
        yield running


def publish(server, **form):
    write_image(server.root / "a.zarr", DATA, **form)
    return server.url + "/a.zarr"


def for_chunks(action):
    return lambda handler: "/0/c/" in handler.path and action(handler)


def test_a_build_says_that_it_lacks_libsoup(tmp_path):
    with serve(tmp_path) as server:
        refuse("info", server.url, saying="built without libsoup" if lacks("http") else "not found")


@pytest.mark.parametrize("serves_ranges", [True, False])
@pytest.mark.parametrize("form", [CHUNKS, CHUNKS | {"version": 2, "separator": "."}, SHARDS,
                                  SHARDS | {"index_location": "start"}], ids=str)
def test_a_store_is_read(server, form, serves_ranges):
    server.serves_ranges = serves_ranges
    check(publish(server, **form), DATA.T)


def test_a_shard_is_asked_for_in_ranges_and_its_index_is_kept(server):
    url = publish(server, **SHARDS)
    info(url)
    ranges = [wanted for path, wanted in server.requests if path.endswith("/c/1/0/0")]
    assert None not in ranges
    # Reads that start at once may each fetch it, but the second pass over the voxels does not.
    assert ranges.count("bytes=-64") <= 4 and ranges[-1] != "bytes=-64"


def test_connections_are_used_again(server):
    ports = set()
    server.interfere = lambda handler: ports.add(handler.client_address[1])
    info(publish(server))
    assert len(ports) == 1 and len(server.requests) > 4


def test_chunks_are_fetched_in_parallel(server):
    meeting, count = threading.Barrier(4, timeout=60), itertools.count()
    server.interfere = for_chunks(lambda handler: next(count) < 4 and meeting.wait() < 0)
    check(publish(server, **CHUNKS), DATA.T)
    assert not meeting.broken


def test_a_query_goes_with_every_request_and_a_redirection_is_followed(server):
    publish(server, **SHARDS)
    server.interfere = lambda handler: "/old/" in handler.path and handler.answer(
        302, Location=handler.path.replace("/old/", "/"))
    check(server.url + "/old/a.zarr/?key=a%2Fb", DATA.T)
    assert all(path.endswith("?key=a%2Fb") for path, _ in server.requests)


@pytest.mark.parametrize("path", ["../b.zarr/0", "%2e%2e/b.zarr/0", "0?x", "//127.0.0.1/b.zarr/0"])
def test_no_request_leaves_the_store(server, path):
    url = publish(server)
    put(server.root / "a.zarr/zarr.json",
        (server.root / "a.zarr/zarr.json").read_bytes().replace(b'"0"', b'"%s"' % path.encode()))
    refuse("info", url)
    assert all(path.startswith("/a.zarr/") and ".." not in path and "%2e" not in path
               and "?" not in path for path, _ in server.requests)


@pytest.mark.parametrize("status, attempts", [(403, 1), (401, 1), (410, 1), (500, 3), (429, 3)])
def test_a_refusal_is_no_missing_chunk(server, status, attempts):
    server.interfere = for_chunks(lambda handler: handler.answer(status))
    assert "0/c/0/0/0" in refuse("info", publish(server), saying=f"answered {status}")
    assert sum("/0/c/" in path for path, _ in server.requests) == attempts


def break_off(handler):
    handler.close_connection = True
    return handler.answer(200, b"start", Content_Length=99)


def hang_up(handler):
    handler.close_connection = True
    return True


@pytest.mark.parametrize("fault", [lambda handler: handler.answer(503), break_off, hang_up],
                         ids=["503", "break off", "hang up"])
def test_a_passing_fault_is_retried(server, fault):
    count = itertools.count()
    server.interfere = for_chunks(lambda handler: next(count) < 2 and fault(handler))
    check(publish(server), DATA.T)


def stall(handler):
    return handler.server.closing.wait()


def drip(handler, start):
    handler.wfile.write(start)
    while not handler.server.closing.wait(0.05):
        handler.wfile.write(b"x")
    return True


@pytest.mark.parametrize("fault", [
    stall, lambda handler: drip(handler, b"HTTP/1.1 200 OK\r\nServer: "),
    lambda handler: drip(handler, b"HTTP/1.1 200 OK\r\nContent-Length: 9999\r\n\r\n"),
], ids=["silence", "dripping header", "dripping body"])
def test_a_stalled_server_times_out(server, fault):
    server.interfere = fault
    refuse("info", publish(server), saying="timed out", env=HASTY)


def flood(handler):
    with contextlib.suppress(OSError):
        handler.wfile.write(b"HTTP/1.1 200 OK\r\n\r\n")
        while not handler.server.closing.is_set():
            handler.wfile.write(bytes(65536))
    return hang_up(handler)


@pytest.mark.parametrize("form, fault, saying", [
    ({}, flood, "too large"),
    ({}, break_off, "3 attempts"),
    ({}, lambda handler: handler.answer(200, b"<html>Please log in</html>"), "corrupt"),
    ({}, lambda handler: handler.answer(302, Location=handler.path), "edirect"),
    (SHARDS, lambda handler: handler.answer(206, bytes(64), Content_Range="bytes 0-63/999"),
     "other bytes"),
    (SHARDS, lambda handler: handler.answer(416), "truncated"),
    (SHARDS, lambda handler: handler.answer(200, Content_Length=2**32), "ignores range requests"),
    (SHARDS, lambda handler: "=-" not in handler.headers["Range"] and handler.answer(404),
     "vanished"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_wrong_answer_is_refused(server, form, fault, saying):
    server.interfere = for_chunks(fault)
    refuse("info", publish(server, **form), saying=saying)


def test_a_store_that_vanishes_is_not_empty(server):
    url = publish(server, **CHUNKS)
    server.interfere = for_chunks(lambda handler: shutil.rmtree(server.root / "a.zarr", True))
    refuse("info", url, saying="vanished")


def test_a_server_that_is_gone():
    needs("http")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unused.getsockname()[1]}/a.zarr"
        assert url in refuse("info", url, saying="3 attempts")


def test_a_bucket_that_forbids_what_it_lacks(server):
    server.interfere = lambda handler: (not (server.root / handler.path[1:]).exists()
                                        and handler.answer(403))
    found = info(publish(server, version=2))
    assert found["max"] == DATA.max() and "403" in found["warnings"][0]
