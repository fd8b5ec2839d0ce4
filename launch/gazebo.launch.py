"""The arm in Gazebo under joint_trajectory_controller, driven by the IK node and the planner."""

import shlex

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import IncludeLaunchDescription, LogInfo, RegisterEventHandler, Shutdown
from launch.event_handlers import OnProcessExit
from launch.events.process import ProcessExited
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.substitutions import FindPackageShare

from planar_arm_ik.description.gazebo.model import (
    BROADCASTER,
    controllers_yaml,
    mass_warning,
    simulated_urdf,
)
from planar_arm_ik.description.gazebo.world import Mounting, width_warning
from planar_arm_ik.ros.launching import Setup, launch_description

EMPTY_WORLD = 'empty.sdf'


def _gazebo(world: str, gui: bool) -> Action:
    return IncludeLaunchDescription(
        PythonLaunchDescriptionSource(
            PathJoinSubstitution([FindPackageShare('ros_gz_sim'), 'launch', 'gz_sim.launch.py'])
        ),
        launch_arguments=[
            ('gz_args', f'{"-r" if gui else "-r -s"} {shlex.quote(world)}'),  # a shell reads it
            ('on_exit_shutdown', 'true'),
        ],
    )


def _after(step: Node, actions: list[Action], failure: str) -> Action:
    """Go on when a step has succeeded. If it has failed, say so and end the launch."""

    def go_on(event: ProcessExited, context: LaunchContext) -> list[Action]:
        if context.is_shutdown:
            return []
        if event.returncode:
            return [LogInfo(msg=f'error: {failure}; see above'), Shutdown(reason=failure)]
        return actions

    return RegisterEventHandler(OnProcessExit(target_action=step, on_exit=go_on))


def _surroundings(setup: Setup, world: str, height: float) -> list[Action]:
    """Return the planner's obstacles, and warnings of what will go wrong in Gazebo."""
    mounting, scene = Mounting(setup.urdf, setup.robot, setup.base_link), setup.planning.scene()
    actions: list[Action] = []
    if scene.shapes or scene.floor is not None:
        model = setup.file('obstacles.sdf', mounting.obstacles_sdf(scene))
        words = ['-file', model, '-name', 'obstacles', '-z', str(height)]
        actions.append(setup.node('ros_gz_sim', 'create', arguments=words))
    has_floor = world == EMPTY_WORLD and scene.floor is None
    warnings = (
        mass_warning(setup.urdf),
        mounting.floor_warning(height) if has_floor else '',
        width_warning(scene, setup.link_radius),
    )
    return [*actions, *(LogInfo(msg=f'warning: {note}') for note in warnings if note)]


def _nodes(context: LaunchContext) -> list[Action]:
    setup = Setup(context, use_sim_time=True)
    world, height = context.launch_configurations['world'] or EMPTY_WORLD, setup.number('z')
    controller = setup.planning.controller
    controllers = setup.file('controllers.yaml', controllers_yaml(setup.robot, controller))
    urdf = simulated_urdf(setup.urdf, setup.robot, controllers, setup.namespace)
    clock = setup.node(
        'ros_gz_bridge',
        'parameter_bridge',
        arguments=['/clock@rosgraph_msgs/msg/Clock[gz.msgs.Clock'],
    )
    words = ['-topic', 'robot_description', '-name', 'planar_arm', '-z', str(height)]
    spawn = setup.node('ros_gz_sim', 'create', arguments=words)
    # Joint states are taken as a sign that the arm can be commanded, so the broadcaster is last.
    activate = Node(
        package='controller_manager',
        executable='spawner',
        namespace=setup.namespace or None,
        arguments=[controller, BROADCASTER, '--param-file', controllers],
        output='screen',
    )
    return [
        *setup.state_publisher(urdf),
        clock,
        _after(spawn, [activate], 'the arm could not be put into Gazebo'),
        # Gazebo can take longer to get this far than the planner lets a goal wait.
        _after(activate, [setup.planner(), *setup.servo()], 'the controllers could not be started'),
        spawn,
        *_surroundings(setup, world, height),
        *setup.ik(),
        *(setup.rviz() if setup.flag('rviz') else []),
        _gazebo(world, setup.flag('gui', default=True)),
    ]


def generate_launch_description() -> LaunchDescription:
    """Declare the arguments; the nodes follow from their values."""
    own = {
        'gui': ('true', "Open Gazebo's window."),
        'world': (EMPTY_WORLD, f"Gazebo's world file. {EMPTY_WORLD} has a floor at z = 0."),
        'z': ('0', "The height of the URDF's root link in the world, in metres."),
    }
    return launch_description(_nodes, own)
