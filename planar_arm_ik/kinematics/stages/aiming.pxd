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
    cdef double noise, pitch, roll_centre, roll_half
    cdef bint rolls, _is_off_axis
    cdef quat _to_plane, _to_link
    cdef vec3 axis, lever, _quarter_rolled

    cdef void aim(self, Attempt attempt, double side)
    cdef quat link(self, Attempt attempt)
    cdef void begin(self, Attempt attempt, double side, double pitch)
    cdef void complete(self, Attempt attempt)
    cdef void _split(self, Attempt attempt, quat link, double pitch)
    @cython.locals(hand=vec3)
    cdef void _turn_tool(self, Attempt attempt)
    @cython.locals(leans=bint)
    cdef void _place_on_axis(self, Attempt attempt, vec3 anchor, quat link, double side, double pitch)
