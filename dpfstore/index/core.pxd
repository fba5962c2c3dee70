cimport cython

from dpfstore.index.walks cimport Walks


@cython.final
cdef class Index:
    cdef public object key_type
    cdef readonly Walks walks
    cdef readonly dict slots
    cdef readonly list keys, free_slots
    cdef readonly set alias_slots
    cdef int leaf_hint, leaf_cursor

    cdef int find(self, key) except -1
    cdef int slot(self, key) except -1
    cpdef row(self, key)
    cdef int claim(self, key) except -1
    cdef int put(self, int x, int target, bint live, bint bulk) except -1
    @cython.locals(x=int)
    cdef int release(self, key) except -1
