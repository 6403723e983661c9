cimport cython
from congest.actors.traffic cimport Transmission

cdef class Slots:
    cdef public object inboxes, put
    cdef public list in_flight
    cdef dict _dropped

    @cython.locals(sent=Transmission, inbox=dict)
    cpdef list deliver(self, list due)
