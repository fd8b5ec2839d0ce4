# Class III: three links, the two longest equal.
# Two components for targets nearer than 1.5 m, except at 0.5 m, where they touch.
/**:
  ros__parameters:
    link_lengths: [1.0, 1.0, 0.5]
