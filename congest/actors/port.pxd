cdef class Port:
    cdef public object id, label, weights, audience, coroutine, phase, deadline
    cdef public object sent_in, sends_in, sent_to, failed_in
    cdef public bint is_waiting
