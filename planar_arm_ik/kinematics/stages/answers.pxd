cimport cython
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Bytes, Floats
from planar_arm_ik.kinematics.pairs cimport base
from planar_arm_ik.kinematics.stages cimport attempt as attempts
from planar_arm_ik.kinematics.stages.attempt cimport Attempt
from planar_arm_ik.kinematics.stages.solver cimport Solver

cdef object _SOLUTION

cpdef solve_one(Solver solver, point, tool_angle, orientation, after, bint clamp)
cpdef Attempt continuing(Solver solver, after)
@cython.locals(row=Py_ssize_t, count=Py_ssize_t, size=Py_ssize_t, step=Py_ssize_t, found=int,
               has_a=bint, has_b=bint)
cpdef solve_many(Solver solver, points, wanted, bint mends, Attempt follows)
cdef bint read_target(Solver solver, Attempt attempt, double* points, Py_ssize_t point, double* tools,
                      Py_ssize_t tool)
cdef Floats _pose(Solver solver, values)
cdef double _bearing(Solver solver, Attempt attempt)
cdef void _blank(double* values, Py_ssize_t size)
