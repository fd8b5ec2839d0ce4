cimport cython
from planar_arm_ik.collision.gaps cimport Gaps
from planar_arm_ik.collision.solid.gjk cimport Tree, index
from planar_arm_ik.collision.solid.proximity cimport Proximity
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.kinematics.forward cimport KinematicChain

cdef double TOLERANCE, OVERLAP

@cython.final
cdef class Side:
    cdef Tree tree
    cdef readonly index row, number
    cdef str words

cdef class SolidGaps(Gaps):
    cdef KinematicChain chain
    cdef tuple ones, others
    cdef Floats levers, frames
    cdef Ints is_open
    cdef double floor
    cdef Proximity query
    @cython.locals(i=index)
    cdef void place(self, double* pose)
    cdef double gap(self, Py_ssize_t i, double enough)
    @cython.locals(one=Side, other=Side, has_meshes=bint)
    cdef double distance(self, Py_ssize_t i, double enough)
    @cython.locals(i=index, joint=index, joints=index, total=double)
    cdef void travel(self, double* step, double* out, Py_ssize_t first)
    @cython.locals(one=Side, other=Side)
    cdef tuple _names(self, index i)
    @cython.locals(values=Floats, pose=Floats, axis=index, row=index, joint=index, widest=double)
    cpdef double widest(self, index i, poses, double too_little, double enough, shift) except? -1
    @cython.locals(one=Side, other=Side, query=Proximity, a=index, b=index, column=index, gap=double)
    cdef double _measure(self, index i, double enough, bint sees_inside)
    cdef index _start(self, index row)
    @cython.locals(axis=index, x=double, y=double, z=double)
    cdef void _in_frame(self, index a, index b, index column, double* out, index at)
