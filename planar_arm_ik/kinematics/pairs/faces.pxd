cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.kernel.scalars cimport vec2
from planar_arm_ik.kinematics.pairs cimport base

@cython.final
cdef class Face:
    cdef double turned, _ground_x, _ground_y, _hand_x, _hand_y
    cdef Ints free
    cdef Floats _stopped, _lengths, _bearings, _sums, _longest
    cdef bint span(self, double x, double y, double angle, double side, double within, double* pose)

cdef class Faces:
    cdef Py_ssize_t _size
    cdef double _reach, _tolerance
    cdef Floats _lengths, _centres, _halves
    cdef list _faces
    @cython.locals(face=Face)
    cdef double solve(self, double x, double y, double angle, double within, double* guess, double* pose) except -1
    @cython.locals(face=Face)
    cdef vec2 nearest(self, double x, double y, double angle) except *
    cdef double _clip(self, double* pose, double angle)
    cdef (double, double) _tip(self, double* pose)

cdef double _corner(double a, double b, double opposite)
