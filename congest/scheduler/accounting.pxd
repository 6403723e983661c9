cimport cython
from congest.actors.traffic cimport Load

cdef class Tally:
    cdef public object phase
    cdef object _accounts, _account, _stages
    cdef long long _max_message_bits

    @cython.locals(load=Load, largest=cython.longlong, messages=cython.longlong, bits=cython.longlong)
    cpdef book(self, loads, rounds)
