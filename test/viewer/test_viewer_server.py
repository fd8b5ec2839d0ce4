"""The explorer's server and its guards, on loopback."""

import asyncio
import math
from functools import partial

import numpy as np
import pytest
from aiohttp import WSMsgType, WSServerHandshakeError
from aiohttp.test_utils import TestClient as Client
from aiohttp.test_utils import TestServer as Server

from planar_arm_ik import Arm
from planar_arm_ik.description.settings import ArmSettings
from planar_arm_ik.viewer.explorer.checks import check
from planar_arm_ik.viewer.explorer.guard import token_for
from planar_arm_ik.viewer.explorer.server import make_app
from planar_arm_ik.viewer.explorer.session import LocalSession

SETTINGS = ArmSettings(link_lengths=(1, 0.8, 0.5))


def served(test, token=''):
    async def run():
        app = make_app(partial(LocalSession, SETTINGS, SETTINGS.robot()), '127.0.0.1', token)
        async with Client(Server(app, host='127.0.0.1')) as client:
            return await asyncio.wait_for(test(client), 30)

    return asyncio.run(run())


async def reply(ws):
    while (message := await ws.receive_json())['type'] in ('hello', 'alive'):
        pass
    return message


@pytest.mark.parametrize(
    'headers',
    [
        {'Host': 'elsewhere.example'},
        {'Host': 'localhost.elsewhere.example'},
        {'Host': 'elsewhere.example@localhost'},
        {'Origin': 'http://elsewhere.example'},
        {'Origin': 'http://127.0.0.1:1'},
        {'Origin': 'null'},
    ],
    ids=str,
)
def test_a_foreign_host_or_origin_gets_403(headers):
    async def statuses(client):
        with pytest.raises(WSServerHandshakeError) as caught:
            await client.ws_connect('/ws', headers=headers)
        return (await client.get('/', headers=headers)).status, caught.value.status

    assert served(statuses) == (403, 403)


def test_beyond_loopback_needs_the_token():
    assert [bool(token_for(host)) for host in ('127.0.0.1', '::1', 'localhost', '0.0.0.0', '')] == [
        *(False, False, False, True, True)
    ]

    async def statuses(client):
        paths = '/', '/ws', '/?token=wrong', '/?token=é', '/?token=secret', '/main.js'
        return [(await client.get(path)).status for path in paths]

    assert served(statuses, token='secret') == [403, 403, 403, 403, 200, 200]


def test_only_the_pages_files_are_served_and_it_cannot_be_framed():
    async def fetch(client):
        return await client.get('/'), await client.get('/..%2Fserver.py')

    page, source = served(fetch)
    assert "frame-ancestors 'none'" in page.headers['Content-Security-Policy']
    assert source.status == 404


@pytest.mark.parametrize(
    ('text', 'count', 'code'),
    [('x' * 40_000, 1, 1009), ('{"type":"export"}', 2000, 1008)],
    ids=['size', 'rate'],
)
def test_size_and_rate_are_bounded(text, count, code):
    async def closing_code(client):
        ws = await client.ws_connect('/ws')
        for _ in range(count):
            await ws.send_str(text)
        while (message := await ws.receive()).type == WSMsgType.TEXT:
            pass
        return message.data

    assert served(closing_code) == code


def test_bad_requests_get_an_error_and_the_newest_target_wins():
    async def converse(client):
        ws = await client.ws_connect('/ws')
        for text in (
            *('', '[]', '[' * 9999, '{"type":[]}', '{"type":"target","x":NaN,"y":0}'),
            *('{"type":"arm","link_lengths":{"a":1}}', '{"type":"switch","x":"1"}'),
        ):
            await ws.send_str(text)
            assert (await reply(ws))['type'] == 'error', text
        for step in range(1, 201):
            await ws.send_json({'type': 'target', 'x': step / 100, 'y': 0})
        answers = 1
        while (await reply(ws))['tip'] != [2, 0]:
            answers += 1
        return answers

    assert served(converse) < 100


def test_the_checks_are_computed_from_the_angles():
    arm = Arm([1, 0.8, 0.5])
    a, b, *_ = arm.solve(1.1, 0)
    good = check(arm, [a, b], (1.1, 0))
    assert (good['tip_ok'], good['found'], good['expected'], good['separated']) == (
        True,
        2,
        2,
        True,
    )
    assert check(arm, [a, a + math.tau], (1.1, 0))['found'] == 1
    wrong = check(arm, [a, a + np.array([0, 0, 0.01])], (1.1, 0))
    assert (wrong['tip_ok'], wrong['separated']) == (False, False)
