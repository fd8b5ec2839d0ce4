"""Obstacles to send to the planner node, and a check by shapely that the arm missed them."""

import numpy as np
from ros_harness import LENGTHS, until
from shapely import LineString
from visualization_msgs.msg import Marker, MarkerArray


def marker(x, y, size=0.4, kind=Marker.CUBE, frame='base_link', **fields):
    made = Marker(ns='cell', type=kind, **fields)
    made.header.frame_id = frame
    made.pose.position.x, made.pose.position.y = float(x), float(y)
    made.scale.x = made.scale.y = made.scale.z = float(size)
    return made


def sender(graph, qos=10):
    publisher = graph.node.create_publisher(MarkerArray, 'obstacles', qos)
    until(publisher.get_subscription_count)
    return lambda *markers: publisher.publish(MarkerArray(markers=markers))


def clearance(poses, shape):
    pivots = np.cumsum(np.array(LENGTHS) * np.exp(1j * np.cumsum(poses, axis=1)), axis=1)
    chains = (LineString([(0, 0), *((p.real, p.imag) for p in row)]) for row in pivots)
    return min(chain.distance(shape) for chain in chains)
