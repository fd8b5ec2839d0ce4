cimport cython
from planar_arm_ik.collision.clearance cimport Clearance
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats, Ints

cdef double _BULGE
cdef Py_ssize_t _MOST_HALVINGS

@cython.final
cdef class Checker(Clearance):
    cdef Floats _rates, _slack, _known, _travel, _pose, _step, _cubic, _from, _to
    cdef Ints _open
    cdef bint _whole
    cdef double _share, _end
    @cython.locals(clock=Floats, at=Floats, rate=Floats, first=Py_ssize_t, row=Py_ssize_t, after=Py_ssize_t, j=Py_ssize_t)
    cpdef on_trajectory(self, motion, double since=*)
    @cython.locals(k=Py_ssize_t)
    cpdef double advance(self, Floats start, Floats end, bint whole, double haste) except -1
    @cython.locals(row=Py_ssize_t, at=Py_ssize_t, end=Py_ssize_t, j=Py_ssize_t, length=double, moving=bint)
    cdef bint admits(self, Floats poses, Floats tangents) except -1
    cdef _sample(self)
    cdef void _set_joint(self, Py_ssize_t j, double start, double slope, double bend, double twist)
    @cython.locals(j=Py_ssize_t)
    cdef void _move_to(self, double share)
    @cython.locals(j=Py_ssize_t, k=int)
    cdef void _bound(self, bint curved)
    @cython.locals(j=Py_ssize_t)
    cdef void _widen(self, Floats bounds)
    @cython.locals(top=Py_ssize_t, placed=bint, known=double)
    cdef bint _continues(self, double low, bint fresh) except -1
    cdef Py_ssize_t _push(self, Py_ssize_t at, Py_ssize_t i, double low, double high)
    @cython.locals(low=double, high=double, until=double, proved=double, kept=Py_ssize_t, top=Py_ssize_t)
    cdef int _prove(self, Py_ssize_t first, Py_ssize_t last, Py_ssize_t depth) except -1
