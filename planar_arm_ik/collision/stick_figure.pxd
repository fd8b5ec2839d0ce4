cimport cython
from planar_arm_ik.collision.gaps cimport Gaps
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.kinematics.forward cimport KinematicChain

@cython.final
cdef class Segment:
    cdef double x0, y0, x1, y1, dx, dy, length, left, right, bottom, top
    cdef Segment set(self, double x0, double y0, double x1, double y1)
    cdef double side(self, double x, double y)
    cdef double squared(self, double x, double y)
    cdef bint is_near(self, Segment other, double distance)
    cdef bint crosses(self, Segment other, double noise)

@cython.final
cdef class Outline:
    cdef object shape
    cdef double radius
    cdef list edges
    cdef Segment box
    @cython.locals(edge=Segment, inside=bint)
    cdef bint encloses(self, double x, double y)

cdef class StickFigure(Gaps):
    cdef object _body
    cdef double _radius, _tolerance
    cdef list _outlines, _links
    cdef Outline _nearest
    cdef Py_ssize_t _to_shapes
    cdef Ints _pairs, _terms
    cdef Floats _lengths, _at_zero, _rates, _directions
    @cython.locals(link=Segment, x=double, y=double)
    cdef void place(self, double* pose)
    @cython.locals(at=Py_ssize_t, one=Segment, other=Segment)
    cdef double gap(self, Py_ssize_t i, double enough)
    cdef double distance(self, Py_ssize_t i, double enough)
    @cython.locals(total=double, inner=Py_ssize_t, reached=Py_ssize_t, k=Py_ssize_t, pair=Py_ssize_t)
    cdef void travel(self, double* step, double* out, Py_ssize_t first)
    @cython.locals(link=Segment)
    cpdef double tip_room(self, bint with_link)
    @cython.locals(direction=double, term=Py_ssize_t)
    cdef void _turn(self, double* pose, double offsets)
    @cython.locals(outline=Outline, edge=Segment)
    cdef double _to_outlines(self, Segment link, double enough, bint swings)
    @cython.locals(outline=Outline, depth=double)
    cdef double _with_depth(self, Segment link, double enough)
    cdef double _to_edge(self, Segment link, Segment edge, double radius, bint swings)

cdef class Floor(Gaps):
    cdef object _body
    cdef KinematicChain _chain
    cdef double _level
    cdef Ints _ends
    cdef Floats _frames, _levers
    cdef void place(self, double* pose)
    cdef double gap(self, Py_ssize_t i, double enough)
    @cython.locals(i=Py_ssize_t, j=Py_ssize_t)
    cdef void travel(self, double* step, double* out, Py_ssize_t first)
    cpdef double tip_room(self, bint with_link)
