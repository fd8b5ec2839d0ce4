cimport cython
from planar_arm_ik.collision.gaps cimport Gaps
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats, Ints

cdef double _BULGE, _KEPT, _LEAVING
cdef Py_ssize_t _LOOKS_A_CHECK_IN, _MOST_HALVINGS

@cython.final
cdef class Checker:
    cdef readonly Gaps gaps
    cdef readonly Py_ssize_t size, looks
    cdef readonly double touching
    cdef public object check_in
    cdef object _check_pose
    cdef Floats _spare, _slack, _rates, _other, _known, _relief, _pose, _step, _start, _cubic, _from, _to
    cdef Ints _open
    cdef Py_ssize_t _closed
    cdef bint _leaving, _whole
    cdef double _nearness, _share, _end

    @cython.locals(clock=Floats, at=Floats, rate=Floats, first=Py_ssize_t, row=Py_ssize_t, after=Py_ssize_t, j=Py_ssize_t)
    cpdef on_trajectory(self, motion, double since=*)
    cpdef void keep(self, double room)
    cpdef make_way_for(self, Floats pose)
    cpdef void relax(self, double share)
    @cython.locals(i=Py_ssize_t, k=Py_ssize_t)
    cpdef bint is_free(self, Floats pose) except -1
    @cython.locals(k=Py_ssize_t)
    cpdef double advance(self, Floats start, Floats end, bint whole) except -1
    @cython.locals(row=Py_ssize_t, at=Py_ssize_t, end=Py_ssize_t, j=Py_ssize_t, length=double, moving=bint)
    cdef bint admits(self, Floats poses, Floats tangents) except -1
    cdef Floats _read(self, pose)
    cdef _sample(self)
    @cython.locals(least=double)
    cdef double _excuse(self, Floats start)
    cdef void place(self, double* pose)
    cdef double _margin(self, Py_ssize_t i)
    cdef double room(self, Py_ssize_t i, double enough) except? -1
    cdef double _least_room(self, double* pose) except? -1
    cdef int _count(self) except -1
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
