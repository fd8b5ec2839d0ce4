#!/usr/bin/env python3
"""Take the pictures of the explorer that docs/explorer.md shows."""

from __future__ import annotations

import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

IMAGES = Path(__file__).resolve().parents[1] / 'docs/images'
LIMITED = 'links=1,0.8,0.5&lower=-2.2,-2,-2&upper=2.2,2,2&keep_limits=true'
OBSTACLES = 'circle=0.45,1.6,0.3&polygon=1.3,-0.5,2.3,-0.2,2.3,-0.9&link_radius=0.04'


def click(page: Page, x: float, y: float) -> None:
    """Click in the side view, at shares of its radius."""
    box = page.locator('#stage').bounding_box()
    assert box
    radius = min(box['width'], box['height']) / 2.16
    page.mouse.click(
        box['x'] + box['width'] / 2 + x * radius, box['y'] + box['height'] / 2 - y * radius
    )


def take(page: Page, url: str) -> None:
    """Write the pictures."""
    page.goto(url)
    page.wait_for_selector('#arms .b')
    page.screenshot(path=IMAGES / 'explorer.png')

    page.goto(f'{url}?{LIMITED}&{OBSTACLES}')
    page.wait_for_selector('#arms .driven')
    page.wait_for_selector('.served')
    click(page, -0.3, 0.82)
    page.wait_for_function("() => document.querySelector('.trail').points.length > 10")
    page.wait_for_timeout(1000)  # some way into the motion
    page.screenshot(path=IMAGES / 'explorer-obstacles.png')

    page.goto(f'{url}?preset=desktop')
    page.wait_for_selector('.served')
    click(page, 0.55, -0.05)
    page.locator('#tool-angle').fill('-90')
    page.locator('#tool-angle').press('Enter')
    expect(page.locator('#checks')).to_contain_text('Tool angle error')
    page.wait_for_timeout(3000)  # for the map at this angle
    page.screenshot(path=IMAGES / 'explorer-turret.png')

    page.set_input_files('#path-file', IMAGES.parents[1] / 'examples/sailboat.svg')
    page.wait_for_function(
        "() => document.querySelector('#above .ink').getAttribute('d').split('M').length > 5"
    )
    page.screenshot(path=IMAGES / 'explorer-drawing.png')


def main() -> None:
    """Serve the explorer for as long as that takes."""
    command = [sys.executable, '-m', 'planar_arm_ik', 'view', '--no-browser', '--port', '0']
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            url = server.stdout.readline().split()[-1]
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which('chromium'))
                take(browser.new_page(viewport={'width': 1280, 'height': 800}), url)
        finally:
            server.terminate()


if __name__ == '__main__':
    main()
