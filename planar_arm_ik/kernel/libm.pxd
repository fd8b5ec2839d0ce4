# C's own functions under the names of Python's math module. A .py says "import math", and its .pxd
# "from planar_arm_ik.kernel cimport libm as math".

cdef extern from "<math.h>" nogil:
    const double pi "3.141592653589793"
    const double tau "6.283185307179586"
    const double inf "((double)INFINITY)"
    const double nan "((double)NAN)"
    double sqrt(double)
    double sin(double)
    double cos(double)
    double tan(double)
    double asin(double)
    double acos(double)
    double atan(double)
    double atan2(double, double)
    double hypot(double, double)
    double exp(double)
    double log(double)
    double floor(double)
    double ceil(double)
    double fabs(double)
    double fmod(double, double)
    double remainder(double, double)
    double copysign(double, double)
    bint isnan(double)
    bint isinf(double)
    bint isfinite(double)
