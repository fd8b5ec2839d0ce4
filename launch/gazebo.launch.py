"""The arm in Gazebo under joint_trajectory_controller, driven by the IK node and the planner."""

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    IncludeLaunchDescription,
    OpaqueFunction,
    RegisterEventHandler,
)
from launch.event_handlers import OnProcessExit
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.substitutions import FindPackageShare

from planar_arm_ik.description.gazebo import (
    BROADCASTER,
    CONTROLLER,
    controllers_yaml,
    simulated_urdf,
)
from planar_arm_ik.ros.launching import Setup, arm_arguments


def _nodes(context: LaunchContext) -> list[Action]:
    setup = Setup(context, use_sim_time=True)
    controllers = setup.file('controllers.yaml', controllers_yaml(setup.robot))
    urdf = simulated_urdf(setup.urdf, setup.robot, controllers, setup.namespace)
    gazebo = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(
            PathJoinSubstitution([FindPackageShare('ros_gz_sim'), 'launch', 'gz_sim.launch.py'])
        ),
        launch_arguments=[
            ('gz_args', '-r empty.sdf' if setup.flag('gui') else '-r -s empty.sdf'),
            ('on_exit_shutdown', 'true'),
        ],
    )
    clock = setup.node(
        'ros_gz_bridge',
        'parameter_bridge',
        arguments=['/clock@rosgraph_msgs/msg/Clock[gz.msgs.Clock'],
    )
    spawn = setup.node(
        'ros_gz_sim', 'create', arguments=['-topic', 'robot_description', '-name', 'planar_arm']
    )
    activate = Node(
        package='controller_manager',
        executable='spawner',
        namespace=setup.namespace or None,
        arguments=[BROADCASTER, CONTROLLER, '--param-file', controllers],
        output='screen',
    )
    return [
        setup.state_publisher(urdf),
        clock,
        RegisterEventHandler(OnProcessExit(target_action=spawn, on_exit=[activate])),
        spawn,
        *setup.ik(),
        setup.planner(),
        *(setup.rviz() if setup.flag('rviz') else []),
        gazebo,
    ]


def generate_launch_description() -> LaunchDescription:
    """Declare the arguments; the nodes follow from their values."""
    gui = DeclareLaunchArgument('gui', default_value='true', description="Open Gazebo's window.")
    return LaunchDescription([*arm_arguments(), gui, OpaqueFunction(function=_nodes)])
