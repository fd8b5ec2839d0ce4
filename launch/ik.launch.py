"""The IK node and, with rviz:=true, an arm on the screen that a click commands."""

from launch import Action, LaunchContext, LaunchDescription

from planar_arm_ik.ros.launching import Setup, launch_description


def _nodes(context: LaunchContext) -> list[Action]:
    setup = Setup(context)
    rviz = setup.flag('rviz')
    actions = [*setup.ik(), *setup.servo()]
    if setup.flag('planner', default=rviz):
        actions.append(setup.planner())
    if setup.flag('playback', default=rviz):
        actions.append(setup.playback())
        if rviz:
            actions += setup.state_publisher(setup.urdf)
    if rviz:
        actions += setup.rviz()
    return actions


def generate_launch_description() -> LaunchDescription:
    """Declare the arguments; the nodes follow from their values."""
    optional = {
        'use_sim_time': 'Follow /clock. Default: as the parameter file says, or false.',
        'planner': 'Start the planner node. Default: as rviz.',
        'playback': 'Stand in for the arm; set it to false with a real one. Default: as rviz.',
    }
    return launch_description(_nodes, {name: ('', text) for name, text in optional.items()})
