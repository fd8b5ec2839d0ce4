"""The fifteen public robots, with the tip of each and any joint that must be held."""

import warnings

from oracles import shared_data

from planar_arm_ik import load_urdf

ROBOTS = {
    'rrbot': 'tool_link',
    'planar_iiwa14_spheres_dense_elbow_collision': 'iiwa_link_ee',
    'TwoJointRobot_w_fixedJoints': 'link_23_cyl',
    'double_pendulum_simple': 'link3',
    'scara': 'tool0',
    'planar_3dof': 'end',
    'epson_gx4_c251s': 'j4_link',
    'dobot_m1pro': 'Link4',
    'pf400': 'pf400/hand',
    'open_manipulator_x': 'end_effector_link',
    'px100': 'px100/ee_gripper_link',
    'wx200': 'wx200/ee_gripper_link',
    'so101': 'gripper_frame_link',
    'zx120': 'bucket_end_link',
    'solo12': 'FR_FOOT',
}
HOLDS = {'pf400': {'J6': 0.0}}


def path(name):
    return shared_data('urdf', f'{name}.urdf')


def load(name, **options):
    with warnings.catch_warnings():
        warnings.simplefilter('ignore', UserWarning)
        return load_urdf(path(name), **{'tip': ROBOTS[name], 'hold': HOLDS.get(name), **options})
