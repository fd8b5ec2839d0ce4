# Eight equal links, class I: one component everywhere, so the branches always coincide.
/**:
  ros__parameters:
    link_lengths: [0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25, 0.25]
