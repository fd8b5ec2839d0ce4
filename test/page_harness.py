"""The explorer in a process of its own, and places on its page."""

import pytest
from forked_command import ForkedCommand

expect = pytest.importorskip('playwright.sync_api').expect
expect.set_options(timeout=30_000)


def serve(graph, *words, port=0):
    words = 'view', '--no-browser', '--port', port, *words
    server = graph.run(*words, launch=ForkedCommand).says('http://')
    return server, server.log.split()[-1]


def pixel(page, x, y, reach=2.3, view='#stage'):
    box = page.locator(view).bounding_box()
    scale = min(box['width'], box['height']) / 2.16 / reach
    return box['x'] + box['width'] / 2 + x * scale, box['y'] + box['height'] / 2 - y * scale
