from planar_arm_ik.kernel cimport libm as math

ctypedef (double, double, double) vec3
ctypedef (double, double, double, double) quat

cpdef quat about(vec3 axis, double angle)
cpdef quat product(quat first, quat second)
cpdef quat inverse(quat rotation)
cpdef vec3 rotated(quat rotation, vec3 vector)
cpdef (double, double) twist(quat rotation, vec3 axis)
cpdef double angle_between(quat first, quat second)
