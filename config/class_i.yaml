# Class I: the second longest link is no longer than the shorter ones together.
# Two components only for targets nearer than 0.5 m.
/**:
  ros__parameters:
    link_lengths: [1.0, 0.9, 0.8, 0.2]
