cimport cython
from planar_arm_ik.kernel cimport libm as math, scalars
from planar_arm_ik.kinematics cimport quaternions
from planar_arm_ik.kinematics.quaternions cimport quat, vec3
from planar_arm_ik.kinematics.stages.attempt cimport Attempt
from planar_arm_ik.kinematics.stages.mounts cimport Mount

cdef class PointAiming:
    cdef readonly Mount mount
    cdef readonly int width
    cdef readonly double heading
    cdef double _allowance

    cdef void aim(self, Attempt attempt, double side)

cdef class AngleAiming(PointAiming):
    cdef double _length

    cdef void aim(self, Attempt attempt, double side)

cdef class PoseAiming(AngleAiming):
    cdef double noise, pitch, roll_centre, roll_half, _axis_in_plane
    cdef bint rolls, _is_off_axis
    cdef quat _to_plane, _to_link
    cdef vec3 axis, lever, _quarter_rolled, _tip_axis, _tip_lever

    cdef void aim(self, Attempt attempt, double side)
    cdef void orient(self, Attempt attempt)
    cdef void begin(self, Attempt attempt, double side, double pitch)
    cdef void complete(self, Attempt attempt)
    @cython.locals(hand=vec3)
    cdef void _turn_tool(self, Attempt attempt, double pitch)
    @cython.locals(leans=bint)
    cdef void _place_on_axis(self, Attempt attempt)
