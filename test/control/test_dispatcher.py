"""A target that is heard again moves the arm only when that is what its sender wants."""

import math

import numpy as np
import pytest
from drive_rig import LENGTHS, Rig
from oracles import tip

from planar_arm_ik.control.dispatcher import Dispatcher
from planar_arm_ik.control.goals import Goal, Order, Rules
from planar_arm_ik.control.inbox import Inbox

P, Q = (1.5, 1.2, 0.0), (1.5, -1.2, 0.0)


class Cell(Rig):
    def __init__(self):
        super().__init__()
        self.inbox = Inbox(self.robot, lambda: self.wall)
        self.dispatcher = Dispatcher(self.inbox, self.driver, self.status)

    def stream(self, point, seconds):
        answer = self.robot.solve(point).a
        for _ in range(round(10 * seconds)):
            self.inbox.hear_target(point, np.zeros(4), self.time)
            self.inbox.hear_branch('a', answer, self.time)
            self.dispatcher.read_inbox('any', 'tip')
            self.run(0.1)

    def is_at(self, point):
        return math.dist(tip(LENGTHS, self.pose), point[:2]) < 1e-8


@pytest.fixture
def cell():
    return Cell()


def test_a_streamed_target_brings_back_an_arm_that_was_moved_after_it_arrived(cell):
    cell.stream(P, 4)
    assert cell.dispatcher.outcome == 'arrived' and len(cell.commands) == len(cell.news) == 1
    cell.halt()
    cell.pose, cell.active = cell.trace[0], True
    cell.run(1)
    assert cell.dispatcher.outcome == 'displaced' and len(cell.commands) == 1
    cell.stream(P, 4)
    assert cell.dispatcher.outcome == 'arrived' and cell.is_at(P)


def test_a_streamed_target_does_not_restart_a_halted_arm_and_says_so(cell):
    cell.stream(P, 0.5)
    cell.halt()
    cell.active = True
    cell.stream(P, 5)
    assert cell.dispatcher.outcome == 'halted' and len(cell.commands) == 1
    assert 'a repeat of an old target is ignored' in cell.warnings[-1]


def test_neither_an_old_target_nor_a_change_of_branch_takes_the_arm_from_the_action(cell):
    cell.driver.rules, cell.publishing = Rules(goal_timeout=0.2), False
    cell.run(1)
    cell.stream(P, 0.1)
    cell.run(0.5)
    assert cell.dispatcher.outcome == 'dropped'
    cell.publishing = True
    cell.dispatcher.submit(Order(Goal(np.array(Q))))
    cell.dispatcher.repeat('b', 'tip')
    cell.stream(P, 4)
    assert cell.dispatcher.outcome == 'arrived' and cell.is_at(Q)
