cimport cython
from planar_arm_ik.control.servo cimport follower
from planar_arm_ik.control.servo.follower cimport JointFollower
from planar_arm_ik.control.servo.goal_filter cimport GoalFilter
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kinematics cimport quaternions
from planar_arm_ik.kinematics.near cimport pose_errors, search
from planar_arm_ik.kinematics.near.pose_errors cimport PoseErrors
from planar_arm_ik.kinematics.near.search cimport NearSearch
from planar_arm_ik.kinematics.quaternions cimport vec3

cdef double _NEW_TARGET, _LONGEST_JOG
cdef tuple _STATUSES

@cython.final
cdef class TipControl:
    cdef NearSearch near
    cdef PoseErrors task
    cdef JointFollower joints
    cdef GoalFilter filter
    cdef Py_ssize_t count
    cdef vec3 target
    cdef bint is_streaming

    cpdef move(self, point, tool_angle, orientation, double dt)
    @cython.locals(angular=vec3, origin=vec3)
    cpdef jog(self, vec3 linear, turning, double dt)
    cpdef jog_joints(self, velocities, double dt)
    cpdef stop(self, double dt)
    cpdef reset(self, pose)
    cpdef last_step(self)
    @cython.locals(axis=vec3)
    cdef int _solve_ahead(self, vec3 linear, vec3 angular, double time) except -1
    cdef int _slow_for_the_edge(self, vec3 linear, vec3 angular, double share, double dt) except -1
    cdef void _note_misses(self)
    cdef bint _is_stopped(self, Py_ssize_t i, double* pose)
