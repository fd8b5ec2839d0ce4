"""Limits, turrets, the tool's handle and obstacles, in real headless Chromium."""

import math
from itertools import combinations, product
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
import shapely
from oracles import tip
from page_harness import expect, pixel, serve
from ros_harness import COMMAND, LENGTHS, Process, until

from planar_arm_ik import load_urdf
from planar_arm_ik.description.parameter_file import preset_path, read_parameters

DESKTOP = read_parameters(preset_path('desktop'))[0]
PHONE = {'viewport': {'width': 340, 'height': 700}, 'has_touch': True}
# Keep every picture of the moving arm, in the arm's units.
WATCH = """() => {
  window.seen = [];
  new MutationObserver(() => {
    const line = document.querySelector('#arms .driven polyline');
    if (line) window.seen.push([...line.points].map(({ x, y }) => [x * 0.023, y * 0.023]));
  }).observe(document.getElementById('arms'), { childList: true });
}"""


@pytest.fixture(scope='module')
def url(tmp_path_factory):
    words = [*COMMAND, 'view', '--no-browser', '--port', '0']
    server = Process(words, tmp_path_factory.mktemp('explorer')).says('http://')
    yield server.log.split()[-1]
    server.stop()
    assert 'Traceback' not in server.log


def opened(visit, url, **options):
    page = visit(url, **options)
    expect(page.locator('#checks .pass').first).to_be_visible()
    return page


def in_url(page):
    return parse_qs(urlsplit(page.evaluate('location.href')).query)


def joints(page, selector):
    """Return an arm's joints in hundredths of the view's extent, or None if it is not drawn."""
    points = page.evaluate(
        "s => document.querySelector(s)?.getAttribute('points')", f'{selector} polyline'
    )
    return points and np.array([complex(*map(float, p.split(','))) for p in points.split()])


def middle(page, selector):
    box = page.locator(selector).first.bounding_box()
    return np.array([box['x'] + box['width'] / 2, box['y'] + box['height'] / 2])


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def test_limits_are_edited_kept_and_shared_by_the_url(visit, url):
    page = opened(visit, url + '?links=1,0.8,0.5&posture=smooth&mirrored=false')
    page.click('#limit-editor summary')
    for joint in 1, 2, 3:
        page.get_by_label(f'Lower limit of joint{joint}').fill('-120')
        page.get_by_label(f'Upper limit of joint{joint}').fill('120')
    expect(page.locator('#arm-warnings')).to_contain_text('keep_limits')
    page.check('#keep-limits')
    until(lambda: in_url(page).get('keep_limits') == ['true'])
    assert in_url(page)['upper'] == [','.join([repr(math.radians(120))] * 3)]

    page = opened(visit, page.evaluate('location.href'))
    expect(page.locator('#keep-limits')).to_be_checked()
    expect(page.locator('#state')).to_have_text('TWO POSES')
    expect(page.locator('#map .served')).to_have_count(3)
    inside = '([x, y]) => region.isPointInFill(new DOMPoint(x / 0.023, y / 0.023))'
    assert [page.evaluate(inside, p) for p in ([2, 0], [-2.1, 0.1], [0.2, 0])] == [1, 0, 0]
    page.mouse.move(*pixel(page, -0.9, 1.1))
    expect(page.locator('#verdict')).to_have_text('Branch A has no allowed pose here')
    expect(page.locator('#arms .arm')).to_have_class('arm b')
    page.mouse.move(*pixel(page, 0.2, 0))
    expect(page.locator('#state')).to_have_text('OUT OF LIMITS')
    expect(page.locator('.nearest')).to_be_visible()


def test_a_seam_is_drawn_and_crossing_it_is_told(visit, url):
    arm = '?links=1,0.8,0.5,0.4&lower=-2.8,-2.6,-0.3,-2&upper=2.8,2.6,2,2&keep_limits=true'
    page = opened(visit, url + arm)
    expect(page.locator('#map .seam')).to_be_visible()
    expect(page.locator('#legend')).to_contain_text('Seam', use_inner_text=True)
    for x, crosses in (0.5, False), (0.3, False), (-0.3, True), (-0.4, False):
        before = page.inner_text('#radius')
        page.mouse.move(*pixel(page, x, -0.8 - x / 10, reach=2.7))
        expect(page.locator('#radius')).not_to_have_text(before)
        assert ('jumped at a seam' in page.text_content('#limits')) == crosses


def test_a_turret_arm_is_aimed_in_both_views_and_its_tool_by_a_handle(visit, url):
    page = opened(visit, url)
    page.select_option('#preset', label='desktop (turret)')
    until(lambda: in_url(page).get('preset') == ['desktop'])
    page = opened(visit, page.evaluate('location.href'))
    height = joints(page, '#stage .a')[-1].imag
    page.mouse.click(*pixel(page, 0, -0.6, reach=1, view='#above'))
    until(lambda: joints(page, '#above .a')[-1] == pytest.approx(-60j, abs=1))
    assert joints(page, '#stage .a')[-1].imag == pytest.approx(height)
    page.mouse.click(*pixel(page, 0.7, 0.1, reach=1))
    until(lambda: joints(page, '#above .a')[-1] == pytest.approx(-70j, abs=1))

    page.check('#tool-fixed')
    expect(page.locator('#tool-handle')).to_be_visible()
    drag(page, middle(page, '#tool-handle'), pixel(page, 0.7, -0.4, reach=1))
    expect(page.locator('#tool-angle')).to_have_value('-90')
    until(lambda: np.angle(np.diff(joints(page, '#stage .a'))[-1]) == pytest.approx(-math.pi / 2))
    expect(page.locator('#checks .pass')).to_have_count(3)
    page.mouse.click(*pixel(page, 0.95, 0.1, reach=1))
    expect(page.locator('#state')).to_have_text('NOT AT THIS ANGLE')


def test_the_arm_goes_round_obstacles_that_are_drawn_and_dragged(visit, url):
    page = opened(visit, url)
    page.click('#add-circle')
    drag(page, pixel(page, -1.5, -1), pixel(page, -1.2, -1))
    page.click('#add-polygon')
    for corner in (1.4, -0.4), (2.2, -0.3), (2.2, -0.6), (1.4, -0.4):
        page.mouse.click(*pixel(page, *corner))
    drag(page, pixel(page, -1.5, -1), pixel(page, 0.4, 1.6))
    (circle,), (corners,) = (
        [np.array(text.split(','), float) for text in in_url(page)[kind]]
        for kind in ('circle', 'polygon')
    )
    assert circle == pytest.approx([0.4, 1.6, 0.3], abs=0.02)

    page = opened(visit, page.evaluate('location.href'))
    expect(page.locator('.obstacle')).to_have_count(2)
    page.evaluate(WATCH)
    for goal in (1.7, 1.1), (-0.9, 1.7):  # the straight line between these meets the circle
        page.mouse.click(*pixel(page, *goal))
        until(lambda g=goal: page.evaluate('seen.at(-1)?.at(-1)') == pytest.approx(g, abs=0.01))
    shapes = shapely.Point(circle[:2]).buffer(circle[2]) | shapely.Polygon(corners.reshape(-1, 2))
    seen = page.evaluate('seen')
    assert len(seen) > 4 and not any(shapes.intersects(shapely.LineString(arm)) for arm in seen)

    page.mouse.click(*pixel(page, 0.4, 1.6))
    page.keyboard.press('Delete')
    assert 'circle' not in in_url(page)
    page.click('#clear-scene')
    expect(page.locator('#arms .driven, .obstacle')).to_have_count(0)


def test_a_bad_obstacle_in_the_url_is_named_and_can_be_cleared(visit, url):
    page = opened(visit, url + '?circle=1,<b>,2')
    expect(page.locator('#notice')).to_contain_text('Circle 1 needs three numbers')
    page.click('#clear-scene')
    expect(page.locator('#notice')).to_be_hidden()


@pytest.mark.parametrize('links', ['0.42,0.4,0.126', '1,0.99,0.015'])
def test_marks_overlap_on_neither_a_desktop_nor_a_phone(visit, url, links):
    page = opened(visit, f'{url}?links={links}')
    for width, selector in product((1280, 340), ('#strip .transition', '#ring-labels text')):
        page.set_viewport_size({'width': width, 'height': 700})
        edges = 'b => [b.left, b.top, b.right, b.bottom]'
        marks = page.locator(selector).evaluate_all(
            f'marks => marks.map(mark => mark.getBoundingClientRect()).map({edges})'
        )
        pairs = list(combinations([shapely.box(*mark) for mark in marks], 2))
        assert pairs and not any(first.intersects(second) for first, second in pairs)


def test_a_finger_moves_a_turret_arm_over_its_floor_on_a_phone(visit, url):
    page = opened(visit, url + '?preset=desktop&floor=0', **PHONE)
    expect(page.locator('.floor')).to_be_visible()
    page.touchscreen.tap(*pixel(page, 0.5, -0.45, reach=1))
    expect(page.locator('#notice')).to_contain_text('the floor')
    assert page.evaluate('document.documentElement.scrollWidth') <= 340


def test_ros_mode_commands_a_turret_arm_with_a_free_or_a_held_tool(graph, visit):
    robot = load_urdf(DESKTOP['robot_description'], tip=DESKTOP.get('tip_link'))
    graph.ik(**DESKTOP, orientation='match')
    page = visit(serve(graph, '--ros', '--namespace', graph.namespace)[1])
    expect(page.locator('#link')).to_contain_text('Live')
    expect(page.locator('#facts')).to_contain_text('Turret')
    until(lambda: graph.node.count_subscribers(f'{graph.namespace}/target_point'))
    page.mouse.click(*pixel(page, 0, 0.6, reach=1, view='#above'))
    state = until(lambda: graph.states)[-1]
    assert (state.tip.x, state.tip.y) == pytest.approx((0, 0.28), abs=0.01)
    assert state.branch_a == pytest.approx(robot.solve((state.tip.x, state.tip.y, state.tip.z)).a)
    expect(page.locator('#state')).to_have_text('TWO POSES')

    page.locator('#tool-angle').fill('-20')
    page.locator('#tool-angle').press('Enter')
    until(lambda: robot.tool_angle(graph.a[-1].position) == pytest.approx(math.radians(-20)))
    assert robot.forward(graph.a[-1].position)[1] == pytest.approx(state.tip.y)
    expect(page.locator('#checks')).to_contain_text('Tool angle error')


def test_ros_mode_offers_no_tool_angle_that_the_node_would_ignore(graph, visit):
    graph.ik(joint_lower_limits=[-2.1] * 3, joint_upper_limits=[2.1] * 3, keep_limits=True)
    page = visit(serve(graph, '--ros', '--namespace', graph.namespace)[1])
    expect(page.locator('#link')).to_contain_text('Live')
    expect(page.locator('#keep-limits')).to_be_checked()
    expect(page.locator('#tool')).to_be_hidden()
    page.mouse.click(*pixel(page, -0.9, 1.1))
    expect(page.locator('#state')).to_have_text('B ONLY')
    assert tip(LENGTHS, until(lambda: graph.b)[0].position) == pytest.approx([-0.9, 1.1], abs=0.02)
