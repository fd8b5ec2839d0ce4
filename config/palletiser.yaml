# A palletiser, by its dimensions: a turret, two links, and a linkage that keeps the hand level.
# A target is x, y and z. An orientation turns the wrist. docs/dimensions.md explains each line.
/**:
  ros__parameters:
    arm_kind: palletiser
    link_lengths: [0.175, 0.175]
    shoulder_offset: [0.04, 0.0, 0.15]
    hand_offset: [0.06, 0.0, -0.05]  # ahead of the forearm's end, and below it
    wrist: true
    # turret, shoulder, elbow, wrist. The elbow's motor sets the forearm's angle to the horizontal.
    joint_lower_limits: [-2.8, 0.1, -1.3, -3.1]
    joint_upper_limits: [2.8, 1.8, 0.0, 3.1]
