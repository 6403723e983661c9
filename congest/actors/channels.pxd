cimport cython
from congest.actors.traffic cimport Transmission

cdef class Link:
    cdef public object sender_end, receiver_end

cdef class Channels:
    cdef public dict links
    cdef object _senders, _last_senders

    @cython.locals(link=Link)
    cpdef put(self, Transmission sent)
