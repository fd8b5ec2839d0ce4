cimport cython
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats
from planar_arm_ik.kinematics.near cimport pose_errors, search
from planar_arm_ik.kinematics.near.search cimport NearSearch

cdef as_numbers(values)

@cython.final
cdef class Stepper:
    cdef NearSearch near
    cdef Py_ssize_t count
    cdef Floats given, steps

    cpdef solve_from(self, pose, point, tool_angle, orientation, max_step, bint is_large=*)
    cdef int limit_steps(self) except -1
    cdef int _read_pose(self, pose) except -1
    cdef int _read_steps(self, max_step) except -1
