cimport cython
from planar_arm_ik.collision.gaps cimport Gaps
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats

cdef int FREE, ORIENTATION, ACCELERATION, SPEED, REACH, LIMIT, COLLISION, _MOST_LOOKS
cdef double ON_LIMIT, _STANDOFF, _GLANCING

cdef double braking_share(double time, double braking, double dt)

@cython.final
cdef class SceneGuard:
    cdef Gaps gaps
    cdef Floats standoffs, floors, starts, travels, sample
    cdef readonly Py_ssize_t narrowest
    cdef bint is_inside

    cdef double free_share(self, double* pose, double* line)
    cdef double _advance(self, Py_ssize_t i, double* pose, double* line, double end)

@cython.final
cdef class JointFollower:
    cdef Py_ssize_t count
    cdef Floats lower, upper, speed, acceleration, low, high, position, velocity, wanted, line
    cdef public SceneGuard guard
    cdef int status
    cdef readonly Py_ssize_t joint

    @cython.locals(rate=double)
    cpdef jog(self, velocities, double dt)
    cpdef tuple state(self)
    cdef void note(self, int status, Py_ssize_t joint)
    @cython.locals(time=double)
    cdef double braking_time(self, double* velocity)
    @cython.locals(fastest=Py_ssize_t)
    cdef double limit_speed(self)
    cdef void scale(self, double share)
    cdef void advance(self, double dt, bint keeps_direction)
    cdef void want_to_brake(self, double dt)
    cdef void take_step(self, double dt)
    cdef double room(self, Py_ssize_t i, double direction)
    cdef void _narrow_bounds(self)
    cdef double _hardest_change(self, double dt)
    cdef void _accelerate_towards(self, double dt)
    @cython.locals(least=double, most=double)
    cdef bint _accelerate_along(self, double dt)
    cdef double _safe_share(self, double dt)
