cimport cython

cdef class Detector:
    cdef object _node, _max_distance, _list_size, _start, _end, _due
    cdef object _nearest, _usual_limit, _limit_from_nearest
    cdef dict _found, _links
    cdef list _held
    cdef Py_ssize_t _per_message

    @cython.locals(entries=tuple, index=Py_ssize_t)
    cpdef turn(self, inbox)

    cdef _announce(self, now)
