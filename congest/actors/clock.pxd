cimport cython
from congest.actors.port cimport Port

cdef class Clock:
    cdef public object round
    cdef public list due
    cdef dict alarms
    cdef list _alarm_rounds

    cpdef set_alarm(self, round, Port port)

    @cython.locals(sleepers=list, rounds=list)
    cpdef next_deadline(self)

    @cython.locals(port=Port)
    cpdef list move_to(self, round)
