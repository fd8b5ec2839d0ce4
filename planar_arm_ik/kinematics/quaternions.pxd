from planar_arm_ik.kernel cimport libm as math, scalars

ctypedef (double, double, double) vec3
ctypedef (double, double, double, double) quat

cdef inline double dot(vec3 first, vec3 second)
cdef inline vec3 shifted(vec3 point, double times, vec3 step)
cdef inline scalars.vec2 halved(double cos, double sin)
cdef inline quat turned_about_y(quat rotation, double cos, double sin)
cdef inline quat turned_about_z(quat rotation, double cos, double sin)
cdef inline quat about(vec3 axis, double angle)
cdef inline quat product(quat first, quat second)
cdef inline quat inverse(quat rotation)
cdef inline vec3 rotated(quat rotation, vec3 vector)
cdef inline double twist(quat rotation, vec3 axis)
cdef inline double angle_between(quat first, quat second)
