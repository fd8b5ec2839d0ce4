cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats
from planar_arm_ik.kinematics.forward cimport KinematicChain

cdef double _ARRIVED

@cython.final
cdef class Projection:
    cdef KinematicChain _chain
    cdef Py_ssize_t _size, _turret
    cdef double _reach, _angle_at_zero
    cdef Floats _lower, _upper, _turns, _frames, _rates, _system
    @cython.locals(j=Py_ssize_t, row=Py_ssize_t)
    cpdef pulled(self, poses, movable, points, angles, Py_ssize_t rounds)
    @cython.locals(j=Py_ssize_t, row=int, column=int, total=double, pressed=bint)
    cdef bint pull(self, double* pose, double* movable, double* target, Py_ssize_t rounds)
    @cython.locals(j=Py_ssize_t, row=int, one=int, two=int, tip=Py_ssize_t, turret=Py_ssize_t,
                   angle=double, square=double)
    cdef double _measure(self, double* pose, double* target)
    @cython.locals(row=int)
    cdef double _along_forces(self, Py_ssize_t j)

@cython.locals(width=Py_ssize_t, row=Py_ssize_t, column=Py_ssize_t, other=Py_ssize_t)
cdef void eliminate(double* system, Py_ssize_t size)
