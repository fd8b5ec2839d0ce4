cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats
from planar_arm_ik.kernel.scalars cimport vec2
from planar_arm_ik.kinematics.pairs cimport base, elbows
from planar_arm_ik.kinematics.pairs.base cimport Pair

cdef double _NEAR, _STEP

cdef class CoupledPair(Pair):
    cdef double _upper, _fore, _tolerance
    cdef Floats _rates, _offsets, _low, _high, _periods

    cdef int solve_into(self, double x, double y, double angle, double* a, double* b) except -1
    cpdef vec2 nearest_point(self, double x, double y) except *
    @cython.locals(best=vec2, point=vec2)
    cpdef vec2 nearest_edge(self, double x, double y) except *
    cdef bint _fit(self, double x, double y, double angle, double* pose)
    cdef bint _write(self, double x, double y, double angle, double first, double second, double* pose)
    cdef double _lowest(self, int joint, double angle)
    @cython.locals(best=vec2, was_falling=bint, is_falling=bint)
    cdef vec2 _along(self, double x, double y, int joint, double other)
    cdef bint _falls(self, double x, double y, int joint, double value, double other)
    cdef double _step(self, double x, double y, int joint, double first, double second)
    cdef vec2 _tip(self, double first, double second)

cdef vec2 _nearer(double x, double y, vec2 first, vec2 second)
