cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.kinematics.near cimport pose_errors
from planar_arm_ik.kinematics.near.pose_errors cimport PoseErrors

cdef int _MAX_ROUNDS, _MAX_TRIALS
cdef double _LONGEST_STEP, _LAST_STEP, _SINGULAR, _SPARE

@cython.final
cdef class Newton:
    cdef PoseErrors task
    cdef Py_ssize_t count, free_count, concave, rank, trials
    cdef bint has_spare
    cdef double concavity
    cdef Floats matrix, factors, gradient, step, change, wrench, origins, directions, multipliers
    cdef Ints pinned, free

    cdef int descend(self, bint is_regular) except -1
    cdef Py_ssize_t find_rank(self)
    cdef bint _rush(self)
    cdef int _minimise(self, int level) except -1
    @cython.locals(moved=double)
    cdef double _search_line(self, int level, double size, double point, double turn) except -1
    cdef double _newton_step(self, int level, bint mends_point)
    @cython.locals(blocked=Py_ssize_t, slope=double, size=double, damping=double)
    cdef double _solve_within_bounds(self, double rounding, double caution)
    @cython.locals(chosen=Py_ssize_t)
    cdef bint _release(self, double rounding)
    @cython.locals(size=Py_ssize_t)
    cdef void _factor(self, double least)
    cdef void _substitute(self)
    cdef void _substitute_back(self)
    @cython.locals(size=double)
    cdef double _leave_saddle(self)
