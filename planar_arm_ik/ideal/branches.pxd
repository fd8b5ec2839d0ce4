from planar_arm_ik.ideal.triangles cimport Fan
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.kernel.scalars cimport vec2

cdef tuple STATES

cdef class OwnPosture(Fan):
    cdef object _posture
    cdef int fill(self, double radius, double* angles, double* scratch) except -1

cdef class Branches:
    cdef Py_ssize_t size
    cdef double min_reach, max_reach, _floor, _hand
    cdef Ints states, coincide, _mirror
    cdef Floats _edges
    cdef Fan _fan
    cdef Py_ssize_t solve(self, double x, double y, double* a, double* b) except -1
    cdef Py_ssize_t _solve_polar(self, double radius, double bearing, double* a, double* b) except -1
    cpdef solution(self, double x, double y, kind)
    cpdef tuple solve_rows(self, targets, bint polar)
    cpdef int state_at(self, double radius)
    cpdef bint is_split(self, double radius)
    cpdef vec2 nearest_point(self, double x, double y)
