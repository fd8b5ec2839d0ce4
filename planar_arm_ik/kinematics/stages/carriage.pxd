cimport cython
from planar_arm_ik.kernel cimport libm as math, scalars
from planar_arm_ik.kernel.scalars cimport vec2
from planar_arm_ik.kinematics cimport quaternions
from planar_arm_ik.kinematics.quaternions cimport vec3
from planar_arm_ik.kinematics.stages.aiming cimport PoseAiming
from planar_arm_ik.kinematics.stages.attempt cimport Attempt
from planar_arm_ik.kinematics.stages.mounts cimport Mount
from planar_arm_ik.kinematics.stages.solver cimport Solver

cdef double _COARSE, _FINE, _SLIGHT, _MET
cdef int _ROLLS

cdef class CarriedSolver(Solver):
    cdef Solver _arm
    cdef vec3 _centre
    cdef double _low, _high, _lead
    cdef bint _is_lift

    cdef void start_from(self, Attempt attempt, double* pose)
    cpdef int solve_attempt(self, Attempt attempt, bint clamp) except -1
    cpdef int solve_exactly(self, Attempt attempt) except -1
    cdef int _solve_or_approach(self, Attempt attempt) except -1
    @cython.locals(search=_Search, side=double, is_near=bint)
    cdef int _seek(self, Attempt attempt, bint keeps_turn) except -1
    cdef int solve_side(self, Attempt attempt, double side) except -1
    cdef vec3 nearest_point(self, Attempt attempt) except *
    cpdef tuple sides(self, Attempt attempt)
    @cython.locals(seen=vec3)
    cpdef double preferred(self, vec3 point)

cdef class YawingSolver(CarriedSolver):
    cdef PoseAiming _aiming

    @cython.locals(normal=vec3, x=double, z=double, leans=bint, found=int, tried=int)
    cpdef int solve_exactly(self, Attempt attempt) except -1
    @cython.locals(is_on_rail=bint)
    cdef int _solve_across(self, Attempt attempt, vec3 anchor, vec3 normal, bint may_reverse) except -1

cdef bint _is_in_plane(Mount mount)

@cython.final
cdef class _Search:
    cdef Solver _arm
    cdef Attempt _attempt
    cdef tuple _side
    cdef double _reach, _gap
    cdef bint _keeps_turn, _is_in_plane
    cdef double travel, distance

    @cython.locals(start=vec2, end=vec2)
    cdef int run(self, double preferred, double low, double high) except -1
    @cython.locals(x=double, y=double, gap=double)
    cdef double _tried(self, double travel) except? -1
    @cython.locals(middle=vec2, is_best=bint)
    cdef bint _narrow(self, vec2 near, vec2 far) except -1
    cdef int _polish(self, double travel, double low, double high) except -1
