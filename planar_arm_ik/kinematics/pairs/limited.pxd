cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.kernel.scalars cimport vec2
from planar_arm_ik.kinematics.pairs cimport base
from planar_arm_ik.kinematics.pairs.base cimport Pair
from planar_arm_ik.kinematics.pairs.descent cimport Descent
from planar_arm_ik.kinematics.pairs.region cimport Region

cdef Py_ssize_t DEGREE

@cython.final
cdef class Curl:
    cdef Py_ssize_t _joint, _size
    cdef double _length, _centre, _half, _longest, _shortest, _least
    cdef Floats _edges, _middles, _scales, _shares, _leads, _starts, _moves
    cdef Ints _lines
    cdef Curl _tail
    cdef double reach_for(self, double x, double y, double* pose)

cdef class LimitedPair(Pair):
    cdef readonly Region region
    cdef readonly list paths
    cdef object _chain
    cdef Descent _descent
    cdef Curl _a, _b
    cdef double _tolerance
    @cython.locals(found=int, is_a=bint)
    cdef int solve_into(self, double x, double y, double angle, double* a, double* b) except -1
    cdef bint covers(self, double x, double y) except -1
    cpdef vec2 nearest_edge(self, double x, double y) except *
