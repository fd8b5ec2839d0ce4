cimport cython
from planar_arm_ik.kernel cimport libm as math, scalars
from planar_arm_ik.kernel.scalars cimport vec2
from planar_arm_ik.kinematics.pairs cimport base
from planar_arm_ik.kinematics.pairs.base cimport Pair
from planar_arm_ik.kinematics.pairs.region cimport Region

cdef double _NEAR

cpdef (double, double) elbow_triangle(double upper, double fore, double radius)

cdef class ElbowPair(Pair):
    cdef readonly Region region
    cdef double _tolerance, _upper, _fore, _shoulder, _elbow, _shoulder_half, _elbow_half
    @cython.locals(found=int)
    cdef int solve_into(self, double x, double y, double angle, double* a, double* b) except -1
    cpdef vec2 nearest_edge(self, double x, double y) except *
    cdef bint _mend(self, double x, double y, double side, double* pose)
