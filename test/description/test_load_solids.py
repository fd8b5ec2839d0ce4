"""load_solids reads every form of collision element, and names what it cannot read."""

import numpy as np
import pytest
import solid_arms
from solid_arms import block, limb, save, shape, urdf

from planar_arm_ik import (
    Box,
    Cylinder,
    DescriptionError,
    InvalidSceneError,
    Sphere,
    load_solids,
    load_urdf,
)
from planar_arm_ik.collision.solid import mesh_files
from planar_arm_ik.description.settings import PlannerSettings

pytestmark = pytest.mark.filterwarnings('ignore:the matrix subclass')  # within pycollada
BLOCK = block((2, 4, 6), (1, 2, 3))
OBJ = """# a pyramid in two objects, with a quad and a material that is missing
mtllib gone.mtl
o bottom
v 0 0 0
v 2 0 0
v 2 4 0
v 0 4 0
usemtl red
f 4 3 2 1
o sides
v 1 1 6
usemtl blue
f 1 2 5
f 2 3 5
f -3 -2 -1
f 4 1 5
"""
COLLADA = """<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit name="decimetre" meter="0.1"/><up_axis>Y_UP</up_axis></asset>
<library_materials><material id="red"><instance_effect url="#gone"/></material></library_materials>
<library_geometries><geometry id="quad"><mesh>
<source id="xyz"><float_array id="numbers" count="12">0 0 0 20 0 0 20 40 0 0 40 0</float_array>
<technique_common><accessor source="#numbers" count="4" stride="3"><param name="X" type="float"/>
<param name="Y" type="float"/><param name="Z" type="float"/></accessor></technique_common></source>
<vertices id="corners"><input semantic="POSITION" source="#xyz"/></vertices>
<polylist count="1"><input semantic="VERTEX" source="#corners" offset="0"/>
<vcount>4</vcount><p>0 1 2 3</p></polylist></mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="scene"><node><instance_geometry url="#quad"/></node>
<node><translate>0 0 60</translate><node><instance_geometry url="#quad"/></node></node>
</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene></COLLADA>
"""


def arm(shapes):
    return urdf(limb('upper', 'base', '0 0 0', shapes, '0 0 1'))


def with_mesh(folder, name, content, scale=''):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    (folder / 'arm.urdf').write_text(arm(shape(f'mesh filename="{name}" {scale}')))
    return folder / 'arm.urdf'


@pytest.fixture(scope='module')
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp('meshes')
    binary = save(BLOCK, folder / 'a.stl').read_bytes()
    return binary, save(BLOCK, folder / 'b.stl', file_type='stl_ascii').read_text()


def test_every_format_gives_its_triangles_in_metres_and_to_scale(tmp_path, files):
    binary, text = files
    for name, content, count in [
        ('a.STL', binary, 12),
        ('a.stl', b'solid' + binary[5:], 12),
        ('a.stl', binary + b'\0\0\r\n', 12),
        ('a.stl', text, 12),
        ('a.stl', text.replace('solid', 'solid vertex').replace('normal', 'normal -1.#IND'), 12),
        ('a.stl', text.upper().replace('\n', '\r\n').encode('utf-16'), 12),
        ('a.stl', text + '\n' + text, 24),
        ('a.obj', OBJ, 6),
        ('a.obj', ('# café\n' + OBJ).replace(' ', '\t').encode('cp1252'), 6),
        ('a.obj', OBJ[OBJ.index('v 0') :].encode('utf-8-sig'), 6),
        ('a.dae', COLLADA, 4),
        ('a.dae', COLLADA.encode('utf-16'), 4),
    ]:
        (mesh,) = load_solids(with_mesh(tmp_path, name, content, 'scale="1 -1 0.5"')).shapes[
            'upper'
        ]
        corners = mesh.triangles.reshape(-1, 3)
        assert len(mesh.triangles) == count
        assert [*corners.min(axis=0), *corners.max(axis=0)] == pytest.approx([0, -4, 0, 2, 0, 3])


def test_a_broken_mesh_is_refused_by_name_and_never_read_in_part(tmp_path, files):
    binary, text = files
    for name, content, cause in [
        ('a.stl', b'', 'no triangles'),
        ('a.stl', binary[:-20], 'export it again'),
        ('a.stl', binary + binary[-50:], 'export it again'),
        ('a.stl', text[: len(text) // 2], 'export it again'),
        ('a.stl', text + '\n' + text[: len(text) // 2], 'export it again'),
        ('a.stl', binary[:96] + np.float32('nan').tobytes() + binary[100:], 'not finite'),
        ('a.stl', 'version https://git-lfs.github.com/spec/v1\n', 'git lfs pull'),
        ('a.obj', OBJ + 'f 1 2 9\n', 'is broken'),
        ('a.obj', OBJ + 'f 1 2\n', 'is broken'),
        ('a.obj', OBJ.replace('v 2 4 0', 'v 2 4'), 'is broken'),
        ('a.obj', '<html>404</html>', 'export it again'),
        ('a.dae', COLLADA[:-30], 'is broken'),
        ('a.dae', COLLADA.replace('url="#quad"', 'url="#gone"', 1), 'is broken'),
        ('a.dae', COLLADA.replace('meter="0.1"', 'meter="0"'), 'its unit'),
        ('a.step', 'ISO-10303-21;', r'not an \.stl, \.obj or \.dae'),
    ]:
        with pytest.raises(DescriptionError, match=rf"^link 'upper': the mesh \S+{name} .*{cause}"):
            load_solids(with_mesh(tmp_path, name, content))


def test_too_many_triangles_are_refused(tmp_path, files, monkeypatch):
    monkeypatch.setattr(mesh_files, 'MAX_TRIANGLES', 20)
    with_mesh(tmp_path, 'a.stl', files[0])
    with pytest.raises(DescriptionError, match=r'24 triangles, and the limit is 20; simplify'):
        load_solids(arm(2 * shape('mesh filename="a.stl"')), mesh_folder=tmp_path)


def test_primitives_are_placed_by_their_origins():
    shapes = [
        shape('box size="1 2 3"', '1 0 0', '0 0 3.141592653589793'),
        shape('box size="0 0 0"'),
        shape('drake:capsule radius="0.5" length="2"', '0 0 1'),
    ]
    box, *capsule = load_solids(arm(''.join(shapes))).shapes['upper']
    assert (box.centre, box.size, abs(box.orientation[2])) == ((1, 0, 0), (1, 2, 3), 1)
    assert capsule == [Cylinder((0, 0, 1), 0.5, 2), Sphere((0, 0, 0), 0.5), Sphere((0, 0, 2), 0.5)]


@pytest.mark.parametrize(
    ('shapes', 'cause'),
    [
        (
            shape('mesh filename="package://gone/a.stl"'),
            r"'package://gone/a.stl' is not found; source",
        ),
        (shape('mesh'), 'no filename'),
        (shape('mesh filename="a.stl" scale="1 1"'), 'has <mesh scale='),
        (shape('box size="1,5 1 1"'), 'has <box size=.*decimal points'),
        (shape('box size="1 -1 1"'), 'positive'),
        (shape('cylinder radius="1"'), 'has no length'),
        (shape('cone radius="1"'), '<cone> is not a shape'),
        (shape('sphere radius="1"', '0 0'), 'has <origin xyz='),
        ('<collision/>', 'has 0 shapes'),
    ],
)
def test_a_collision_element_that_cannot_be_read_is_refused(shapes, cause):
    with pytest.raises(DescriptionError, match=f"^link 'upper'.*{cause}"):
        load_solids(arm(shapes))


def test_a_urdf_without_collision_shapes_is_refused():
    with pytest.raises(DescriptionError, match=r'no <collision> shapes.*link_radius'):
        load_solids(arm('').replace('collision', 'visual'))


def test_an_srdf_disables_and_enables_pairs():
    text = solid_arms.URDFS['planar']
    srdf = """<robot name="arm"><disable_default_collisions link="hand"/>
        <enable_collisions link1="hand" link2="base"/>
        <disable_collisions link1="fore" link2="base" reason="Never"/>
        <disable_collisions link1="fore" link2="camera"/></robot>"""
    left_out = load_solids(text, srdf).left_out(load_urdf(text))
    assert {pair[:2] for pair in left_out if 'SRDF' in pair.reason} == {
        ('base', 'fore'),
        ('upper', 'hand'),
        ('fore', 'hand'),
    }
    for bad, cause in [
        ('<robot>', 'the SRDF is not XML'),
        (text, 'is a URDF'),
        ('<robot><disable_collisions link1="a"/></robot>', 'lacks link1 or link2'),
        ('<robot><disable_collisions link1="bass" link2="hand"/></robot>', "did you mean 'base'"),
    ]:
        with pytest.raises(DescriptionError, match=cause):
            load_solids(text, bad)


def test_only_a_joint_of_the_urdf_can_be_held():
    with pytest.raises(InvalidSceneError, match="did you mean 'upper_joint'"):
        load_solids(arm(''), hold={'uper_joint': 0.0})


def test_parameters_give_the_solids_and_solid_obstacles(tmp_path):
    save(BLOCK, tmp_path / 'my bin.stl')
    lines = [
        'box wall 1 2 3 0.1 0.2 0.3',
        'sphere 1 2 3 0.5',
        'cylinder pipe 0 0 1 0.1 2  1.5707963267948966 0 1.5707963267948966',
        'mesh bin 1 0 0 0.5 "my bin.stl"',
    ]
    values = {'link_lengths': [1.0, 0.5], 'solids': True, 'margin': 0.01, 'obstacles': lines}
    settings = PlannerSettings.from_values(values | {'mesh_folder': str(tmp_path)})
    scene = settings.scene()
    box, ball, pipe, mesh = scene.shapes
    assert (box, ball) == (Box((1, 2, 3), (0.1, 0.2, 0.3), name='wall'), Sphere((1, 2, 3), 0.5))
    assert pipe.orientation == pytest.approx([0.5] * 4) and mesh.triangles.max() == 3
    assert scene.margin == 0.01 and scene.clearance(settings.robot(), (3, 0)) > 0
