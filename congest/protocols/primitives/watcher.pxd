cimport cython

cdef class Place:
    cdef public object root, parent, depth, height, size, id_bits, digest
    cdef public dict children
    cdef public bint is_complete
    cdef object _id, _reported

cdef class Watcher:
    cdef public Place place
    cdef public object verdict
    cdef object _node, _flood, _backlog, _patience, _start
    cdef long long _grain, _busy, _told
    cdef bint _has_strangers

    @cython.locals(now=cython.longlong, busy=cython.longlong)
    cpdef speak(self, said)

    cpdef hear(self, inbox)

    cdef _hear_of_tree(self, sender, message)
