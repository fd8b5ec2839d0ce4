"""What a proof reads of the planner's paths and trajectories."""

from typing import Protocol

from ..kernel.numeric import Array


class Path(Protocol):
    """Poses as rows, and the unit tangent at each; zero at a stop."""

    @property
    def poses(self) -> Array: ...  # noqa: D102
    @property
    def tangents(self) -> Array: ...  # noqa: D102


class Motion(Protocol):
    """Times, and a row of joint values and one of their velocities for each."""

    @property
    def times(self) -> Array: ...  # noqa: D102
    @property
    def positions(self) -> Array: ...  # noqa: D102
    @property
    def velocities(self) -> Array: ...  # noqa: D102
