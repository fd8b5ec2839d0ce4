"""Of the nodes that share an arm, one at a time may command it. Real DDS, in this process."""

import random
import uuid

import pytest
import rclpy
from rclpy.executors import SingleThreadedExecutor
from ros_harness import until

from planar_arm_ik.ros.common.arm_lock import ArmLock


class Cell:
    """Each node has an executor of its own, so a test decides which of them hears the others."""

    def __init__(self, context):
        self._context, self._namespace = context, f'/test_{uuid.uuid4().hex[:8]}'
        self.nodes, self.executors = [], []

    def join(self, name):
        node = rclpy.create_node(name, namespace=self._namespace, context=self._context)
        self.nodes.append(node)
        self.executors.append(SingleThreadedExecutor(context=self._context))
        self.executors[-1].add_node(node)
        lock = ArmLock(node)
        until(lambda: node.count_publishers(f'{self._namespace}/arm_lock') == len(self.nodes))
        return lock

    def spin(self):
        for executor in self.executors:
            executor.spin_once(timeout_sec=0)


@pytest.fixture
def cell():
    context = rclpy.Context()
    context.init()
    yield (cell := Cell(context))
    for executor, node in zip(cell.executors, cell.nodes, strict=True):
        executor.shutdown()
        node.destroy_node()
    context.shutdown()


def test_a_newcomer_waits_until_the_holder_lets_go_or_ends(cell):
    first = cell.join('servo')
    assert first.acquire()
    second = cell.join('planner')
    until(lambda: cell.spin() or second.acquire() or second.is_taken)
    assert not second.acquire() and second.rival.endswith('/servo') and first.acquire()
    first.release()
    until(lambda: cell.spin() or second.acquire())
    assert not first.acquire()
    cell.executors.pop().shutdown()
    cell.nodes.pop().destroy_node()
    until(lambda: cell.spin() or first.acquire())


def test_two_never_hold_it_however_their_messages_interleave_and_each_gets_turns(cell):
    locks, rng = [cell.join(name) for name in 'abc'], random.Random(0)
    holds, turns = [False] * 3, [0] * 3

    def something_happens():
        for _ in range(50):
            who, event = rng.randrange(3), rng.random()
            if event < 0.6:
                cell.executors[who].spin_once(timeout_sec=0)
            elif event < 0.9:
                holds[who] = locks[who].acquire()
            elif holds[who] or event > 0.99:
                locks[who].release()
                holds[who], turns[who] = False, turns[who] + holds[who]
            assert sum(holds) <= 1
        return min(turns) >= 5

    until(something_happens)
