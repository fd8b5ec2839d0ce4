"""The page in real headless Chromium, by itself and against the real node."""

import time
from urllib.parse import quote, urlsplit

import pytest
import yaml
from oracles import tip
from page_harness import expect, pixel, serve
from ros_harness import LENGTHS, until
from urdf_samples import SCARA, two_links

from planar_arm_ik import load_urdf


@pytest.fixture
def page(graph, visit):
    page = visit(serve(graph)[1])
    expect(page.locator('#state')).to_have_text('OUTER_SPLIT')
    return page


def radius(page):
    return float(page.inner_text('#radius').split()[-1])


def test_the_pointer_is_the_target_and_the_arms_follow_the_state(page):
    for x, state, arms in (
        (2, 'OUTER_CONNECTED', 1),
        (0.85, 'MIDDLE_SPLIT', 2),
        (-0.2, 'INNER_SPLIT', 2),
    ):
        page.mouse.move(*pixel(page, x, 0))
        expect(page.locator('#state')).to_have_text(state)
        expect(page.locator('#arms .arm')).to_have_count(arms)
        expect(page.locator('#checks .pass')).to_have_count(1 + arms)
        expect(page.locator('#strip [aria-current]')).to_have_attribute('data-state', state)
    page.mouse.move(*pixel(page, 2, -2))
    expect(page.locator('#notice')).to_contain_text('reaches from 0 to 2.3')
    page.mouse.move(*pixel(page, 2, 0))
    expect(page.locator('#notice')).to_be_hidden()


def test_ctrl_moves_by_less_than_a_pixel_and_keys_move_too(page):
    x, y = pixel(page, 2, 0)
    page.mouse.move(x, y)
    expect(page.locator('#state')).to_have_text('OUTER_CONNECTED')
    before, one_pixel = radius(page), 1 / (pixel(page, 3, 0)[0] - x)
    page.keyboard.down('Control')
    page.mouse.move(x + 10, y)
    page.keyboard.up('Control')
    assert 0 < until(lambda: radius(page) - before) < one_pixel / 2
    page.locator('#stage').press('Shift+ArrowLeft')
    until(lambda: radius(page) == pytest.approx(before - 0.23, abs=0.01))


def test_an_edited_arm_is_in_the_url_and_can_be_copied(page, visit):
    page.select_option('#preset', label='class_iii (class III)')
    expect(page.locator('#facts')).to_contain_text('Class III')
    page.click('#add-link')
    page.get_by_label('Length of link 4').fill('0.25')
    page.get_by_label('Remove link 1').click()
    page.select_option('#posture', 'paper')
    page.wait_for_url('**/?links=1,0.5,0.25&posture=paper*')
    shared = visit(page.url)
    expect(shared.locator('#facts')).to_contain_text('3 links · reach 0.25 to 1.75')
    expect(shared.locator('.chart')).to_have_count(3)

    shared.click('#copy-yaml')
    expect(shared.locator('#copied')).to_have_text('Copied')
    copied = yaml.safe_load(shared.evaluate('navigator.clipboard.readText()'))
    assert copied['/**']['ros__parameters'] == {'link_lengths': [1, 0.5, 0.25], 'posture': 'paper'}
    shared.click('#copy-urdf')
    until(lambda: '<robot' in shared.input_value('#export'))
    assert load_urdf(shared.input_value('#export')).arm.lengths == (1, 0.5, 0.25)


def test_a_bad_arm_is_explained_and_recovers(page):
    page.get_by_label('Length of link 2').fill('-1')
    expect(page.locator('#arm-error')).to_contain_text('link 2')
    page.get_by_label('Length of link 2').fill('1')
    expect(page.locator('#arm-error')).to_be_hidden()
    expect(page.locator('#facts')).to_contain_text('Class III')


def test_switch_branch_travels_to_a_vital_radius(page):
    page.click('#switch')
    expect(page.locator('#notice')).to_contain_text('They meet at radius 1.3')
    expect(page.locator('#notice')).to_be_hidden()
    expect(page.locator('#arms .arm').last).to_have_class('arm b')


def test_names_from_a_url_or_a_urdf_stay_text(graph, visit):
    (graph.folder / 'arm.urdf').write_text(two_links().replace('elbow', '&lt;b&gt;bold&lt;/b&gt;'))
    page = visit(serve(graph, '--urdf', 'arm.urdf')[1] + '?links=' + quote('<b>1</b>,2'))
    expect(page.locator('#arm-error')).to_contain_text('<b>1</b>')
    expect(page.locator('#charts')).to_contain_text('<b>bold</b>')
    page.reload()
    expect(page.locator('#charts')).to_contain_text('<b>bold</b>')
    assert page.locator('b').count() == 0


def test_touch_on_a_dark_phone(graph, visit):
    phone = {'viewport': {'width': 340, 'height': 700}, 'has_touch': True, 'color_scheme': 'dark'}
    page = visit(serve(graph)[1], **phone)
    expect(page.locator('#state')).to_have_text('OUTER_SPLIT')
    page.touchscreen.tap(*pixel(page, 0, 2))
    expect(page.locator('#state')).to_have_text('OUTER_CONNECTED')
    assert page.evaluate('document.documentElement.scrollWidth') <= 340
    expect(page.locator('body')).to_have_css('background-color', 'rgb(18, 21, 26)')


def test_a_lost_connection_is_shown_and_mends_itself(graph, visit):
    server, url = serve(graph)
    page = visit(url + '?links=1,0.6')
    expect(page.locator('#facts')).to_contain_text('2 links')
    server.stop()
    assert server.popen.returncode == 0 and 'Traceback' not in server.log
    expect(page.locator('#notice')).to_contain_text('lost')
    serve(graph, port=urlsplit(url).port)
    expect(page.locator('#link')).to_have_text('Connected')
    page.mouse.move(*pixel(page, 0.7, 0, reach=1.6))
    expect(page.locator('#state')).to_have_text('MIDDLE_SPLIT')


def test_ros_mode_sends_only_on_a_click_or_a_drag_and_shows_anyones_target(graph, visit):
    graph.ik()
    page = visit(serve(graph, '--ros', '--namespace', graph.namespace)[1])
    expect(page.locator('#facts')).to_contain_text('Class II')
    page.mouse.move(*pixel(page, 1, 1), steps=5)
    page.locator('#stage').press('ArrowUp')
    page.click('#strip .vital >> nth=0')
    time.sleep(0.5)
    assert not graph.states

    page.mouse.click(*pixel(page, 0, 1.15))
    expect(page.locator('#state')).to_have_text('OUTER_SPLIT')
    expect(page.locator('#checks .pass')).to_have_count(3)
    assert tip(LENGTHS, until(lambda: graph.a)[0].position) == pytest.approx([0, 1.15], abs=0.02)
    page.mouse.down()
    page.mouse.move(*pixel(page, 0, 2), steps=20)
    page.mouse.up()
    until(lambda: graph.states[-1].radius == pytest.approx(2, abs=0.02))

    graph.ask(0.2, 0)
    expect(page.locator('#state')).to_have_text('INNER_SPLIT')
    graph.ask(9, 0)
    expect(page.locator('#state')).to_have_text('UNREACHABLE')


def test_ros_mode_follows_a_node_that_comes_goes_and_returns_as_another_arm(graph, visit):
    page = visit(serve(graph, '--ros', *graph.ros_args())[1])
    expect(page.locator('#notice')).to_contain_text('Waiting for the node')
    node = graph.ik()
    expect(page.locator('#link')).to_contain_text('Live')
    node.stop()
    expect(page.locator('#link')).to_have_text('No node')
    graph.ik(robot_description=SCARA)
    expect(page.locator('#charts')).to_contain_text('shoulder')
    assert not graph.states
    page.mouse.click(*pixel(page, 0.5, 0, reach=0.7))
    assert until(lambda: graph.states)[0].a_within_limits
