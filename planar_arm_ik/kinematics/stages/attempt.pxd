cimport cython
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats
from planar_arm_ik.kinematics.quaternions cimport quat, vec3

@cython.final
@cython.no_gc
@cython.freelist(4)
cdef class Attempt:
    cdef public vec3 point
    cdef public quat rotation
    cdef public double angle, bearing, travel
    cdef Floats near_a, near_b, angles_a, angles_b
    cdef readonly Floats a, b
    cdef readonly vec3 at, hand, nearest, tip
    cdef readonly double side, value, cos, sin, x, y, off, pitch, roll, missed, excess, distance
    cdef readonly bint allowed, clamped
    cdef quat link
    cdef vec3 anchor, axis
    cdef bint keeps_angle
    cdef double score

@cython.locals(attempt=Attempt)
cdef Attempt new_attempt(Floats rest)
cpdef double read_angle(value) except? -1
@cython.locals(x=double, y=double, z=double, w=double)
cpdef quat read_orientation(value) except *
cdef quat normalised(double x, double y, double z, double w)
