cimport cython

cdef object bit_length

@cython.locals(total=cython.longlong, bits=cython.longlong)
cpdef long long count_digits(message, int depth=*) except -1
