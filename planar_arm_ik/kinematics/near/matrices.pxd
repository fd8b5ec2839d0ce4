cimport cython
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.kinematics cimport quaternions
from planar_arm_ik.kinematics.near cimport pose_errors, search
from planar_arm_ik.kinematics.near.search cimport NearSearch
from planar_arm_ik.kinematics.quaternions cimport quat
from planar_arm_ik.kinematics.stages cimport attempt as attempts

cdef double _SHORT_MOVE

@cython.final
cdef class MatrixSolver:
    cdef NearSearch near
    cdef Ints slots
    cdef Py_ssize_t size

    cpdef solve(self, degrees, transform, bint turns, double step)
    cdef Floats _read(self, degrees)

@cython.locals(is_good=bint)
cdef Floats _read_transform(transform)
cdef quat _rotation(double* m) except *
