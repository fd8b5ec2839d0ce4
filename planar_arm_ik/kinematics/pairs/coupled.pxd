cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats
from planar_arm_ik.kernel.scalars cimport vec2
from planar_arm_ik.kinematics.pairs cimport base, elbows
from planar_arm_ik.kinematics.pairs.base cimport Pair

cdef double _NEAR, _STEP, _ROUNDING

cdef class CoupledPair(Pair):
    cdef double _upper, _fore, _tolerance
    cdef Floats _rates, _offsets, _low, _high, _periods

    cdef int solve_into(self, double x, double y, double angle, double* a, double* b) except -1
    cpdef vec2 nearest_point(self, double x, double y) except *
    cpdef vec2 nearest_edge(self, double x, double y) except *
    @cython.locals(best=vec2, band=vec2, start=vec2, end=vec2, top=double, far=double, i=int, edge=int)
    cpdef vec2 nearest_at_angle(self, double x, double y, double angle) except *
    @cython.locals(best=vec2, point=vec2)
    cdef vec2 _nearest_flat(self, double x, double y, double angle) except *
    @cython.locals(best=vec2, start=vec2, end=vec2, side=int)
    cdef vec2 _nearest_on_box(self, double x, double y, vec2 rates, vec2 band)
    cdef bint _fit(self, double x, double y, double angle, double* pose)
    cdef bint _write(self, double x, double y, double angle, double first, double second, double* pose)
    cdef double _lowest(self, int joint, double angle)
    @cython.locals(best=vec2, way=vec2, part=vec2, was_falling=bint, is_falling=bint)
    cdef vec2 _along(self, double x, double y, vec2 start, vec2 end, vec2 rates, vec2 band)
    cdef vec2 _turns(self, vec2 way)
    cdef double _step(self, double x, double y, vec2 motors, vec2 way)
    cdef vec2 _tip(self, double first, double second)

cdef vec2 _nearer(double x, double y, vec2 first, vec2 second)
cdef vec2 _on(vec2 start, vec2 way, double share)
cdef vec2 _cut(vec2 part, double start, double rise, vec2 allowed)
