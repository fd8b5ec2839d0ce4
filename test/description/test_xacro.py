"""Xacro files, through the library, the command line and a parameter file."""

import json
import sys

import pytest
from urdf_samples import two_links

from planar_arm_ik import DescriptionError, load_urdf

pytest.importorskip('xacro')

HEAD = '<robot name="sample" xmlns:xacro="http://www.ros.org/wiki/xacro">'
SIZES = """
  <xacro:arg name="fore" default="0.6"/><xacro:arg name="long" default="false"/>
  <xacro:if value="$(arg long)"><xacro:property name="scale" value="2"/></xacro:if>
  <xacro:unless value="$(arg long)"><xacro:property name="scale" value="1"/></xacro:unless>
"""
ARM = (
    two_links()
    .replace('<robot name="sample">', f'{HEAD}<xacro:include filename="$(find my_arm)/sizes.xml"/>')
    .replace('0.6', '${scale * $(arg fore)}')
)


@pytest.fixture
def path(tmp_path):
    """A file in a package that is in no workspace, and whose folder has another name."""
    (tmp_path / 'urdf').mkdir()
    (tmp_path / 'package.xml').write_text('<package><name>my_arm</name></package>')
    (tmp_path / 'sizes.xml').write_text(f'{HEAD}{SIZES}</robot>')
    (tmp_path / 'urdf' / 'arm.urdf.xacro').write_text(ARM)
    return tmp_path / 'urdf' / 'arm.urdf.xacro'


def test_a_file_loads_directly_with_and_without_arguments(path):
    assert load_urdf(path).arm.lengths == (1, 0.6)
    assert load_urdf(str(path), xacro_args={'fore': 0.25, 'long': True}).arm.lengths == (1, 0.5)
    assert load_urdf(path).arm.lengths == (1, 0.6)  # nothing is remembered


def test_flags_and_a_parameter_file_give_arguments(path, cli):
    config = path.parents[1] / 'arm.yaml'
    config.write_text(
        '/**:\n  ros__parameters:\n    urdf_file: urdf/arm.urdf.xacro\n    xacro_args: [fore:=0.4]'
    )
    flags = '--urdf', path, '--xacro-arg', 'fore=0.2', '--xacro-arg', 'long=true'
    for words in flags, ('--params-file', config):
        assert json.loads(cli('describe', '--json', *words)[1])['link_lengths'] == [1, 0.4]


def test_text_is_expanded_only_on_request():
    text = two_links().replace('<robot name="sample">', HEAD).replace('0.6', '${2 * 0.2}')
    with pytest.raises(DescriptionError, match='unexpanded xacro'):
        load_urdf(text)
    assert load_urdf(text, xacro_args={}).arm.lengths == (1, 0.4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ('old', 'new', 'arguments', 'reason'),
    [
        ('', '', {'for': 1}, "no xacro argument 'for'; did you mean 'fore'"),
        ('', '', ['fore=1'], 'by name'),
        ('arg fore', 'arg hand', None, 'hand.*; give it with xacro_args'),
        ('my_arm', 'elsewhere', None, "package 'elsewhere' is not found"),
        ('sizes.xml', 'gone.xml', None, 'gone.xml'),
        ('scale *', '1 / 0 *', None, 'division by zero'),
        ('sizes.xml', 'urdf/arm.urdf.xacro', None, 'cannot expand'),
    ],
)
def test_what_cannot_be_expanded_is_named(path, old, new, arguments, reason):
    path.write_text(ARM.replace(old, new))
    with pytest.raises(DescriptionError, match=reason) as refusal:
        load_urdf(path, xacro_args=arguments)
    assert len(str(refusal.value)) < 600


def test_without_xacro_the_remedy_is_named(path, monkeypatch):
    monkeypatch.setitem(sys.modules, 'xacro', None)
    with pytest.raises(DescriptionError, match='pip install xacro'):
        load_urdf(path)
