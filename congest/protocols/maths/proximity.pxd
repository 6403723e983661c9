cimport cython

@cython.locals(node=Py_ssize_t, source=Py_ssize_t, via=Py_ssize_t, found=dict, by_place=list)
cpdef file_entries(list entries, ids, lists, list_size)

cpdef move_bunches(lists, above, dict members)
