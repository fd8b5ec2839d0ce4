cimport cython
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats
from planar_arm_ik.planning.joint_path cimport JointPath

cdef class TimeScaling:
    cdef JointPath _path
    cdef Floats _acceleration, _squares
    cpdef bint admits(self, double speed)
    @cython.locals(i=Py_ssize_t)
    cpdef speeds(self, double start)
    @cython.locals(i=Py_ssize_t)
    cdef _look_back(self, Floats velocity)
    @cython.locals(j=Py_ssize_t, need=double)
    cdef double _steady(self, Py_ssize_t i, Floats velocity)
    @cython.locals(j=Py_ssize_t, most=double, e0=double, e1=double)
    cdef double _reachable(self, Py_ssize_t i, double x, bint backwards)

cdef double _bound(double p, double q, double x, double room)
