cimport cython
from congest.actors.traffic cimport Transmission

cdef class Slots:
    cdef public object put
    cdef public list in_flight
    cdef list _inboxes
    cdef dict _dropped, _places

    @cython.locals(place=Py_ssize_t)
    cpdef receive(self, node)

    @cython.locals(sent=Transmission, inbox=dict, place=Py_ssize_t)
    cpdef list deliver(self, list due)
