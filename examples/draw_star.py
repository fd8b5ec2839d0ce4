"""Draw a star with the tip of an arm, and save the joint motion as star.csv. It needs no ROS.

For your own arm, replace the Arm with load_urdf(path, tip='tool0', keep_limits=True).
"""

import numpy as np

from planar_arm_ik import Arm, follow

CENTRE, RADIUS = (1.5, 0.3), 0.4  # in metres
RATE = 100  # rows a second

arm = Arm([1.0, 0.8, 0.5])

# Every second corner of a pentagon, and the first again.
turns = np.pi / 2 + np.arange(6) * 4 * np.pi / 5
corners = CENTRE + RADIUS * np.column_stack([np.cos(turns), np.sin(turns)])

# The tip goes from corner to corner in straight lines, as fast as these joint limits allow.
trajectory = follow(arm, corners, max_velocity=1.0, max_acceleration=4.0)

times = np.arange(np.ceil(trajectory.duration * RATE) + 1) / RATE
positions, _ = trajectory.at(times)
names = ['time', *(f'joint{number + 1}' for number in range(positions.shape[1]))]
table = np.column_stack([times, positions])
np.savetxt('star.csv', table, fmt='%.6f', delimiter=',', header=','.join(names), comments='')
print(f'The star takes {trajectory.duration:.1f} s. star.csv has {len(table)} rows.')
