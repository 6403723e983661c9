from congest.actors.clock cimport Clock

cdef class Wait:
    pass

cdef class Links:
    cdef public object bandwidth, bits_of, transport, put
    cdef public bint counts_digits
    cdef public Clock clock
    cdef public list sent
