cimport cython
from planar_arm_ik.collision.motion_proof cimport Checker
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Floats
from planar_arm_ik.planning.search.sampling cimport Space

cpdef rounded(Checker checker, Space space, list way)
cdef double _length(Floats start, Floats end)
cdef _line(Floats start, Floats end)
cdef _parabola(Floats start, Floats corner, Floats end)
@cython.locals(count=Py_ssize_t, at=Py_ssize_t, row=Py_ssize_t, j=Py_ssize_t, share=double, square=double)
cdef _curve(Floats start, Floats corner, Floats end, Py_ssize_t parts, Py_ssize_t with_ends)
@cython.locals(row=Py_ssize_t, j=Py_ssize_t, lead=double)
cdef bint _fits(Checker checker, Space space, Floats poses, Floats tangents) except -1
