from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats

cdef class Gaps:
    cdef readonly Py_ssize_t count
    cdef readonly Floats margins
    cdef void place(self, double* pose)
    cdef double gap(self, Py_ssize_t i, double enough)
    cdef double distance(self, Py_ssize_t i, double enough)
    cdef void travel(self, double* step, double* out, Py_ssize_t first)
    cpdef double tip_room(self, bint with_link)

cdef class Joined(Gaps):
    cdef Gaps head, tail
    cdef void place(self, double* pose)
    cdef double gap(self, Py_ssize_t i, double enough)
    cdef double distance(self, Py_ssize_t i, double enough)
    cdef void travel(self, double* step, double* out, Py_ssize_t first)
    cpdef double tip_room(self, bint with_link)
