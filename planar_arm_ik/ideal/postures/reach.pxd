cimport cython
from planar_arm_ik.ideal cimport triangles
from planar_arm_ik.ideal.triangles cimport Fan
from planar_arm_ik.kernel cimport memory
from planar_arm_ik.kernel.memory cimport Ints

cdef double FLAT

cdef class ReachFunction:
    cdef double _start, _end
    cdef object _own
    cdef double fraction(self, double x) except? -1

cdef class Peel:
    cdef double length, lower, upper, stretch, spare
    cdef ReachFunction function

cdef class ReachPosture(Fan):
    cdef Ints _ranks
    cdef list _peels
    @cython.locals(peel=Peel, x=double)
    cdef int fill(self, double radius, double* angles, double* scratch) except -1

cdef double _blend(double t, double low, double high)
