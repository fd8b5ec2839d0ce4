from planar_arm_ik.kernel cimport libm as math
from planar_arm_ik.kernel.scalars cimport vec2

ctypedef (double, double, double) vec3
ctypedef (double, double, double, double) quat

cdef double dot(vec3 first, vec3 second)
cdef vec3 shifted(vec3 point, double times, vec3 step)
cdef quat turn(vec3 axis, double cos, double sin)
cpdef quat about(vec3 axis, double angle)
cpdef quat product(quat first, quat second)
cpdef quat inverse(quat rotation)
cpdef vec3 rotated(quat rotation, vec3 vector)
cpdef vec2 twist(quat rotation, vec3 axis)
cpdef double angle_between(quat first, quat second)
