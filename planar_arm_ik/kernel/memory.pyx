"""``memory.py`` with C's pointers. That file says what each function is for."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_SET_ITEM
from cpython.type cimport PyType_GenericAlloc
from cpython.version cimport PY_VERSION_HEX
from libc.string cimport memcpy

import numpy as np

# Declared here, since NumPy 2's own declarations refuse the Cython of Humble.
cdef extern from "numpy/arrayobject.h":
    ctypedef struct PyArrayObject
    ctypedef Py_ssize_t npy_intp
    int NPY_DOUBLE
    int _import_array() except -1
    bint PyArray_CheckExact(object)
    bint PyArray_ISBEHAVED_RO(PyArrayObject*)
    int PyArray_NDIM(PyArrayObject*)
    int PyArray_TYPE(PyArrayObject*)
    npy_intp PyArray_DIM(PyArrayObject*, int)
    void* PyArray_DATA(PyArrayObject*)
    void* PyArray_GETPTR1(PyArrayObject*, npy_intp)
    object PyArray_SimpleNew(int, npy_intp*, int)

_import_array()

Doubles = list


@cython.final
@cython.freelist(16)
@cython.no_gc
cdef class Floats:
    def __reduce__(self):
        return floats_of, (new_array(self.data, 0, self.size),)


@cython.final
@cython.no_gc
cdef class Ints:
    def __reduce__(self):
        return ints_of, (self.owner,)


@cython.final
@cython.no_gc
cdef class Bytes:
    pass


cpdef Floats floats(Py_ssize_t size):
    if not 0 <= size <= 32:
        return floats_in(np.zeros(size))
    cdef Floats made = Floats.__new__(Floats)
    made.data, made.size = made.small, size  # a new object is all zeros
    return made


cpdef Ints ints(Py_ssize_t size):
    return ints_in(np.zeros(size, np.intp))


cpdef Floats floats_of(values):
    return floats_in(np.array(values, np.float64, order='C'))


cpdef Ints ints_of(values):
    return ints_in(np.array(values, np.intp, order='C'))


cpdef Floats floats_in(array):
    cdef Floats made = Floats.__new__(Floats)
    made.data, made.size, made.owner = <double*>_flat(array, np.float64), array.size, array
    return made


cpdef Ints ints_in(array):
    cdef Ints made = Ints.__new__(Ints)
    made.data, made.size, made.owner = <Py_ssize_t*>_flat(array, np.intp), array.size, array
    return made


cpdef Bytes bytes_in(array):
    cdef Bytes made = Bytes.__new__(Bytes)
    array = array.view(np.uint8)
    made.data, made.size, made.owner = <unsigned char*>_flat(array, np.uint8), array.size, array
    return made


cdef Py_ssize_t read_floats(values, double* out, Py_ssize_t room):
    cdef Py_ssize_t i, count = 0
    cdef PyArrayObject* array = <PyArrayObject*>values
    if PyArray_CheckExact(values):
        if PyArray_NDIM(array) != 1 or PyArray_TYPE(array) != NPY_DOUBLE:
            return -1
        count = PyArray_DIM(array, 0)
        if count > room or not PyArray_ISBEHAVED_RO(array):
            return -1
        for i in range(count):
            out[i] = (<double*>PyArray_GETPTR1(array, i))[0]
        return count
    if (type(values) is not list and type(values) is not tuple) or len(values) > room:
        return -1
    for value in values:
        if not isinstance(value, float) and not (type(value) is int and abs(value) < 2.0**53):
            return -1
        out[count] = value
        count += 1
    return count


cdef new_array(double* data, Py_ssize_t start, Py_ssize_t size):
    cdef npy_intp length = size
    array = PyArray_SimpleNew(1, &length, NPY_DOUBLE)
    memcpy(PyArray_DATA(<PyArrayObject*>array), data + start, size * sizeof(double))
    return array


cdef new_record(kind, tuple fields):
    cdef Py_ssize_t i
    if PY_VERSION_HEX >= 0x030E0000:  # from then on a tuple also holds its hash
        return tuple.__new__(kind, fields)
    record = PyType_GenericAlloc(kind, len(fields))
    for i in range(len(fields)):
        field = fields[i]
        Py_INCREF(field)
        PyTuple_SET_ITEM(record, i, field)
    return record


cdef int let_others_run() except -1:
    with nogil:
        pass
    return PyErr_CheckSignals()


cdef void* _flat(array, kind) except NULL:
    if not isinstance(array, np.ndarray) or array.dtype != kind or not array.flags.c_contiguous:
        raise TypeError(f'expected a C-contiguous array of {kind.__name__}')
    return PyArray_DATA(<PyArrayObject*>array)
