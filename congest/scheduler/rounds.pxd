from congest.actors.links cimport Links
from congest.actors.port cimport Port
from congest.actors.traffic cimport RoundReport
from congest.scheduler.accounting cimport Tally

cdef class Rounds:
    cdef public dict running, outputs
    cdef public list observers
    cdef public Tally tally
    cdef public object receive
    cdef public bint is_starting
    cdef dict _failures
    cdef object _entries, _max_rounds
    cdef Links _links
    cdef RoundReport _report
    cdef object _environment, _arguments, _group, _faults, _lockstep, _last_quiet, _fruitless_quiets, _active

    cpdef finish(self, Port port, output)
    cpdef advance(self)
