cimport cython

@cython.locals(node=Py_ssize_t, source=Py_ssize_t, via=Py_ssize_t, found=dict)
cpdef file_entries(list entries, ids, lists, list_size)
