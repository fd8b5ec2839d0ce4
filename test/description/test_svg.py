"""SVG as editors save it. The expected points are worked out by hand, in millimetres."""

import gzip
import math

import numpy as np
import pytest

from planar_arm_ik import DescriptionError, load_svg

PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
NAMESPACES = (
    'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
)
CORNER = '<path d="M10 10 H30 V20"/>'
CORNER_MM = [[0, 10], [20, 10], [20, 0]]


def svg(body, page=PAGE, prologue=''):
    return f'{prologue}<svg {NAMESPACES} {page}>{body}</svg>'


def strokes(*parts, **options):
    return [1000 * stroke for stroke in load_svg(svg(*parts, **options).encode()).strokes]


def assert_strokes(found, *expected):
    assert len(found) == len(expected)
    for stroke, points in zip(found, expected, strict=True):
        np.testing.assert_allclose(stroke, points, atol=1e-3)


def test_y_points_up_from_the_lower_left_corner():
    assert_strokes(strokes(CORNER), CORNER_MM)


@pytest.mark.parametrize(
    ('page', 'prologue', 'millimetres'),
    [
        ('width="20cm" height="20cm" viewBox="0 0 100 100"', '', 2),
        ('width="1in" height="1in" viewBox="-5 -5 100 100"', '', 0.254),
        ('width="100pt" height="100pt" viewBox="0 0 100 100"', '', 25.4 / 72),
        ('width="100%" height="100%" viewBox="0 0 100 100"', '', 25.4 / 96),
        ('', '', 25.4 / 96),
        ('width="100" height="100" inkscape:version="0.48.4 r9939"', '', 25.4 / 90),
        ('width="100" height="100" inkscape:version="0.92.4"', '', 25.4 / 96),
        (
            'x="0px" y="0px" viewBox="0 0 99 99"',
            '<!-- Generator: Adobe Illustrator 24 -->',
            25.4 / 72,
        ),
    ],
)
def test_a_unit_is_the_one_that_the_editor_meant(page, prologue, millimetres):
    assert_strokes(strokes(CORNER, page, prologue), np.multiply(CORNER_MM, millimetres))


def test_shapes_and_subpaths_are_strokes_and_those_that_meet_are_one():
    body = (
        '<rect width="4" height="2"/><polygon points="5,0 7,0 7,2"/>'
        '<path d="m8 0 v2 m1 0 v-2"/><line x1="9" y1="0" x2="10" y2="0"/>'
        '<polyline points="11 0 12 2"/><path d="M13 1 h0"/>'
    )
    assert_strokes(
        strokes(body),
        [[0, 2], [4, 2], [4, 0], [0, 0], [0, 2]],
        [[5, 2], [7, 2], [7, 0], [5, 2]],
        [[8, 2], [8, 0]],
        [[9, 0], [9, 2], [10, 2]],
        [[11, 2], [12, 0]],
        [[13, 1]],
    )


@pytest.mark.parametrize(
    'circle',
    [
        '<circle r="10"/>',
        '<ellipse rx="10" ry="10"/>',
        '<path d="M10 0a10 10 0 11-20 0 10 10 0 1120 0"/>',
    ],
)
def test_a_circle_under_nested_transforms_stays_on_its_ellipse(circle):
    (stroke,) = strokes(
        f'<g transform="translate(50 50) skewX(45)">'
        f'<g transform="rotate(20) scale(2)">{circle}</g></g>'
    )
    x, up = (np.vstack([stroke, (stroke[1:] + stroke[:-1]) / 2]) - [20 * math.sqrt(2), 20]).T
    assert abs(np.hypot(x + up, up) - 20).max() < 4e-3


def test_a_bezier_curve_is_flattened_to_a_fifty_thousandth_of_the_size():
    (stroke,) = strokes('<path d="M0 100 C33.333333 100 66.666667 100 100 0"/>')
    x, y = ((stroke[1:] + stroke[:-1]) / 2).T
    assert (abs(y - x**3 / 1e4) / np.hypot(1, 3 * x**2 / 1e4)).max() <= 2e-3


@pytest.mark.parametrize(
    'body',
    [
        f'<defs><g id="c">{CORNER}</g></defs><use xlink:href="#c" x="7" transform="translate(1)"/>',
        '<symbol id="s" viewBox="-5 -5 20 20"><path d="M0 0 H10 V5"/></symbol>'
        '<use href="#s" x="9" y="9" width="40" height="40"/>',
        '<svg x="5" width="40" height="40" viewBox="0 0 20 20"><path d="M0 0 H10 V5"/></svg>',
        f'<a href="#">{CORNER}</a>',
    ],
)
def test_clones_symbols_and_inner_documents_are_drawn_once_at_their_size(body):
    assert_strokes(strokes(body), CORNER_MM)


def test_a_clone_is_drawn_where_it_is_put():
    body = '<path id="p" d="M0 0 H2"/><use href="#p" x="3" y="1" transform="scale(2)"/>'
    assert_strokes(strokes(body), [[0, 2], [2, 2]], [[6, 0], [10, 0]])


def test_what_an_editor_does_not_show_is_neither_drawn_nor_named():
    box = '<rect width="90" height="90"/>'
    body = (
        f'<g style="display:none">{box}<text>old</text></g><g visibility="hidden">{box}</g>'
        f'<g class="off">{box}</g><rect width="9" height="9" fill="none"/><g opacity="0">{box}</g>'
        f'<marker>{box}</marker><mask>{box}</mask><clipPath>{box}</clipPath><symbol>{box}</symbol>'
        f'<pattern>{box}</pattern>{CORNER}<style>.off {{ display: none }}</style>'
    )
    sketch = load_svg(svg(body).encode())
    assert_strokes([1000 * stroke for stroke in sketch.strokes], CORNER_MM)
    assert sketch.warnings == ()


def test_illustrators_entities_and_private_data_are_passed_over():
    prologue = '<!DOCTYPE svg [<!ENTITY ns_ai "http://ns.adobe.com/AdobeIllustrator/10.0/">]>'
    body = (
        '<switch><foreignObject requiredExtensions="&ns_ai;"/>'
        f'<g i:extraneous="self">{CORNER}</g></switch>'
    )
    sketch = load_svg(svg(body, f'{PAGE} xmlns:i="&ns_ai;"', prologue).encode())
    assert_strokes([1000 * stroke for stroke in sketch.strokes], CORNER_MM)
    assert sketch.warnings == ()


@pytest.mark.parametrize(
    ('body', 'named'),
    [
        ('<text id="t"><tspan>Hello</tspan> you</text>', "text 't' ('Hello you')"),
        (
            '<flowRoot><flowRegion><rect width="9" height="9"/></flowRegion>'
            '<flowPara>Hi</flowPara></flowRoot>',
            "text ('Hi')",
        ),
        ('<image id="photo" width="5" height="5" href="a.png"/>', "image 'photo'"),
        (
            '<g fill="none"><image id="photo" width="5" height="5" href="a.png"/></g>',
            "image 'photo'",
        ),
        ('<use href="other.svg#a"/>', "clone of the missing 'other.svg#a'"),
        ('<circle id="c" r="big"/>', "circle 'c'"),
        ('<path d="M-20 0 h5"/>', '1 stroke(s) wholly off the page'),
        ('<g clip-path="url(#c)"/>', 'without their clipping'),
    ],
)
def test_what_cannot_be_drawn_is_named(body, named):
    sketch = load_svg(svg(CORNER + body).encode())
    assert len(sketch.strokes) == 1 and named in sketch.warnings[0]


def test_a_drawing_that_is_wholly_off_the_page_is_still_drawn():
    assert_strokes(strokes(f'<g transform="translate(-99)">{CORNER}</g>'), CORNER_MM)


@pytest.mark.parametrize(
    'encode',
    [
        lambda text: text.encode('utf-8-sig'),
        lambda text: text.encode('utf-16'),
        lambda text: ('\r\n<?xml version="1.0" encoding="iso-8859-1"?>' + text).encode('latin-1'),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_any_encoding_gives_the_same_strokes(encode, tmp_path):
    (path := tmp_path / 'é.svg').write_bytes(encode(svg(f'<title>é</title>{CORNER}')))
    assert_strokes([1000 * stroke for stroke in load_svg(path).strokes], CORNER_MM)


DOUBLINGS = ''.join(
    f'<g id="g{i + 1}"><use href="#g{i}"/><use href="#g{i}"/></g>' for i in range(30)
)


@pytest.mark.slow
@pytest.mark.parametrize(
    ('text', 'cause'),
    [
        ('', 'is not XML'),
        ('<robot/>', 'holds <robot>'),
        (svg('<text>Hi</text>'), r"no lines to draw; not drawn: text \('Hi'\)"),
        (svg('<path id="p" d="M0 0 L5 5 # L9 9"/>'), "path 'p' has malformed data"),
        (svg('<path d="M0 0 L5 5 9"/>'), 'malformed'),
        (svg('<path d="M0 0 L5 1e999"/>'), 'malformed'),
        (svg('<g id="g"><use href="#g"/></g>'), 'a clone of itself'),
        (svg(f'<defs><g id="g0"/>{DOUBLINGS}</defs><use href="#g30"/>'), 'over 100,000 elements'),
        (svg('', prologue='<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>'), 'nested'),
    ],
    ids=range(9),
)
def test_a_bad_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(DescriptionError, match=cause):
        load_svg(text.encode())
