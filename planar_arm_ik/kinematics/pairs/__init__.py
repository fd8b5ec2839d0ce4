"""The planar stage of the solver: branches A and B for a point of the arm's plane."""

from .angled import AngledPair
from .base import IdealPair, Pair
from .chain import Chain
from .elbows import ElbowPair
from .limited import LimitedPair, limited_pair

__all__ = ['AngledPair', 'Chain', 'ElbowPair', 'IdealPair', 'LimitedPair', 'Pair', 'limited_pair']
