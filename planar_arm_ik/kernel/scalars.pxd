cimport cython
from planar_arm_ik.kernel cimport libm as math
from planar_arm_ik.kernel.memory cimport Floats

# Cython 0.29 passes a C tuple on from one module to another only if the type has a name.
ctypedef (double, double) vec2

cpdef double clip(double value, double low, double high)
cpdef double wrap(double angle)
cpdef double onto_arc(double angle, double centre, double half_width)
cpdef double settle(double angle, double near, double lower, double upper, double period)
cpdef (double, double) rotated(double x, double y, double angle)
@cython.locals(low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t)
cdef Py_ssize_t bisect(Floats edges, double value)
