/* wait.py without a generator for each wait, which neither Python nor Cython can express.
 *
 * It needs no state: a wait begins with the value None, and ends with an inbox, which never is None.
 */

#include <Python.h>

static PySendResult wait_am_send(PyObject *self, PyObject *inbox, PyObject **result) {
    *result = Py_NewRef(inbox == Py_None ? self : inbox);
    return inbox == Py_None ? PYGEN_NEXT : PYGEN_RETURN;
}

/* From Python 3.12 on, and under a debugger, the interpreter calls this method and not the slot above. */
static PyObject *wait_send(PyObject *self, PyObject *inbox) {
    if (inbox == Py_None) return Py_NewRef(self);
    PyErr_SetObject(PyExc_StopIteration, inbox);
    return NULL;
}

static PyMethodDef methods[] = {{"send", wait_send, METH_O, NULL}, {NULL}};
static PyAsyncMethods as_async = {.am_send = wait_am_send};
static PyTypeObject Wait = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "congest.actors.wait._Wait",
    .tp_basicsize = sizeof(PyObject),
    .tp_as_async = &as_async,
    .tp_methods = methods,
};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "congest.actors.wait", NULL, -1};

PyMODINIT_FUNC PyInit_wait(void) {
    Wait.tp_as_async->am_await = Wait.tp_iter = Wait.tp_iternext = PyObject_SelfIter;
    if (PyType_Ready(&Wait) < 0) return NULL;
    PyObject *module = PyModule_Create(&definition), *wait = PyObject_New(PyObject, &Wait);
    if (!module || !wait || PyModule_AddObjectRef(module, "WAIT", wait) < 0
        || PyModule_AddObjectRef(module, "LEAN_WAIT", wait) < 0) {
        Py_CLEAR(module);
    }
    Py_XDECREF(wait);
    return module;
}
