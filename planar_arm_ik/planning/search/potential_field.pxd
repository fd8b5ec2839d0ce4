cimport cython
from planar_arm_ik.collision.motion_proof cimport Checker
from planar_arm_ik.kernel cimport libm as math, memory, scalars
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.kinematics.forward cimport KinematicChain
from planar_arm_ik.planning cimport projection
from planar_arm_ik.planning.search.rrt_connect cimport Node, Trees
from planar_arm_ik.planning.search.sampling cimport Space

cdef double _TURN, _LIMIT_ZONE, _STRIDE, _ZONE, _WEIGHT, _NOISE, _STIFFNESS, _NUDGE

@cython.final
cdef class Field:
    cdef KinematicChain _chain
    cdef Checker _checker
    cdef Space _space
    cdef Trees _trees
    cdef Node _last
    cdef list _nodes
    cdef double _unit, _reach
    cdef Floats _goal, _box, _moves, _drift, _values, _rates, _system
    cdef Ints _narrow
    @cython.locals(x=double, y=double, z=double)
    cdef double _miss(self, Floats pose, Floats point)
    @cython.locals(idle=int, caution=double, least=double)
    cdef Node _lead(self, Node node, Floats point)
    @cython.locals(node=Node, other=Node)
    cpdef wander(self)
    @cython.locals(node=Node)
    cpdef list approach(self)
    @cython.locals(k=int, out=double, back=double)
    cdef Floats _waypoint(self)
    @cython.locals(k=Py_ssize_t, j=Py_ssize_t, column=Py_ssize_t, largest=double)
    cdef Floats _step(self, Floats pose, Floats point, double caution)
    @cython.locals(count=Py_ssize_t, k=Py_ssize_t, row=Py_ssize_t, x=double, y=double, z=double)
    cdef Py_ssize_t _linearise(self, Floats pose) except -1
    @cython.locals(j=Py_ssize_t)
    cdef void _move(self, Floats pose, Py_ssize_t k, double amount)
    cdef void _repel(self, Py_ssize_t at, double room, double zone)
    @cython.locals(k=Py_ssize_t, column=Py_ssize_t)
    cdef void _wish(self, Py_ssize_t at, double change, double weight)
