cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.scalars cimport vec2
from planar_arm_ik.kinematics.pairs cimport base
from planar_arm_ik.kinematics.pairs.base cimport Pair
from planar_arm_ik.kinematics.pairs.descent cimport Descent
from planar_arm_ik.kinematics.pairs.faces cimport Faces

cdef int _MAX_STOPS

cdef class AngledPair(Pair):
    cdef Pair _pair
    cdef object _chain
    cdef double _slack, _centre, _half, _reach, _length, _tolerance, _near_miss
    cdef bint _has_faces
    cdef Descent _descent
    cdef Faces _faces
    cdef AngledPair _shorter
    @cython.locals(fits=int)
    cdef int solve_into(self, double x, double y, double angle, double* a, double* b) except -1
    cpdef vec2 nearest_edge(self, double x, double y) except *
    cpdef vec2 nearest_point(self, double x, double y) except *
    cpdef vec2 nearest_at_angle(self, double x, double y, double angle) except *
    cdef double _turn_wrist(self, double angle, double* pose)
    cdef int _stop_both(self, double x, double y, double angle, int found, double* a, double* b) except -1
    cdef bint _stop(self, double x, double y, double angle, double* pose, int stops) except -1
    cdef bint _rescue(self, double x, double y, double angle, double* pose) except -1
    cdef Faces _built_faces(self)
    cdef AngledPair _built_shorter(self)
