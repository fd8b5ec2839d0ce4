cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats
from planar_arm_ik.kinematics.pairs cimport base
from planar_arm_ik.kinematics.stages cimport answers
from planar_arm_ik.kinematics.stages.solver cimport Solver

cdef double _SMALLEST_JUMP, _SHORTEST_STEP, _FAST, _LURCH

@cython.final
cdef class _Line:
    cdef Solver _solver
    cdef int _branch
    cdef Floats _start, _move, _pose, _last
    cdef double _length

    cdef void lay(self, double* targets, double* poses, Py_ssize_t first, Py_ssize_t last)
    cdef bint has_jump(self) except -1
    cdef double _largest_turn(self, double* pose)

@cython.locals(row=Py_ssize_t, before=Py_ssize_t, size=Py_ssize_t, line=_Line)
cpdef jumps(Solver solver, int branch, targets, poses)
