cimport cython
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.kinematics cimport quaternions
from planar_arm_ik.kinematics.forward cimport KinematicChain
from planar_arm_ik.kinematics.quaternions cimport quat, vec3

cdef int POINT, TURN, TRAVEL, NOTHING, ANGLE, ORIENTATION
cdef double MET

@cython.final
cdef class PoseErrors:
    cdef KinematicChain chain
    cdef Py_ssize_t count, follower, tool_row
    cdef int wanted
    cdef double scale, angle_at_zero, angle, cosine
    cdef vec3 point, tip
    cdef quat rotation
    cdef Ints moving
    cdef Floats angle_rates, start, pose, low, high, errors, residuals
    cdef Floats frames, twists, columns, follows
    cdef bint is_differentiated

    cdef void evaluate(self)
    cdef double tool_angle(self, double* pose)
    cdef bint is_fixed(self, Py_ssize_t i)
    cdef void linear_model(self, double point, double turn, double travel, double* matrix)
    cdef void add_curvature(self, double* wrench, double* matrix)
    cdef void fill_gradient(self, double* wrench, double travel, double* gradient)
    cdef void fold_follower(self, double* matrix, double* gradient)
    cdef quat _turn(self)
    cdef quat _follow(self, quat turn)
    cdef vec3 _axis(self, Py_ssize_t row)
    cdef void _differentiate(self)
    cdef void _find_follows(self)

cdef quat rotation_of(double* frames, Py_ssize_t at)
cdef double _dot(double* a, Py_ssize_t i, double* b, Py_ssize_t j)
cdef vec3 _cross(double* a, Py_ssize_t i, double* b, Py_ssize_t j)
