cimport cython

cdef class Load:
    cdef public object sender, phase
    cdef public long long count, bits

cdef class Transmission(Load):
    cdef public tuple receivers
    cdef public object message
    cdef public bint is_broadcast

cdef class RoundReport:
    cdef public object next_round, loads
    cdef public bint has_entries

@cython.locals(load=Load, total=Load, by_bits=dict)
cpdef list condensed(loads)
