cimport cython
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.kinematics cimport quaternions
from planar_arm_ik.kinematics.near cimport pose_errors, search, stepper
from planar_arm_ik.kinematics.near.search cimport NearSearch
from planar_arm_ik.kinematics.near.stepper cimport Stepper
from planar_arm_ik.kinematics.quaternions cimport quat, vec3

cdef double _SHORT_MOVE

@cython.final
cdef class MatrixSolver:
    cdef NearSearch near
    cdef Stepper stepper
    cdef Ints slots
    cdef Py_ssize_t size
    cdef bint has_answered

    @cython.locals(point=vec3, rotation=quat, is_stream=bint)
    cpdef solve(self, degrees, transform, bint turns, double step)
    cdef double _growth(self, vec3 before, vec3 after, quat first, quat last, double step)
    cdef Floats _read(self, degrees)

@cython.locals(is_good=bint)
cdef Floats _read_transform(transform)
cdef int _check_rotation(double* m) except -1
