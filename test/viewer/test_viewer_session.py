"""A page's requests about limits, tools and obstacles, without a browser."""

import asyncio
import json
import math
import threading
from functools import partial

import numpy as np
import public_robots
import pytest
import shapely
import yaml
from aiohttp.test_utils import TestClient as Client
from aiohttp.test_utils import TestServer as Server
from urdf_samples import SCARA

from planar_arm_ik import load_urdf
from planar_arm_ik.description.settings import ArmSettings
from planar_arm_ik.viewer.explorer import motions, scene
from planar_arm_ik.viewer.explorer.server import make_app
from planar_arm_ik.viewer.explorer.session import LocalSession

SETTINGS = ArmSettings(link_lengths=(1, 0.8, 0.5))
LIMITS = {'lower': ['-2.2', '-2', '-2'], 'upper': ['2.2', '2', '2'], 'keep_limits': True}
# Nothing fits between these and the first link, which therefore cannot get to the far side.
FENCE = {'circles': [[0, 0.5, 0.2], [0, -0.5, 0.2]]}


def page(settings=SETTINGS):
    """Return a function that asks as a page does, through strict JSON."""
    session = LocalSession(settings, settings.robot())

    def ask(kind, **request):
        request = json.loads(json.dumps({'type': kind, **request}), parse_int=float)
        return json.loads(json.dumps(session.handle(request), allow_nan=False))

    return ask


@pytest.mark.parametrize('name', public_robots.ROBOTS)
def test_every_public_robot_opens_on_a_pose_within_its_limits(name):
    hold = public_robots.HOLDS.get(name, {})
    ask = page(
        ArmSettings(
            robot_description=public_robots.path(name).read_text(),
            tip_link=public_robots.ROBOTS[name],
            hold_joints=tuple(hold),
            hold_values=tuple(hold.values()),
        )
    )
    place = ask('arm')['showcase']
    solution = ask('target', **place)
    assert solution['checks']['tip_ok']
    assert any(not branch['outside'] for branch in solution['branches'].values())
    for branch in solution['branches'].values():
        assert branch['points'][-1] == pytest.approx([place['x'], place['y']], abs=1e-5)


def test_a_refusal_tells_the_limits_from_the_angle_and_the_reach():
    ask = page()
    ask('arm', **LIMITS)
    refusal = ask('target', x=0.1, y=0)
    assert refusal['cause'] == 'OUT OF LIMITS'
    assert math.hypot(*refusal['nearest']) == pytest.approx(0.487, abs=1e-3)
    assert ask('target', x=2.2, y=0, tool_angle=3)['cause'] == 'NOT AT THIS ANGLE'
    assert 'unreachable' in ask('target', x=1e300, y=1e300)['message']


@pytest.mark.parametrize('settings', [SETTINGS, ArmSettings(robot_description=SCARA)])
def test_edited_limits_are_in_both_exports(settings):
    ask = page(settings)
    count = len(ask('arm')['joints'])
    lower, upper = ['-inf', *[-0.1] * (count - 1)], ['inf', *[0.7] * (count - 1)]
    ask('arm', lower=lower, upper=upper, keep_limits=True)
    values = yaml.safe_load(ask('export')['text'])['/**']['ros__parameters']
    from_file = ArmSettings.from_values(values).robot()
    assert from_file.keep_limits
    for robot in from_file, load_urdf(ask('export', format='urdf')['text']):
        assert [joint.lower for joint in robot.joints] == list(map(float, lower))
        assert [joint.upper for joint in robot.joints] == list(map(float, upper))


@pytest.mark.parametrize(
    ('kind', 'request_', 'problem'),
    [
        ('arm', {'lower': [1, 1, 1], 'upper': [0, 2, 2]}, 'the lower one first'),
        ('arm', {'lower': [1]}, 'one of each'),
        ('arm', {'preset': '../arm'}, 'preset'),
        ('arm', {'keep_limits': 'perhaps'}, 'keep_limits'),
        ('target', {'x': 1, 'y': 1, 'tool_angle': 'up'}, 'finite number'),
        ('target', {'x': 1, 'y': 1, 'toward': [1]}, 'two finite numbers'),
        ('map', {}, 'needs x and y'),
        ('scene', {'circles': [[0, 0]]}, 'circle 1 needs three numbers'),
        ('scene', {'circles': [[1, 1, -1]]}, 'radius'),
        ('scene', {'circles': [[1, 1, 0.1]] * 21}, 'up to 20'),
        ('scene', {'polygons': [[0, 1, 1, 2, 1, 1, 0, 2]]}, 'cross'),
        ('scene', {'polygons': 7}, 'lists'),
        ('scene', {'link_radius': 'wide'}, 'link_radius must be a number'),
    ],
)
def test_bad_input_is_named_and_changes_nothing(kind, request_, problem):
    ask = page()
    before = ask('target', x=1, y=0.5)
    reply = ask(kind, **request_)
    assert problem in reply.get('problem', reply.get('message'))
    assert ask('target', x=1, y=0.5) == before


def test_a_turret_arm_takes_a_floor_and_refuses_shapes():
    ask = page()
    arm = ask('arm', preset='desktop')
    assert 'turret' in ask('scene', **FENCE)['problem']
    assert not ask('scene', floor='0')['problem']
    table = -arm['floor']['z']
    ask('move', x=0.3, y=0.1, toward=[1, 0])
    film = ask('move', x=0.3, y=table + 0.02, toward=[0, 1])
    assert np.array(film['frames'])[..., 1].min() > table
    assert film['above'][-1][-1] == pytest.approx([0, 0.3 - arm['turret']['axis']])
    assert 'floor' in ask('move', x=0.3, y=table - 0.02, toward=[0, 1])['refusal']


def test_a_film_is_free_and_starts_where_the_last_one_was_stopped():
    ask = page()
    wall = [1.2, 0.8, 2.5, 0.8, 2.5, 0.9, 1.2, 0.9]
    ask('scene', polygons=[wall], link_radius='0.03')
    ask('move', x=2, y=0)
    frames = ask('move', x=1.5, y=1.5)['frames']
    obstacle = shapely.Polygon(np.reshape(wall, (-1, 2)))
    assert min(obstacle.distance(shapely.LineString(frame)) for frame in frames) > 0.03
    assert [*frames[0][-1], *frames[-1][-1]] == pytest.approx([2, 0, 1.5, 1.5])
    back = ask('move', x=2, y=0, progress=20 / (len(frames) - 1))['frames']
    assert back[0] == pytest.approx(np.array(frames[20]))
    refused = ask('move', x=2, y=0.85)
    assert 'polygon 1' in refused['refusal'] and refused['frames'][0] == refused['frames'][-1]


def test_a_search_blocks_no_page_and_ends_when_the_scene_changes(monkeypatch):
    monkeypatch.setattr(motions, 'TIME_LIMIT', 1000.0)
    searching, plan_from = threading.Event(), motions.plan_from

    async def ask(ws, kind, **request):
        await ws.send_json({'type': kind, **request})
        while (reply := await ws.receive_json()).get('answers') != kind:
            assert reply['type'] in ('hello', 'alive')
        return reply

    async def converse():
        app = make_app(partial(LocalSession, SETTINGS, SETTINGS.robot()), '127.0.0.1', '')
        async with Client(Server(app, host='127.0.0.1')) as client:
            ws, other = await client.ws_connect('/ws'), await client.ws_connect('/ws')
            await ask(ws, 'scene', **FENCE)
            await ask(ws, 'move', x=2, y=0)
            monkeypatch.setattr(
                motions, 'plan_from', lambda *a, **k: searching.set() or plan_from(*a, **k)
            )
            await ws.send_json({'type': 'move', 'x': -2, 'y': 0})
            assert await asyncio.to_thread(searching.wait, 30)
            for socket in ws, other, ws:
                assert (await ask(socket, 'target', x=1, y=1))['tip'] == [1, 1]
            await ask(ws, 'scene')
            while (reply := await ws.receive_json())['type'] != 'move':
                pass
            return reply

    assert 'refusal' not in asyncio.run(asyncio.wait_for(converse(), 60))


def test_the_released_message_builders_take_what_they_took():
    robot = SETTINGS.robot()
    pose = robot.solve((1, 0.5)).a
    assert scene.solution_message(robot, {'a': pose}, (1, 0.5))['checks']['tip_ok']
    assert scene.solution_message(robot, {'a': pose}, None)['tip'] == pytest.approx((1, 0.5))
    assert scene.switch_message(robot, 1.0, 0.5, 'a')['turn_radius'] == pytest.approx(1.3)
