cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Bytes, Floats, Ints
from planar_arm_ik.kernel.scalars cimport vec2

@cython.final
cdef class Boundary:
    cdef readonly object arcs
    cdef readonly double near, far
    cdef Py_ssize_t joint
    cdef Boundary tail
    cdef Floats nears, fars, _xs, _ys, _radii, _starts, _sweeps, _turns, _places, _outermost
    cdef Ints rows, _parents
    cdef Bytes _moves
    cdef vec2 point(self, Py_ssize_t row, double along)
    cdef void fill(self, Py_ssize_t row, double along, double* pose)
    cdef (double, double) crossings(self, Py_ssize_t row, double radius)
    cpdef list bearings(self, double radius)
    cdef (Py_ssize_t, double, double) nearest(self, double x, double y)
    cdef double _along(self, Py_ssize_t row, double normal)

cdef class Region:
    cdef readonly Boundary boundary
    cdef list _tails
    cdef Floats _lengths, _centres, _halves
    cdef double _tolerance
    @cython.locals(tail=Boundary)
    cdef bint solve(self, double x, double y, double* pose) except -1
    cdef vec2 nearest_edge(self, double x, double y)
    cdef bint _meet(self, Boundary tail, double x, double y, double* pose)
