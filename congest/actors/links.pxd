from congest.actors.clock cimport Clock

cdef class Links:
    cdef public object bandwidth, bits_of, transport, put, wait
    cdef public bint counts_digits, saves_memory
    cdef public Clock clock
    cdef public list sent
