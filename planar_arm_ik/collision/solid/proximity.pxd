cimport cython
from planar_arm_ik.collision.solid cimport gjk
from planar_arm_ik.collision.solid.gjk cimport Gjk, Tree, index
from planar_arm_ik.kernel cimport libm as math

cdef double EXACT, ROUGH, APART

@cython.final
cdef class Proximity(Gjk):
    cdef double _share, _most, _margin, _wanted, _least, _upper, too_little
    cdef index _part, nearest_part
    cdef bint _sees_inside, _may_meet
    cdef void allow(self, double share, double most, double margin)
    @cython.locals(x=double, y=double, z=double)
    cdef double between(self, double enough, bint sees_inside, bint may_meet)
    cdef double lowest(self, double x, double y, double z, double level, double enough)
    cdef void _begin(self, double enough)
    @cython.locals(first_a=index, first_b=index, second_a=index, second_b=index,
                   first=double, second=double)
    cdef void _visit(self, index a, index b, double bound)
    cdef bint _collide(self, index a, index b)
    @cython.locals(side=index, next_a=index, next_b=index, splits_first=bint)
    cdef bint _meet(self, index a, index b)
    cdef bint _splits_first(self, index a, index b)
    @cython.locals(x=double, y=double, z=double, bound=double, upper=double, are_leaves=bint)
    cdef double _bound(self, index a, index b)
    cdef void _found(self, double upper)
    cdef void _settle(self, double bound)
    @cython.locals(first=index, last=index, seed=index, x=double, y=double, z=double)
    cdef bint _is_one_inside_the_other(self, index a, index b)
    @cython.locals(tree=Tree, first=index, second=index, lower=double, higher=double)
    cdef void _sink(self, index node, double height, double level)
    cdef double _height(self, index node, double level)
