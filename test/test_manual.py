"""The tutorial's commands give what it shows, the manual's Python runs, and its links lead on."""

import re
import shlex

import pytest
import real_stack
import yaml
from oracles import ROOT
from ros_arms import PLANNER, IdealArm, mover, start_planner
from ros_harness import pose, require_launch

from planar_arm_ik import load_urdf
from planar_arm_ik.description.gazebo.model import simulated_urdf

PAGES = [ROOT / 'README.md', *sorted((ROOT / 'docs').glob('*.md'))]
TUTORIAL = ROOT / 'docs' / 'tutorial.md'


def blocks(page, language):
    return re.findall(rf'^```{language}\n(.*?)^```', page.read_text(), re.DOTALL | re.MULTILINE)


def steps(start):
    """Return the words and the shown output of each of the tutorial's commands that starts so."""
    found = (block.replace('\\\n', '').splitlines() for block in blocks(TUTORIAL, 'console'))
    return [
        (shlex.split(command)[1:], [line for line in shown if line != '...'])
        for command, *shown in found
        if command.startswith(f'$ {start}')
    ]


@pytest.fixture
def my_arm(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ((words, _),) = steps('planar-arm-ik urdf')
    assert cli(*words[1:])[0] == 0
    return (tmp_path / 'my_arm.urdf').read_text()


def test_the_tutorials_command_line(cli, my_arm):
    assert len(steps('planar-arm-ik')) == 4
    for words, shown in steps('planar-arm-ik'):
        printed = iter(''.join(cli(*words[1:])[1:]).splitlines())
        assert all(line in printed for line in shown), words


def test_the_tutorials_goal_arrives(graph, my_arm):
    ((words, (message, _)),) = steps('ros2 action')
    target = yaml.safe_load(words[-1])['target']['pose']
    point = [target['position'].get(axis, 0) for axis in 'xyz']
    orientation = [target['orientation'].get(axis, 0) for axis in 'xyzw']
    arm = IdealArm(graph, [0] * 4, load_urdf(my_arm).joint_names)
    start_planner(graph, robot_description=my_arm, orientation='match')
    mover(graph)(pose(*point, orientation=orientation)).ends('SUCCEEDED', message.split(': ')[1])
    assert arm.pose[1:].sum() == pytest.approx(-1.5708, abs=1e-4)


@pytest.mark.parametrize('hardware', ['playback', 'ros2_control'])
def test_the_tutorials_ros2_commands(graph, my_arm, hardware):
    require_launch()
    if hardware == 'ros2_control':
        sections, path = yaml.safe_load(blocks(TUTORIAL, 'yaml')[0]), graph.folder / 'control.yaml'
        path.write_text(yaml.safe_dump({f'/**/{name}': v for name, v in sections.items()}))
        urdf = simulated_urdf(my_arm, load_urdf(my_arm), str(path), graph.namespace)
        real_stack.start_manager(graph, urdf, path)
        # Some releases of the spawner fail on a file that has no section for the controller.
        for words in ('arm_controller', '-p', path), ('joint_state_broadcaster',):
            spawner = real_stack.run(graph, 'controller_manager', 'spawner', *words)
            assert spawner.popen.wait(120) == 0
    words, shown = steps('ros2 launch')[hardware == 'ros2_control']
    launch = graph.run(*words, f'namespace:={graph.namespace}')
    for line in shown:
        launch.says(line.split(']: ')[1].replace(' /', f' {graph.namespace}/'))
    graph.reports(PLANNER, level=0)
    ((words, shown),) = steps('ros2 action')
    client = graph.run(*(word.replace('/move_to', f'{graph.namespace}/move_to') for word in words))
    assert client.popen.wait(120) == 0 and set(shown) <= set(client.log.splitlines())


@pytest.mark.parametrize('page', ['README.md', 'docs/library.md', 'docs/dimensions.md'])
def test_a_pages_python_runs(page, cli, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    cli('urdf', '--preset', 'arm', '--output', 'arm.urdf')
    exec('\n'.join(blocks(ROOT / page, 'python')), {})
    printed = capfd.readouterr().out
    assert printed and 'nan' not in printed


@pytest.mark.parametrize('page', PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for name, anchor in re.findall(r'\]\((?!http)([^)#]*)#?([^)]*)\)', page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        headings = re.findall(r'^#+ (.*)', target.read_text(), re.MULTILINE) if anchor else ['']
        slugs = [re.sub(r'[^\w -]', '', heading.lower()).replace(' ', '-') for heading in headings]
        assert anchor in slugs, f'{name}#{anchor}'
