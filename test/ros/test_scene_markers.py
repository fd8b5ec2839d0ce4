"""What RViz is shown of the planner's scene."""

import numpy as np
import pytest
from oracles import tip
from visualization_msgs.msg import Marker

from planar_arm_ik import Arm, Box, Circle, CollisionError, Robot, Scene, Sphere, plan_between
from planar_arm_ik.ros.obstacles.drawing import blocking_markers, scene_markers

ROBOT = Robot.from_arm(Arm([1.0, 0.8]))


def test_obstacles_stay_in_the_base_frame_and_a_carried_shape_goes_with_the_tool():
    scene = Scene([Box((0, 2, 0), (0.1, 0.2, 0.3))], carried=[Sphere((0.1, 0, 0), 0.05)])
    box, ball = scene_markers(scene, ROBOT, 'left/tool0')
    assert (box.header.frame_id, box.type, box.scale.z) == ('base_link', Marker.CUBE, 0.3)
    assert (ball.header.frame_id, ball.frame_locked, ball.scale.x) == ('left/tool0', True, 0.1)


def test_only_the_link_and_the_obstacle_that_meet_are_red():
    scene = Scene([Circle((-1, -1), 0.1, 'far'), Circle((0, 1.5), 0.1, 'post')])
    with pytest.raises(CollisionError) as caught:
        plan_between(ROBOT, (0, 0), (np.pi / 2, 0), scene=scene)
    post, link = (m for m in blocking_markers(scene, ROBOT, caught.value) if m.ns == 'blocked')
    assert post.pose.position.y == 1.5 and post.color.r > 5 * post.color.g
    ends = np.array([(point.x, point.y) for point in link.points])
    assert ends == pytest.approx(np.array([(0, 1), tip([1.0, 0.8], (np.pi / 2, 0))]))
