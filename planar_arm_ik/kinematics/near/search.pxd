cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.kinematics cimport quaternions
from planar_arm_ik.kinematics.near cimport pose_errors
from planar_arm_ik.kinematics.near.newton cimport Newton
from planar_arm_ik.kinematics.near.pose_errors cimport PoseErrors
from planar_arm_ik.kinematics.pairs cimport base
from planar_arm_ik.kinematics.quaternions cimport vec3
from planar_arm_ik.kinematics.stages cimport attempt as attempts
from planar_arm_ik.kinematics.stages.attempt cimport Attempt
from planar_arm_ik.kinematics.stages.solver cimport Solver

cdef int STAY, IN_PLACE, WARY, FREE, _SCANNED, _TRAVELS, _ROLLS
cdef double _LARGE_MOVE, _LARGE_TURN, _SAME_POINT, _SAME_TURN, _MUCH_NEARER, _SLIGHT_TURN, _FAR
cdef double _FURTHEST_STRAY, _MUCH_TURN

cdef double distance(vec3 a, vec3 b)

@cython.final
cdef class NearSearch:
    cdef PoseErrors task
    cdef Newton newton
    cdef tuple solvers, attempts
    cdef Py_ssize_t count, tool, carriage
    cdef Ints held
    cdef Floats lower, upper, best, best_errors, reference, bend, bent, stance
    cdef vec3 target
    cdef double tolerance, first_point, first_turn, radius
    cdef int freedom
    cdef bint has_lever, has_hand, keeps_elbow, knows_bend, is_new, is_large, may_roll, was_singular, scans, is_reachable

    @cython.locals(solver=Solver)
    cdef int aim(self, point, tool_angle, orientation) except -1
    cdef void set_point(self, vec3 target)
    cdef int run(self, double* start, int freedom, bint is_large) except -1
    cdef bint misses_point(self)
    cdef bint misses_tool(self)
    cdef void _set_bounds(self)
    cdef void _hold(self, Py_ssize_t i)
    cdef void seed(self, double* pose)
    @cython.locals(change=double)
    cdef double largest_change(self)
    cdef void _lean(self)
    @cython.locals(found=bint, has_stage=bint, may_leap=bint)
    cdef int _try_stages(self) except -1
    @cython.locals(solver=Solver, attempt=Attempt, found=int)
    cdef int _try_travels(self, int wanted) except -1
    @cython.locals(solver=Solver, attempt=Attempt)
    cdef int _scan(self) except -1
    @cython.locals(solver=Solver, attempt=Attempt)
    cdef int _try_nearest(self, int wanted) except -1
    @cython.locals(solver=Solver, attempt=Attempt, found=int)
    cdef int _try_sides(self, int wanted, vec3 point) except -1
    cdef int _try_branches(self, Attempt attempt, int branches, int wanted) except -1
    cdef int _try_seed(self, double* seed, int wanted) except -1
    cdef bint _needs_roll(self)
    cdef int _try_rolls(self) except -1
    cdef int _try_rolling(self, double* seed) except -1
    cdef void _consider(self, bint is_staged)
    cdef bint _unwinds(self, double* pose)
    cdef bint _stays_in_place(self)
    cdef double remoteness(self, double* pose)
    cdef void keep(self)
