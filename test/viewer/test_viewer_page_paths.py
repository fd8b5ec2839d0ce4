"""Paths that are drawn on the page or dropped on it, in real headless Chromium."""

import base64
import json
import re

import numpy as np
import pytest
import shapely
from oracles import ROOT
from page_harness import expect, pixel, serve

from planar_arm_ik import Arm, Robot
from planar_arm_ik.description.settings import ArmSettings
from planar_arm_ik.viewer.explorer.session import LocalSession

DROP = """([selector, name, text]) => {
  const dataTransfer = new DataTransfer(), view = document.querySelector(selector);
  const {x, y, width, height} = view.getBoundingClientRect();
  dataTransfer.items.add(new File([text], name));
  const at = {clientX: x + width / 2, clientY: y + height / 4};
  view.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true, cancelable: true, ...at}));
}"""


def lines(page, selector):
    """Return a path's polylines, in shares of the view's radius."""
    parts = page.get_attribute(selector, 'd').split('M')[1:]
    return [np.reshape(re.split('[ ,]', part), (-1, 2)).astype(float) / 100 for part in parts]


def finish_film(page):
    expect(page.locator('#notice')).to_contain_text('The motion takes')
    page.evaluate('() => { const now = performance.now() + 6e4; performance.now = () => now; }')
    expect(page.locator('.arm.pen')).to_have_count(0)


def test_a_drawn_path_and_a_dropped_table_are_followed_or_refused(graph, visit):
    page = visit(serve(graph)[1])
    expect(page.locator('#state')).to_have_text('OUTER_SPLIT')

    def drag(*corners):
        page.click('#draw-path')
        page.mouse.move(*pixel(page, *corners[0]))
        page.mouse.down()
        for corner in corners[1:]:
            page.mouse.move(*pixel(page, *corner), steps=5)
        page.mouse.up()

    drag(*(corners := [(1.5, -0.5), (2, 0), (1.2, 1)]))
    finish_film(page)
    (ink,) = lines(page, '#stage .ink')
    assert shapely.LineString(2.3 * ink).hausdorff_distance(shapely.LineString(corners)) < 0.03
    drag((2, 0), (2.2, 1.5))
    expect(page.locator('#notice.bad')).to_contain_text('unreachable')
    assert not lines(page, '#stage .ink')

    page.evaluate(DROP, ['#stage', 'path.csv', 'x (cm),y (cm)\n150,0\n150,50\n'])
    finish_film(page)
    assert 2.3 * lines(page, '#stage .ink')[0][-1] == pytest.approx([1.5, 0.5])
    page.click('#clear-path')
    assert not lines(page, '#stage .ink') and not lines(page, '#stage .wanted')


def test_a_turret_arm_draws_a_dropped_svg_of_many_messages_and_names_its_text(graph, visit):
    page = visit(serve(graph, '--preset', 'desktop')[1])
    expect(page.locator('#above .arm')).not_to_have_count(0)
    page.evaluate(DROP, ['#above', 'notes.svg', '<svg><path d="M0 0 L9"/></svg>'])
    expect(page.locator('#notice.bad')).to_contain_text('malformed')

    text = (ROOT / 'examples/sailboat.svg').read_text()
    text = text.replace('</svg>', f'<!--{"é" * 40_000}--><text>&lt;b&gt;Ahoy</text></svg>')
    page.evaluate(DROP, ['#above', 'boat.svg', text])
    finish_film(page)
    expect(page.locator('#notice')).to_contain_text("Not drawn: text ('<b>Ahoy')")
    ink = lines(page, '#above .ink')
    width, height = np.ptp(np.vstack(ink), axis=0)
    assert len(ink) == 5 and height / width == pytest.approx(0.8, abs=0.01)
    assert np.vstack(ink)[:, 1].min() > 0, 'it was dropped on the upper half'
    assert np.ptp(np.vstack(lines(page, '#stage .ink'))[:, 1]) < 1e-3, 'the table is level'


@pytest.mark.parametrize('preset', ['scara_with_quill', 'palletiser'])
def test_a_preset_from_dimensions_is_chosen_whole_and_draws_at_its_first_target(preset):
    session = LocalSession(ArmSettings((1.0, 1.0)), Robot.from_arm(Arm([1, 1])))
    assert preset in [offer.get('preset') for offer in session.greeting()['presets']]
    target = json.loads(json.dumps(session.handle({'type': 'arm', 'preset': preset})['showcase']))
    data = base64.b64encode(b'<svg><path d="M0 0 H9 M0 5 H9"/></svg>').decode()
    session.handle({'type': 'upload', 'offset': 0.0, 'data': data})
    assert len(session.handle({'type': 'path', **target})['ink']) == 2


@pytest.mark.parametrize(
    ('request_', 'cause'),
    [
        ({'type': 'path', 'points': [[1.0]]}, 'two finite numbers'),
        ({'type': 'path', 'points': [[1.0, 0.0]] * 1001}, '1 to 1000 points'),
        ({'type': 'path'}, 'no targets'),
        ({'type': 'upload', 'offset': 0.0, 'data': '?'}, 'base 64'),
        ({'type': 'upload', 'offset': 3.0, 'data': 'AAAA'}, 'was lost'),
        ({'type': 'upload', 'offset': 0.0, 'data': 'A' * 2**22}, 'up to 2 MiB'),
    ],
)
def test_a_bad_request_gets_an_error(request_, cause):
    session = LocalSession(ArmSettings((1.0, 1.0)), Robot.from_arm(Arm([1, 1])))
    assert cause in session.handle({'x': 1.0, 'y': 0.0, **request_})['message']
