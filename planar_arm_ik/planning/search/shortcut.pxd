cimport cython
from planar_arm_ik.collision.motion_proof cimport Checker
from planar_arm_ik.kernel cimport libm as math
from planar_arm_ik.kernel.memory cimport Floats
from planar_arm_ik.planning.search.sampling cimport Goals, Space

@cython.final
cdef class Way:
    cdef readonly list poses
    cdef readonly double length
    cdef double _worthwhile
    cdef list _along
    cdef Checker _checker
    cdef Space _space
    cdef Goals _goals
    cdef _prune(self)
    cdef _shorten(self, Py_ssize_t tries)
    @cython.locals(pose=Floats)
    cpdef even_out(self, Py_ssize_t joint)
    cdef _try_shortcut(self, double since, double until)
    cdef _try_other_end(self, double since)
    cdef bint _leads_to(self, Floats start, Floats pose) except -1
    cdef bint _is_free(self, Floats start, Floats end) except -1
    cdef _take(self, list poses)
    @cython.locals(k=Py_ssize_t)
    cdef Py_ssize_t _leg(self, double distance)
    @cython.locals(k=Py_ssize_t)
    cdef Floats _at(self, double distance)
