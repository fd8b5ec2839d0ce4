# The two links of a SCARA, class III: elbow left and elbow right.
# The branches meet only at the edges of the workspace, 0.1 m and 0.7 m.
/**:
  ros__parameters:
    link_lengths: [0.4, 0.3]
