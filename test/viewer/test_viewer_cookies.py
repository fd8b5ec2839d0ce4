"""A browser sends a host's cookies to all its ports, so other local apps' come here too."""

import asyncio
from functools import partial

import pytest
from aiohttp import ClientSession, CookieJar, DummyCookieJar
from aiohttp.test_utils import TestServer as Server

from planar_arm_ik.description.settings import ArmSettings
from planar_arm_ik.viewer.explorer.server import make_app
from planar_arm_ik.viewer.explorer.session import LocalSession

SETTINGS = ArmSettings(link_lengths=(1, 0.8, 0.5))
FOREIGN = {
    'slash': 'app/theme=dark',
    'json': 'prefs={"a": 1, "b": [2]}',
    'open quote': 'note="a',
    'no name': 'flag',
    'attribute names': 'path=/; $Version=1; secure',
    'not ascii': 'städte=köln',
    'large': '; '.join(f'session{i}={"x" * 4000}' for i in range(10)),
}


def server(token):
    app = make_app(partial(LocalSession, SETTINGS, SETTINGS.robot()), '127.0.0.1', token)
    return Server(app, host='127.0.0.1')


@pytest.mark.parametrize('foreign', FOREIGN.values(), ids=FOREIGN)
def test_a_foreign_cookie_neither_breaks_the_page_nor_hides_the_token(foreign):
    async def statuses():
        client = ClientSession(cookie_jar=DummyCookieJar())
        async with server('') as free, server('secret') as guarded, client:
            welcome = await client.get(guarded.make_url('/?token=secret'))
            ours = welcome.headers['Set-Cookie'].partition(';')[0]
            visits = [
                (free, foreign),
                (guarded, f'{foreign}; {ours}'),
                (guarded, f'{ours}; {foreign}; {ours}stale'),
                (guarded, f'{foreign}; {ours}stale'),
            ]
            return [
                (await client.get(site.make_url('/'), headers={'Cookie': cookies})).status
                for site, cookies in visits
            ]

    assert asyncio.run(statuses()) == [200, 200, 200, 403]


def test_two_explorers_on_one_host_each_keep_their_token():
    async def statuses():
        client = ClientSession(cookie_jar=CookieJar(unsafe=True))
        async with server('one') as first, server('two') as second, client:
            await client.get(first.make_url('/?token=one'))
            await client.get(second.make_url('/?token=two'))
            return [(await client.get(site.make_url('/'))).status for site in (first, second)]

    assert asyncio.run(statuses()) == [200, 200]
