"""A mesh's name leads to its file, however the URDF spells it and wherever its package is."""

import pytest

from planar_arm_ik import DescriptionError
from planar_arm_ik.description.solids.mesh_paths import find_mesh, with_absolute_meshes

NAME = 'package://arm/meshes/my link.stl'


def touch(path, text=''):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@pytest.mark.parametrize(
    'name',
    [
        NAME,
        'package://arm/meshes/my%20link.stl',
        'file://$(find arm)/meshes/my link.stl',
        'file://{}/arm/meshes/my link.stl',
        '{}/arm/meshes/my link.stl',
        '../meshes/my link.stl',
        ' ..\\meshes\\my link.stl ',
    ],
)
def test_every_spelling_is_found_from_a_urdf_inside_the_package(tmp_path, name):
    mesh = touch(tmp_path / 'arm/meshes/my link.stl')
    folder = touch(tmp_path / 'arm/urdf/arm.urdf').parent
    assert find_mesh(name.format(tmp_path), folder) == mesh


@pytest.mark.parametrize(
    ('package', 'folder', 'variable'),
    [
        ('arm-main', 'arm-main/urdf', None),
        ('src/arm', 'src/bringup/urdf', None),
        ('far/share/arm', 'here', 'AMENT_PREFIX_PATH'),
        ('far/arm', 'here', 'ROS_PACKAGE_PATH'),
    ],
)
def test_a_package_is_found_renamed_or_beside_or_installed(
    tmp_path, monkeypatch, package, folder, variable
):
    mesh = touch(tmp_path / package / 'meshes/my link.stl')
    if variable:
        monkeypatch.setenv(variable, str(tmp_path / 'far'))
    assert find_mesh(NAME, tmp_path / folder) == mesh


def test_another_packages_mesh_is_not_taken_for_a_missing_one(tmp_path):
    touch(tmp_path / 'meshes/my link.stl')
    touch(tmp_path / 'package.xml', '<package><name>gripper</name></package>')
    with pytest.raises(DescriptionError, match=r"my link.stl' is not found.*'arm'.*mesh_folder"):
        find_mesh(NAME, tmp_path)
    assert find_mesh(NAME.replace('arm', 'gripper'), tmp_path).exists()


def test_a_mesh_on_the_web_is_refused():
    with pytest.raises(DescriptionError, match='not a local file'):
        find_mesh('https://meshes.example/link.stl')


def test_a_urdf_gets_absolute_names_for_the_meshes_that_are_found(tmp_path):
    mesh = touch(tmp_path / 'a.stl')
    shapes = (
        '<visual><geometry><mesh filename="a.stl"/><mesh filename="b.stl"/></geometry></visual>'
    )
    text = with_absolute_meshes(f'<robot><link name="a">{shapes}</link></robot>', tmp_path)
    assert f'"file://{mesh}"' in text and '"b.stl"' in text
