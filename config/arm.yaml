# The default arm. Class II, with all three vital radii: two components for targets nearer than
# 0.3 m, and from 0.7 to 1.3 m. docs/nodes.md lists every parameter.
/**:  # any node, in any namespace
  ros__parameters:
    link_lengths: [1.0, 0.8, 0.5]  # metres, from the base
    # joint_names: [joint1, joint2, joint3]
    # base_frame: base_link
    # posture: smooth  # or paper
    # unreachable: hold  # or clamp
    # joint_lower_limits: [-3.2, -3.2, -3.2]
    # joint_upper_limits: [3.2, 3.2, 3.2]
