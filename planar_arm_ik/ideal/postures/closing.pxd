from planar_arm_ik.kernel cimport libm as math
from planar_arm_ik.kernel cimport memory
from planar_arm_ik.kernel.memory cimport Floats

cdef double _MAX_STEP, _CLOSED, _SINGULAR
cdef int _MAX_ITERATIONS

cpdef bint close(Floats links, Floats bend, double drop) except -1
cdef void _step(Floats bend, Floats major, double major_error, Floats minor, double minor_error)
cdef double _dot(Floats first, Floats second)
