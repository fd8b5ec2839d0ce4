cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats

cdef int _MAX_ROUNDS
cdef double _MAX_STEP, _ARRIVED, _STUCK

cdef class Trial:
    cdef Floats offsets, levers_x, levers_y
    cdef double error_x, error_y, error_angle, miss

cdef class Descent:
    cdef object _chain
    cdef Py_ssize_t _size
    cdef double _reach, _tolerance
    cdef Floats _lengths, _centres, _bounds
    cdef double descend(self, double* pose, double x, double y, double angle, double weight) except -1
    cdef double search(self, double* pose, double x, double y, double angle, double weight) except -1
    cdef void _measure(self, Trial trial, double x, double y, double angle, double weight)
    @cython.locals(room=double, share=double)  # Cython 0.29 infers no type for these
    cdef void _step(self, Trial trial, double weight, double ridge, double* out)
