cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kinematics cimport quaternions
from planar_arm_ik.kinematics.pairs cimport base
from planar_arm_ik.kinematics.pairs.base cimport Pair
from planar_arm_ik.kinematics.quaternions cimport vec3
from planar_arm_ik.kinematics.stages cimport attempt as attempts
from planar_arm_ik.kinematics.stages.aiming cimport PointAiming, PoseAiming
from planar_arm_ik.kinematics.stages.attempt cimport Attempt
from planar_arm_ik.kinematics.stages.joint_values cimport JointValues
from planar_arm_ik.kinematics.stages.mounts cimport Mount

cdef double _FAR, _MEANT
cdef int _MAX_ROUNDS

cdef class Solver:
    cdef readonly Mount mount
    cdef readonly PointAiming aiming
    cdef readonly Pair pair
    cdef readonly JointValues values
    cdef readonly double tolerance
    cdef readonly int side_count

    cpdef Attempt attempt(self)
    @cython.locals(x=double, y=double, z=double)
    cpdef vec3 read_point(self, point) except *
    cdef void start_from(self, Attempt attempt, double* pose)
    cpdef int solve_attempt(self, Attempt attempt, bint clamp) except -1
    cpdef int solve_exactly(self, Attempt attempt) except -1
    cdef int solve_side(self, Attempt attempt, double side) except -1
    cdef vec3 nearest_point(self, Attempt attempt) except *
    cpdef tuple sides(self, Attempt attempt)
    cdef bint prefers_back(self, Attempt attempt)
    cpdef void aim(self, Attempt attempt, double side)
    cdef void locate(self, Attempt attempt)
    cdef int solve_sides(self, Attempt attempt) except -1
    cdef int finish(self, Attempt attempt, int branches) except -1
    @cython.locals(x=double, y=double, z=double, side=double, best_side=double, given=vec3, at=vec3,
                   best=vec3, point=vec3)
    cdef double approach(self, Attempt attempt, tuple sides) except? -2
    cdef Solver guide(self)
    cdef vec3 _lifted(self, Attempt attempt, vec3 at)
    cdef void _fill(self, Attempt attempt, double* angles, double* near, double* values)

cdef class PoseSolver(Solver):
    cdef PoseAiming _aiming

    cpdef tuple sides(self, Attempt attempt)
    cdef bint prefers_back(self, Attempt attempt)
    @cython.locals(is_met=bint, is_better=bint)
    cdef int solve_sides(self, Attempt attempt) except -1
    cdef double _begin(self, Attempt attempt, double side)
    cdef int _complete(self, Attempt attempt) except -1
    cdef bint _is_better(self, double missed, double other)

cdef class RollSolver(PoseSolver):
    cdef Solver _at_rest

    cdef int solve_side(self, Attempt attempt, double side) except -1
    cdef int solve_sides(self, Attempt attempt) except -1
    cdef Solver guide(self)
    cdef int _solve_branches(self, Attempt attempt, double side, bint chooses) except -1
    cdef int _converge(self, Attempt attempt, double side, int branch) except -1
