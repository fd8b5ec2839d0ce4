cimport cython
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Bytes, Floats, Ints
from planar_arm_ik.planning.joint_path cimport JointPath

cdef double _FEWEST_STEPS

cdef class Gauge:
    cdef Ints _joints
    cdef Floats _weights, _levers, _carries
    cdef double _error, _bend, _bend_step, _stop_step
    @cython.locals(i=Py_ssize_t, at=Py_ssize_t, term=Py_ssize_t, n=Py_ssize_t, length=double, bulge=double,
                   along=double, first=double, last=double, sag=double, leaving=double,
                   arriving=double, weight=double, error=double)
    cpdef needs(self, JointPath path, sags)

@cython.locals(i=Py_ssize_t)
cdef bint _fill_parts(Ints parts, Ints kept, Floats needs)
@cython.locals(at=Py_ssize_t, first=double, last=double)
cdef double _bend(JointPath path, Py_ssize_t i)
