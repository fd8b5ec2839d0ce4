cimport cython
from planar_arm_ik.kernel cimport libm as math, scalars
from planar_arm_ik.kernel.scalars cimport vec2
from planar_arm_ik.kinematics cimport quaternions
from planar_arm_ik.kinematics.pairs.base cimport Pair
from planar_arm_ik.kinematics.quaternions cimport vec3
from planar_arm_ik.kinematics.stages.attempt cimport Attempt

cdef double _SPECK

cdef class Mount:
    cdef readonly bint projects, turns
    cdef readonly tuple sides
    cdef readonly double reach, level
    cdef double at_base
    cdef public vec3 direction
    cdef vec3 _origin, _x_axis, _y_axis, _normal

    @cython.locals(at=vec3)
    cpdef vec3 located(self, vec3 point)
    cpdef vec3 lifted(self, vec3 at)
    cpdef vec3 moved(self, double value, vec3 at)
    cdef void place(self, Attempt attempt, vec3 at, double lift, double side, double bearing)
    cdef void adjust(self, Attempt attempt, double lift)
    cdef bint on_axis(self, double x, double z)
    cdef vec2 wrist(self, Attempt attempt, double x, double y)
    cdef int approach(self, Attempt attempt, Pair pair, double side) except -1
    cdef vec2 _reached(self, Attempt attempt, Pair pair, double x, double y) except *

cdef class SlideMount(Mount):
    cdef double _low, _high

    cdef void place(self, Attempt attempt, vec3 at, double lift, double side, double bearing)

cdef class TurretMount(Mount):
    cdef double _x, _height, _centre, _half
    cdef vec2 _lower, _upper

    cpdef vec3 moved(self, double value, vec3 at)
    cdef void place(self, Attempt attempt, vec3 at, double lift, double side, double bearing)
    cdef void adjust(self, Attempt attempt, double lift)
    cdef bint on_axis(self, double x, double z)
    @cython.locals(first=vec2, last=vec2)
    cdef int approach(self, Attempt attempt, Pair pair, double side) except -1
    @cython.final
    cdef inline void _turn(self, Attempt attempt, vec3 at, double lift, double angle, double cos, double sin)
    @cython.final
    cdef inline void _project(self, Attempt attempt, vec3 at, double lift)
    cdef double _tried(self, Attempt attempt, Pair pair, double away) except? -1
    @cython.locals(between=vec2)
    cdef int _narrow(self, Attempt attempt, Pair pair, vec2 first, vec2 last, int depth) except -1
    cdef vec3 _polar(self, Attempt attempt)
    cdef double _rounding(self, Attempt attempt)
