"""Which messages from the IK node make a new goal."""

import pytest

from planar_arm_ik import Arm, Robot
from planar_arm_ik.control.goals import Ending
from planar_arm_ik.control.inbox import Inbox, News

ROBOT = Robot.from_arm(Arm([1.0, 0.8, 0.5]))
P, Q = (1.0, 0.5, 0.0), (0.0, 1.0, 0.0)
NONE, LEVEL, UP = (0, 0, 0, 0), (0, 0, 0, 1), (0, 0, 0.6, 0.8)


class Wire:
    def __init__(self):
        self.now = 100.0
        self.inbox = Inbox(ROBOT, lambda: self.now)

    def branches(self, point, names='ab', stamp=None):
        for name in names:
            self.inbox.hear_branch(name, getattr(ROBOT.solve(point), name), stamp or self.now)
        return self.inbox.look()

    def target(self, point, orientation=NONE, after=0.1, sent=True):
        self.now += after
        self.inbox.hear_target(point, orientation, self.now * sent)
        return self.branches(point)


@pytest.fixture
def wire():
    wire = Wire()
    assert wire.target(P) is News.NEW and wire.inbox.look() is News.NONE
    return wire


def test_neither_a_republished_nor_a_streamed_target_restarts_a_halted_arm(wire):
    for _ in range(5):
        assert not wire.target(P, after=1.0).revives(Ending.HALTED)
    wire.now += 60
    assert not wire.branches(P).revives(Ending.HALTED)
    assert not wire.target(P, after=60, sent=False).revives(Ending.HALTED)  # initial_target


def test_the_same_target_after_a_pause_restarts_it_even_among_republished_ones(wire):
    for _ in range(20):
        wire.now += 0.1
        wire.branches(P)
    news = wire.target(P)
    assert news.revives(Ending.HALTED) and not news.revives(None)


def test_a_repeat_tries_a_refused_goal_again_but_does_not_take_the_arm_from_an_action(wire):
    assert wire.target(P).revives(Ending.FAILED) and not wire.target(P).revives(Ending.REPLACED)
    assert not wire.branches(P).revives(Ending.FAILED)


def test_a_change_of_orientation_alone_is_a_new_goal(wire):
    for orientation in LEVEL, UP, NONE:
        assert wire.target(P, orientation) is News.NEW
        assert wire.inbox.goal.orientation == (orientation if any(orientation) else None)
    wire.target(P, UP)
    assert wire.target(P, [-part for part in UP]) is News.REPEATED


def test_an_orientation_counts_whether_it_comes_before_its_branches_or_after(wire):
    wire.now += 10
    wire.inbox.hear_target(Q, UP, wire.now)
    assert not wire.inbox.look().revives(Ending.HALTED) and wire.inbox.goal.orientation is None
    assert wire.branches(Q, 'b') is News.NEW and wire.inbox.goal.orientation == UP
    wire.branches(P)
    wire.inbox.hear_target(P, LEVEL, wire.now)
    assert wire.inbox.look() is News.NEW and wire.inbox.goal.orientation == LEVEL


def test_a_late_branch_does_not_bring_back_a_replaced_goal(wire):
    wire.branches(Q, 'a', stamp=wire.now + 0.2)
    assert wire.branches(P, 'b', stamp=wire.now + 0.1) is News.NONE
    assert wire.inbox.goal.point == pytest.approx(Q)


@pytest.mark.parametrize('branch', 'ab')
def test_a_goal_just_after_the_senders_clock_restarts_is_taken(wire, branch):
    assert wire.branches(Q, branch, stamp=0.5) is News.NEW


def test_a_target_whose_branches_never_come_is_told_of_once(wire):
    wire.now += 10
    assert wire.inbox.missed() is None
    wire.inbox.hear_target(Q, NONE, wire.now)
    assert not wire.inbox.look().revives(Ending.ARRIVED) and wire.inbox.missed() is None
    wire.now += 10
    assert list(wire.inbox.missed().point) == list(Q) and wire.inbox.missed() is None


def test_a_recent_target_whose_branches_were_lost_is_still_a_goal(wire):
    wire.inbox.hear_target(Q, UP, wire.now, is_recent=True)
    wire.inbox.look()
    wire.now += 10
    assert wire.inbox.missed() is None and wire.inbox.look() is News.NEW
    assert wire.inbox.goal.point == pytest.approx(Q) and wire.inbox.goal.orientation == UP


def test_a_recent_target_whose_branches_were_held_back_is_not(wire):
    inbox = Inbox(ROBOT.with_limits([-0.1] * 3, [0.1] * 3), lambda: wire.now)
    inbox.hear_target(Q, NONE, wire.now, is_recent=True)
    wire.now += 10
    assert inbox.missed() and inbox.look() is News.NONE
