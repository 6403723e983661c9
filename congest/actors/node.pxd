from congest.actors.clock cimport Clock
from congest.actors.digits cimport count_digits
from congest.actors.links cimport Links
from congest.actors.port cimport Port
from congest.actors.traffic cimport Transmission

cdef class Node:
    cdef public Port _port
    cdef public Links _links
    cdef public Clock _clock
    cdef public Transmission _broadcast
    cdef public object _environment, _input, _random

    cdef long long _checked_size(self, message) except -1

cdef object bit_length, _INTEGER
