import os
import shutil
import signal
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest

sys.path.insert(0, str(Path(__file__).parent))  # the helpers that every layer's tests share

# Set before rclpy loads: tests must never be able to command a robot.
os.environ['ROS_AUTOMATIC_DISCOVERY_RANGE'] = 'LOCALHOST'
# Topics such as /clock ignore namespaces, so each of pytest-xdist's workers has a domain too.
worker = os.environ.get('PYTEST_XDIST_WORKER')
run, number = (os.getppid(), int(worker[2:])) if worker else (os.getpid(), 0)
os.environ['ROS_DOMAIN_ID'] = str(40 + (run + number) % 60)
if os.environ.get('ROS_DISTRO') == 'humble':
    os.environ['ROS_LOCALHOST_ONLY'] = '1'
for name in 'ROS_STATIC_PEERS', 'ROS_DISCOVERY_SERVER':
    os.environ.pop(name, None)

# A background job starts with Ctrl-C ignored, and the programs under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)
# pyproject.toml makes NumPy's warnings errors here; this does so in the nodes that tests start.
os.environ['PYTHONWARNINGS'] = 'error::RuntimeWarning'


def pytest_collection_modifyitems(items):
    """Start with the files that take long or wait, so that no core idles at the end."""
    places = {'test_packaging.py': 0, 'viewer': 1, 'ros': 2, 'cli': 3, 'kernel': 4}
    items.sort(key=lambda item: places.get(item.path.name, places.get(item.path.parent.name, 5)))


@pytest.fixture
def graph(tmp_path):
    """A namespace of its own, with a probe node in it. Without rclpy this fails."""
    from ros_harness import Graph

    graph = Graph(tmp_path)
    yield graph
    graph.close()


@pytest.fixture
def cli(capfd):
    """Run the command line; return its exit code, output and errors."""
    from planar_arm_ik.cli.main import main

    def run(*words):
        return main([str(word) for word in words]), *capfd.readouterr()

    return run


@pytest.fixture(scope='module')
def browser():
    names = 'chromium-headless-shell', 'chromium', 'chromium-browser'  # the first is the lightest
    path = next(filter(None, map(shutil.which, names)), None)
    if not path:
        pytest.skip('chromium is not on PATH')
    with pytest.importorskip('playwright.sync_api').sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=['--disable-quic'])
        yield browser
        browser.close()


@pytest.fixture
def visit(browser):
    contexts, problems = [], []

    def visit(url, **options):
        contexts.append(browser.new_context(**options))
        contexts[-1].grant_permissions(['clipboard-read', 'clipboard-write'])
        page = contexts[-1].new_page()
        page.on('pageerror', problems.append)
        page.on('request', lambda r: urlsplit(r.url).hostname == '127.0.0.1' or problems.append(r))
        page.goto(url)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not problems
