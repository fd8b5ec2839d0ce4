cimport cython

@cython.final
cdef class Floats:
    cdef double* data
    cdef readonly Py_ssize_t size
    cdef object owner
    cdef double small[32]

@cython.final
cdef class Ints:
    cdef Py_ssize_t* data
    cdef readonly Py_ssize_t size
    cdef object owner

@cython.final
cdef class Bytes:
    cdef unsigned char* data
    cdef readonly Py_ssize_t size
    cdef object owner

cpdef Floats floats(Py_ssize_t size)
cpdef Ints ints(Py_ssize_t size)
cpdef Floats floats_of(values)
cpdef Ints ints_of(values)
cpdef Floats floats_in(array)
cpdef Ints ints_in(array)
cpdef Bytes bytes_in(array)
cdef Py_ssize_t read_floats(values, double* out, Py_ssize_t room)
cdef new_array(double* data, Py_ssize_t start, Py_ssize_t size)
cdef new_record(kind, tuple fields)
cdef int let_others_run() except -1
