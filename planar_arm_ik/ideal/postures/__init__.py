"""Postures: the ways in which a redundant arm can spend its spare joints."""

from .base import Posture, PostureFactory
from .paper import paper_posture
from .smooth import SmoothPosture

POSTURES: dict[str, PostureFactory] = {'smooth': SmoothPosture, 'paper': paper_posture}
DEFAULT_POSTURE = 'smooth'

__all__ = ['DEFAULT_POSTURE', 'POSTURES', 'Posture', 'PostureFactory']
