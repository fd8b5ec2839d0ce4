cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats, Ints

cdef double _TOLERANCE

@cython.final
cdef class JointValues:
    cdef readonly tuple names
    cdef readonly object chain
    cdef readonly Floats rest, periods
    cdef readonly bint keeps_limits
    cdef bint _is_always_within
    cdef Ints _moved, _sources
    cdef Floats _rates, _offsets, _lower, _upper, _couplings

    cdef void fill(self, double* angles, double* near, double* values)
    @cython.locals(fits=bint)
    cdef bint _fill(self, double* angles, double* near, double* values, bint keeps_turns)
    cdef double angle(self, double* values, Py_ssize_t source)
    cdef bint is_limited(self, Py_ssize_t i)
    cdef bint allows(self, double* values, Py_ssize_t i)
    cdef bint allows_all(self, double* values)
    cdef bint is_within(self, double* filled)
    cdef tuple outside(self, double* values)
