cimport cython
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats

cdef double _CLOSED, _OPEN, _MEMORY, _SLOWEST_STREAM

@cython.final
cdef class GoalFilter:
    cdef Py_ssize_t count
    cdef Floats speed, position, velocity, goal, bias
    cdef double interval, waited, bandwidth, square, samples

    cdef void restart(self, double* goal, double interval)
    cdef void update(self, double* goal, double dt)
    cdef void _correct(self, double* goal, double span)
