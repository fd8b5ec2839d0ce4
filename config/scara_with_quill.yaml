# A whole SCARA, by its dimensions: two links, a quill that slides up and down, and a wrist.
# A target is x, y and z. A tool angle is the yaw. docs/dimensions.md explains each line.
/**:
  ros__parameters:
    arm_kind: scara
    link_lengths: [0.25, 0.2]
    shoulder_offset: [0.0, 0.0, 0.25]
    hand_offset: [0.0, 0.0, -0.05]  # the tip hangs under the forearm
    wrist: true
    # shoulder, elbow, quill, wrist
    joint_lower_limits: [-2.3, -2.5, -0.18, -6.28]
    joint_upper_limits: [2.3, 2.5, 0.0, 6.28]
