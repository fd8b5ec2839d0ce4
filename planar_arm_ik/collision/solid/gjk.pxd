cimport cython
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats, Ints
from planar_arm_ik.kernel.scalars cimport vec2
from planar_arm_ik.kinematics.quaternions cimport vec3

ctypedef Py_ssize_t index
ctypedef (Py_ssize_t, Py_ssize_t) span

cdef index CYLINDER, HULL, GROUP, RUN, RUN_BITS, MOST_STEPS
cdef index KIND, FIRST, COUNT, LEFT, PART, FIRST_SEED, SEEDS, NODE
cdef index AXES, HALF, RADIUS, PAD, VOLUME

@cython.final
cdef class Tree:
    cdef Floats volumes, points
    cdef Ints nodes
    cdef readonly tuple names
    cdef bint may_be_open, has_meshes
    cdef bint is_leaf(self, index node)
    cdef bint is_group(self, index node)
    cdef bint has_true_corners(self, index node)
    cdef index part(self, index node)
    @cython.locals(count=index, half=index)
    cdef index child(self, index node, index side)
    cdef double size(self, index node)
    cdef double pad(self, index node)
    @cython.locals(at=index)
    cdef vec3 centre(self, index node)
    @cython.locals(first=index)
    cdef span seeds(self, index root)
    cdef vec3 point(self, index i)
    @cython.locals(at=index, kind=index, a=double, b=double, c=double, scale=double)
    cdef vec3 support(self, index node, double x, double y, double z)
    @cython.locals(i=index, best=index, furthest=double)
    cdef vec3 _furthest(self, index first, index count, double x, double y, double z)
    @cython.locals(escapes=index, ray=index)
    cdef bint encloses(self, index root, double x, double y, double z)
    @cython.locals(at=index, near=double, far=double)
    cdef bint _meets_box(self, index node, double x, double y, double z, double a, double b, double c)
    @cython.locals(exits=index)
    cdef index _exits(self, index node, double x, double y, double z, double a, double b, double c)
    @cython.locals(px=double, py=double, pz=double, qx=double, qy=double, qz=double, rx=double, ry=double, rz=double)
    cdef index _crossing(self, index i, double x, double y, double z, double a, double b, double c)

cdef class Gjk:
    cdef Tree one, other
    cdef Floats frame, _weights, _simplex, _on_one
    cdef double x, y, z, _square
    cdef index _count
    @cython.locals(x=double, y=double, z=double, bound=double, square=double, _=index)
    cdef double lower_bound(self, index a, index b, double enough, double precision)
    @cython.locals(i=index, heaviest=index, x=double, y=double, z=double, of_a=double, of_b=double)
    cdef double upper_bound(self, index a, index b)
    @cython.locals(i=index, j=index, count=index, s=double, t=double, is_inside=bint)
    cdef bint _take(self, double x, double y, double z)
    cdef void _offer(self, double x, double y, double z, index i, double s, index j, double t)

cdef vec3 turned(double* axes, index at, double x, double y, double z)
cdef vec3 turned_back(double* axes, index at, double x, double y, double z)
cdef vec3 placed(double* frame, index at, double x, double y, double z)
cdef index _run_count(index run)
cdef void _put(double* points, index i, double x, double y, double z)
cdef double _triple(double a, double b, double c, double d, double e, double f, double x, double y, double z)
cdef bint _surrounds_zero(double* w)
cdef vec2 _within(double start, double rate, double half, double near, double far)
