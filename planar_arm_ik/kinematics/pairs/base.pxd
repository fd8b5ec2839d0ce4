from planar_arm_ik.ideal.branches cimport Branches
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.scalars cimport vec2

cdef int HAS_A, HAS_B, COINCIDE
cdef tuple STATES
cdef double ONE_POSE, ROUNDING

cdef class Pair:
    cdef readonly object arm
    cdef readonly Py_ssize_t size
    cdef readonly bint exact
    cdef double side
    cdef Branches core
    cdef tuple _arguments
    cdef int solve_into(self, double x, double y, double angle, double* a, double* b) except -1
    cpdef vec2 nearest_edge(self, double x, double y) except *
    cpdef vec2 nearest_point(self, double x, double y) except *
    cpdef vec2 nearest_at_angle(self, double x, double y, double angle) except *
    cpdef bint has_pose(self, double x, double y, double angle) except -1
    cdef bint covers(self, double x, double y) except -1
    cdef int outcome(self, int found, double radius, double* a, double* b)

cdef class IdealPair(Pair):
    cdef int solve_into(self, double x, double y, double angle, double* a, double* b) except -1

cdef void copy(double* source, double* target, Py_ssize_t count)
cdef double distance(double* first, double* second, Py_ssize_t count)
