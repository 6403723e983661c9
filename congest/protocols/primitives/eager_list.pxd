cimport cython

cdef class EagerList:
    cdef public list unsent
    cdef dict _lengths, _distances, _via
    cdef object _max_distance, _list_size, _per_message, _farthest

    @cython.locals(index=Py_ssize_t)
    cpdef hear(self, dict heard)

    cdef bint _make_room(self, distance, source) except -1
