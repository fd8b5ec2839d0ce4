from planar_arm_ik.kernel cimport libm as math

cpdef double clip(double value, double low, double high)
cpdef double wrap(double angle)
cpdef double onto_arc(double angle, double centre, double half_width)
