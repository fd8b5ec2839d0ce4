"""Topic names and their quality of service. All but /diagnostics follow the namespace."""

from rclpy.qos import DurabilityPolicy, QoSProfile

TARGET = 'target_pose'
TARGET_POINT = 'target_point'
ACCEPTED_TARGET = 'accepted_target'
BRANCHES = {'a': 'branch_a/joint_states', 'b': 'branch_b/joint_states'}
IK_STATE = 'ik_state'
SOLVE_IK = 'solve_ik'
MOVE_TO = 'move_to'
MOVE_JOINTS = 'move_joints'
FOLLOW_PATH = 'follow_path'
PLANNER_STATUS = 'planner_status'
SERVO_POSE = '~/pose_target_cmds'  # these three are named as in MoveIt Servo
SERVO_TWIST = '~/delta_twist_cmds'
SERVO_JOINTS = '~/delta_joint_cmds'
SERVO_STATUS = 'servo_status'
SERVO_MARKERS = 'servo_markers'
SERVO_HANDLE = 'servo_handle'  # an interactive marker's namespace
ARM_LOCK = 'arm_lock'
OBSTACLES = 'obstacles'
DIAGNOSTICS = '/diagnostics'
DESCRIPTION = 'robot_description'
JOINT_STATES = 'joint_states'
TRAJECTORY = 'joint_trajectory_controller/joint_trajectory'  # with the default controller
WORKSPACE_MARKERS = 'workspace_markers'
SCENE_MARKERS = 'scene_markers'
BRANCH_MARKERS = 'branch_markers'

#: Deep enough to ride out a stall at 500 Hz, and shallow enough to stay current under overload.
DEPTH = 200
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
