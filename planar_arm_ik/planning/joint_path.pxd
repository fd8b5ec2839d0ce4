cimport cython
from planar_arm_ik.kernel cimport libm as math, memory
from planar_arm_ik.kernel.memory cimport Bytes, Floats

cdef class JointPath:
    cdef readonly object poses, tangents, stops
    cdef readonly Py_ssize_t count, size
    cdef Floats steps, chords, first, last
    @cython.locals(at=Py_ssize_t, i=Py_ssize_t, n=Py_ssize_t, intervals=Py_ssize_t, square=double)
    cdef _measure(self, Floats poses, Floats tangents)
    @cython.locals(at=Py_ssize_t, n=Py_ssize_t)
    cpdef outside(self, lower, upper)

@cython.locals(n=Py_ssize_t, parts=Py_ssize_t, i=Py_ssize_t, j=Py_ssize_t, square=double)
cdef JointPath _line(Floats start, Floats end)
cdef _rows(Floats values, Py_ssize_t width)
@cython.locals(at=Py_ssize_t, i=Py_ssize_t, n=Py_ssize_t, turn=double, square=double, stops=bint)
cdef _tangents(JointPath path, corners)
cdef double _turning_value(double start, double end, double slope)
