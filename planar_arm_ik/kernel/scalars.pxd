cimport cython
from planar_arm_ik.kernel cimport libm as math
from planar_arm_ik.kernel.memory cimport Floats

# Cython 0.29 passes a C tuple on from one module to another only if the type has a name.
ctypedef (double, double) vec2

cdef inline double clip(double value, double low, double high)
cdef inline double wrap(double angle)
cdef inline double atan2(double y, double x)
cdef inline double onto_arc(double angle, double centre, double half_width)
cdef inline double settle(double angle, double near, double lower, double upper, double period)
cdef inline vec2 rotated(double x, double y, double angle)
@cython.locals(low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t)
cdef inline Py_ssize_t bisect(Floats edges, double value)
