# What the IK node made of one target. It publishes one for every target, accepted or not.

# The node's time and base frame: the same as in this target's two JointState messages.
std_msgs/Header header
# The target as it arrived, with its own header. One from target_point has a zero orientation.
geometry_msgs/PoseStamped target

uint8 STATUS_SOLVED=0
uint8 STATUS_CLAMPED=1        # out of reach, and solved for the nearest reachable point
uint8 STATUS_UNREACHABLE=2    # also at this tool angle, or past max_plane_distance and the like
uint8 STATUS_INVALID=3        # not finite, not for this arm, or the node has no robot yet
uint8 STATUS_UNKNOWN_FRAME=4
uint8 STATUS_NOT_FOUND=5      # a search found no pose for a very long arm; one may exist
uint8 status
# For people: why the target was refused or clamped, which part of it was not met (its distance
# from the plane, or some of its orientation), and whether a branch jumped. Otherwise empty.
string message

uint8 CLASS_I=1
uint8 CLASS_II=2
uint8 CLASS_III=3
uint8 path_class

# State blocks. In a SPLIT block the poses that reach the target form two components.
uint8 STATE_NONE=0            # the target was refused
uint8 STATE_OUTER_CONNECTED=1
uint8 STATE_OUTER_SPLIT=2
uint8 STATE_MIDDLE_CONNECTED=3
uint8 STATE_MIDDLE_SPLIT=4
uint8 STATE_INNER_CONNECTED=5
uint8 STATE_INNER_SPLIT=6
# Transitions between blocks. A, D, F and G are vital: the arm is collinear there.
uint8 STATE_A=7
uint8 STATE_B=8
uint8 STATE_C=9
uint8 STATE_D=10
uint8 STATE_E=11
uint8 STATE_F=12
uint8 STATE_G=13
uint8 STATE_BE=14
uint8 state_block

# The branches are the same pose. Each is unwrapped by itself, so they may differ by whole turns.
bool branches_coincide

# Joint values in rad or m, in the order of joint_names. Empty for a refused target.
# With keep_limits, a branch that has no pose for this target is NaN, and not within limits.
string[] joint_names
float64[] branch_a
float64[] branch_b

# Without keep_limits, a branch outside the limits does not prove that the target is out of reach.
bool a_within_limits
bool b_within_limits
string[] a_joints_outside_limits
string[] b_joints_outside_limits

# Where the tip goes, in the base frame. This and the next three are NaN for a refused target.
geometry_msgs/Point tip
# The tip's distance from the first joint's axis.
float64 radius
# How far the target was from the arm's plane.
float64 plane_distance
# From radius to the nearest vital radius; infinite if the arm has none.
float64 vital_distance

float64 min_reach
float64 max_reach
