cimport cython
from planar_arm_ik.collision.gaps cimport Gaps
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats, Ints

cdef Py_ssize_t _LOOKS_A_CHECK_IN

cdef class Clearance:
    cdef readonly Gaps gaps
    cdef readonly Py_ssize_t size, looks
    cdef readonly double touching
    cdef readonly bint has_meshes
    cdef public object check_in
    cdef object _check_pose
    cdef Floats _wanted, _relief, _start, _bounds
    cdef Py_ssize_t _closed
    cdef Ints _order
    cdef bint _leaving
    cdef double _nearness, _way_out, _least
    @cython.locals(row=Py_ssize_t, j=Py_ssize_t)
    cpdef clearances(self, poses)
    cpdef void keep(self, double room)
    cpdef void relax(self, double share)
    cpdef make_way_for(self, Floats pose)
    @cython.locals(i=Py_ssize_t, k=Py_ssize_t)
    cpdef bint is_free(self, Floats pose) except -1
    cdef void place(self, double* pose)
    cdef double room(self, Py_ssize_t i, double enough) except? -1
    cdef double _margin(self, Py_ssize_t i)
    cdef double _excuse(self, Floats start)
    @cython.locals(i=Py_ssize_t, k=Py_ssize_t, least=double, bounds=cython.p_double, margins=cython.p_double)
    cdef double _least_room(self, double* pose) except? -1
    cdef int _count(self) except -1
    cdef Floats _read(self, pose)
