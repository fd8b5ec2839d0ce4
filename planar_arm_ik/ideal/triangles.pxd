cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats, Ints

cdef double VANISHING

cdef (double, double) half_angles(double u, double v, double w)

cdef class Fan:
    cdef readonly Py_ssize_t size
    cdef int fill(self, double radius, double* angles, double* scratch) except -1
    cdef void join(self, double* halves, Ints bodies, double* angles)

cdef class Piece:
    cdef readonly double inner, outer
    cdef readonly Ints bodies
    cdef Py_ssize_t triangles
    cdef Floats terms

cdef class Spline(Fan):
    cdef list _pieces
    cdef Floats _edges
    @cython.locals(piece=Piece)
    cdef int fill(self, double radius, double* angles, double* scratch) except -1
