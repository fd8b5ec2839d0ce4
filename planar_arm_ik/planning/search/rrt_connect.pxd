cimport cython
from planar_arm_ik.collision.motion_proof cimport Checker
from planar_arm_ik.kernel cimport libm as math
from planar_arm_ik.kernel.memory cimport Floats
from planar_arm_ik.planning.search.sampling cimport Goals, Space

cdef double _SHORT_OF

@cython.final
@cython.no_gc
cdef class Node:
    cdef Floats pose
    cdef Node parent

@cython.final
cdef class Trees:
    cdef readonly list outward, inward
    cdef list _roots
    cdef Checker _checker
    cdef Space _space
    cdef Goals _goals
    cdef list add_goal(self, Floats seed, Py_ssize_t first)
    cpdef list grow(self, Py_ssize_t rounds)
    @cython.locals(like=Node)
    cdef Floats _sample(self, list tree, Py_ssize_t first)
    cdef list _branch(self, list tree, list other)
    @cython.locals(node=Node, best=Node, least=double)
    cdef Node _nearest(self, list tree, Floats pose)
    cdef bint _extend(self, list tree, Floats target) except -1
    cdef list connect(self, Node node, list tree)

cdef list _to_root(Node node)
