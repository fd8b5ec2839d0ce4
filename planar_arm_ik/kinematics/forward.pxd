cimport cython
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.kinematics cimport quaternions
from planar_arm_ik.kinematics.quaternions cimport quat, vec3

@cython.final
cdef class KinematicChain:
    cdef readonly tuple rows
    cdef readonly Py_ssize_t size, joint_count, tip
    cdef readonly Ints parents, drivers, slides
    cdef readonly Floats multipliers, offsets, axes
    cdef Floats _terms, _rotations

    cdef double value(self, Py_ssize_t row, double* pose)
    cdef vec3 axis(self, Py_ssize_t row)
    @cython.locals(row=Py_ssize_t, at=Py_ssize_t, parent=Py_ssize_t, i=Py_ssize_t, k=Py_ssize_t)
    cdef void place(self, double* pose, double* frames)
    @cython.locals(row=Py_ssize_t, at=Py_ssize_t, tip=Py_ssize_t, column=Py_ssize_t, i=Py_ssize_t)
    cdef void fill_jacobian(self, double* frames, double* out)
    @cython.locals(row=Py_ssize_t, x=double, y=double, z=double)
    cdef vec3 tip_point(self, double* pose)
    @cython.locals(row=Py_ssize_t, at=Py_ssize_t, rotation=quat, turn=quat, fixed=cython.p_double)
    cdef quat tip_rotation(self, double* pose)
    @cython.locals(work=Floats)
    cpdef forward(self, values)
    @cython.locals(poses=Floats, out=Floats, pose=Floats, frames=Floats, one=Floats,
                   i=Py_ssize_t, k=Py_ssize_t, count=Py_ssize_t, width=Py_ssize_t)
    cdef _for_each(self, values, int quantity, tuple shape)
    cdef (double, double) _weights(self, Py_ssize_t row, double* pose)
    cdef double _entry(self, Py_ssize_t at, double first, double second)
    cdef double _carried(self, Py_ssize_t at, vec3 point, double first, double second)

cdef int _POINT, _ROTATION, _FRAMES, _ORIGINS, _JACOBIAN
