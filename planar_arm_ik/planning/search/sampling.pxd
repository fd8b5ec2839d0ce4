cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.planning.projection cimport Projection

@cython.final
cdef class Space:
    cdef readonly Py_ssize_t size
    cdef public double haste
    cdef Floats lower, upper, _weights, _numbers
    cdef Ints _varied, _periodic, _endless
    cdef object _generator
    cdef Py_ssize_t _left
    cdef double random(self)
    cdef Py_ssize_t choice(self, Py_ssize_t count)
    cdef Py_ssize_t first_joint(self)
    cdef double distance(self, Floats one, Floats other)
    cdef double squared(self, Floats one, Floats other, bint wrapped, double enough)
    cdef Floats between(self, Floats start, Floats end, double share)
    cdef Floats turned(self, Floats pose, Floats near, bint any_joint)
    @cython.locals(span=double)
    cdef Floats around(self, Floats like, Py_ssize_t first, double share)

@cython.final
cdef class Goals:
    cdef readonly list given
    cdef public Py_ssize_t spin
    cdef Space _space
    cdef Projection _projection
    cdef Floats _target, _movable
    cdef Floats near(self, Floats seed, Py_ssize_t first)
