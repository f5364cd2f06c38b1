/* The boundary with Python. No kernel runs until the type, layout and shape of every array, and every index, is
   checked; then it runs without the GIL. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "kernels.h"

static const Kernels *available[MOST_VARIANTS];
static int variants;

/* The buffers that one call holds. After a failure the functions below do nothing, so a call checks only once. */
typedef struct {
    Py_buffer views[16];
    int held, failed;
} Call;

static void refuse(Call *call, const char *name, const char *fault) {
    if (!call->failed) PyErr_Format(PyExc_ValueError, "%s %s", name, fault);
    call->failed = 1;
}

typedef enum { READ, WRITE, INDEX } Use;
#define ANY (-1)

/* Each size is checked against the array's, or set from it if it is ANY. */
static void *take(Call *call, PyObject *object, const char *name, Use use, int dimensions, count *const *sizes) {
    if (call->failed) return NULL;
    Py_buffer *view = call->views + call->held;
    if (PyObject_GetBuffer(object, view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | (use == WRITE ? PyBUF_WRITABLE : 0))) {
        PyErr_Clear();
        refuse(call, name, use == WRITE ? "must be a writable C-ordered array" : "must be a C-ordered array");
        return NULL;
    }
    call->held++;
    const char *format = view->format ? view->format : "B";
    int typed = use == INDEX ? !strcmp(format, "l") || !strcmp(format, "q") : !strcmp(format, "d");
    if (!typed || view->itemsize != 8 || (view->len && (uintptr_t)view->buf % sizeof(void *)))
        refuse(call, name, use == INDEX ? "must hold aligned int64" : "must hold aligned float64");
    if (view->ndim != dimensions) refuse(call, name, "has the wrong number of dimensions");
    for (int i = 0; i < dimensions && !call->failed; i++) {
        if (*sizes[i] == ANY) *sizes[i] = view->shape[i];
        if (*sizes[i] != view->shape[i]) refuse(call, name, "has a shape that does not fit the other arrays");
    }
    return call->failed ? NULL : view->buf;
}

#define SIZES(...) ((count *[]){__VA_ARGS__})
#define TAKE(call, object, name, use, ...) \
    take(call, object, name, use, (int)(sizeof SIZES(__VA_ARGS__) / sizeof(count *)), SIZES(__VA_ARGS__))

static const Kernels *take_kernels(Call *call, const char *name) {
    for (int i = 0; i < variants; i++)
        if (!strcmp(name, available[i]->name)) return available[i];
    refuse(call, name, "is not an instruction set of this processor");
    return NULL;
}

static int is_tuple(Call *call, PyObject *object, const char *name, Py_ssize_t size) {
    if (!PyTuple_Check(object) || PyTuple_GET_SIZE(object) != size) refuse(call, name, "is not the expected tuple");
    return !call->failed;
}

static Sea take_sea(Call *call, PyObject *amplitude, PyObject *climate) {
    Sea s = {.responses = ANY, .headings = ANY, .frequencies = ANY, .systems = ANY, .means = ANY, .shapes = ANY,
             .states = ANY};
    count orders = ORDERS;
    if (!is_tuple(call, climate, "climate", 6)) return s;
#define ITEM(i) PyTuple_GET_ITEM(climate, i)
    s.amplitude = TAKE(call, amplitude, "amplitude", READ, &s.responses, &s.headings, &s.frequencies);
    s.spreading = TAKE(call, ITEM(0), "spreading", READ, &s.systems, &s.headings, &s.means);
    s.weights = TAKE(call, ITEM(1), "weights", READ, &orders, &s.shapes, &s.systems, &s.frequencies);
    s.shape = TAKE(call, ITEM(2), "shape", INDEX, &s.states);
    s.scale = TAKE(call, ITEM(3), "scale", READ, &s.states);
    s.probability = TAKE(call, ITEM(4), "probability", READ, &s.states);
    s.rosette = TAKE(call, ITEM(5), "rosette", READ, &s.means);
#undef ITEM
    if (!s.headings || !s.frequencies || !s.systems || !s.means || !s.states) refuse(call, "climate", "is empty");
    if (s.means % WIDEST) refuse(call, "rosette", "is not padded to whole vectors");
    for (count i = 0; !call->failed && i < s.states; i++)
        if (s.shape[i] < 0 || s.shape[i] >= s.shapes) refuse(call, "shape", "points outside the weights");
    return s;
}

static Curve take_curve(Call *call, PyObject *table) {
    count rows = 3, lines = ANY;
    const double *at = TAKE(call, table, "curve", READ, &rows, &lines);
    if (!lines) refuse(call, "curve", "is empty");
    return call->failed ? (Curve){0} : (Curve){lines, at, at + lines, at + 2 * lines};
}

static Shares take_shares(Call *call, Sea *sea, PyObject *by_state, PyObject *by_mean) {
    Shares shares = {0};
    if (by_state == Py_None && by_mean == Py_None) return shares;
    shares.by_state = TAKE(call, by_state, "by_state", WRITE, &sea->responses, &sea->states);
    shares.by_mean = TAKE(call, by_mean, "by_mean", WRITE, &sea->responses, &sea->means);
    return shares;
}

/* Releases the buffers. Returns whether the call succeeded. */
static int finish(Call *call, Status status) {
    while (call->held) PyBuffer_Release(call->views + --call->held);
    if (status == BAD_AMPLITUDE) refuse(call, "amplitude", "must be finite, not negative and at most 1e60");
    if (status == BAD_SAMPLE) refuse(call, "signal", "must be finite and at most 1e60 in size");
    if (status == NO_MEMORY) PyErr_NoMemory();
    return !call->failed && !status;
}

#define RUN(call, statement)                  \
    if (!(call).failed) {                     \
        Py_BEGIN_ALLOW_THREADS statement;     \
        Py_END_ALLOW_THREADS                  \
    }

static PyObject *py_moments(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *name;
    PyObject *amplitude, *climate, *result;
    if (!PyArg_ParseTuple(args, "sOOO", &name, &amplitude, &climate, &result)) return NULL;
    Call call = {0};
    Status status = DONE;
    count orders = ORDERS;
    const Kernels *kernels = take_kernels(&call, name);
    Sea sea = take_sea(&call, amplitude, climate);
    double *out = TAKE(&call, result, "out", WRITE, &sea.responses, &orders, &sea.states, &sea.means);
    RUN(call, status = kernels->moments(&sea, out))
    return finish(&call, status) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *py_extremes(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *name;
    int peaks, relative;
    PyObject *amplitude, *climate, *target, *value, *rate, *by_state, *by_mean;
    if (!PyArg_ParseTuple(args, "sOOipOOOOO", &name, &amplitude, &climate, &peaks, &relative, &target, &value, &rate,
                          &by_state, &by_mean))
        return NULL;
    Call call = {0};
    Status status = DONE;
    const Kernels *kernels = take_kernels(&call, name);
    Sea sea = take_sea(&call, amplitude, climate);
    if (peaks < RAYLEIGH_CROSSINGS || peaks > WIDE_BAND) refuse(&call, "peaks", "is not a known distribution");
    Solve solve = {.peaks = (Peaks)peaks, .relative = relative};
    solve.target = TAKE(&call, target, "target", READ, &sea.responses);
    solve.value = TAKE(&call, value, "value", WRITE, &sea.responses);
    solve.rate = TAKE(&call, rate, "rate", WRITE, &sea.responses);
    Shares shares = take_shares(&call, &sea, by_state, by_mean);
    RUN(call, status = kernels->extremes(&sea, &solve, shares))
    return finish(&call, status) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *py_spectral_damage(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *name;
    PyObject *amplitude, *climate, *table, *factors, *result, *by_state, *by_mean;
    if (!PyArg_ParseTuple(args, "sOOOOOOO", &name, &amplitude, &climate, &table, &factors, &result, &by_state, &by_mean))
        return NULL;
    Call call = {0};
    Status status = DONE;
    const Kernels *kernels = take_kernels(&call, name);
    Sea sea = take_sea(&call, amplitude, climate);
    Curve curve = take_curve(&call, table);
    const double *factor = TAKE(&call, factors, "factor", READ, &sea.responses);
    double *out = TAKE(&call, result, "out", WRITE, &sea.responses);
    Shares shares = take_shares(&call, &sea, by_state, by_mean);
    RUN(call, status = kernels->spectral_damage(&sea, &curve, factor, out, shares))
    return finish(&call, status) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *py_weibull_damage(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *table, *scales, *shapes, *result;
    if (!PyArg_ParseTuple(args, "OOOO", &table, &scales, &shapes, &result)) return NULL;
    Call call = {0};
    count n = ANY;
    Curve curve = take_curve(&call, table);
    const double *scale = TAKE(&call, scales, "scale", READ, &n);
    const double *shape = TAKE(&call, shapes, "shape", READ, &n);
    double *out = TAKE(&call, result, "out", WRITE, &n);
    RUN(call, for (count i = 0; i < n; i++) out[i] = weibull_damage(&curve, scale[i], shape[i]))
    return finish(&call, DONE) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *py_miner(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *name;
    PyObject *table, *all_ranges, *all_cycles, *result;
    if (!PyArg_ParseTuple(args, "sOOOO", &name, &table, &all_ranges, &all_cycles, &result)) return NULL;
    Call call = {0};
    count rows = ANY, n = ANY;
    const Kernels *kernels = take_kernels(&call, name);
    Curve curve = take_curve(&call, table);
    const double *ranges = TAKE(&call, all_ranges, "ranges", READ, &rows, &n);
    const double *cycles = TAKE(&call, all_cycles, "cycles", READ, &rows, &n);
    double *out = TAKE(&call, result, "out", WRITE, &rows);
    RUN(call, for (count i = 0; i < rows; i++) out[i] = kernels->miner(&curve, ranges + i * n, cycles + i * n, n))
    return finish(&call, DONE) ? Py_NewRef(Py_None) : NULL;
}

static PyObject *py_rainflow(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *name;
    PyObject *samples, *table, *residue, *ranges;
    if (!PyArg_ParseTuple(args, "sOOOO", &name, &samples, &table, &residue, &ranges)) return NULL;
    Call call = {0};
    Status status = DONE;
    count n = ANY;
    const Kernels *kernels = take_kernels(&call, name);
    const double *signal = TAKE(&call, samples, "signal", READ, &n);
    count half = n / 2;
    Curve curve = table == Py_None ? (Curve){0} : take_curve(&call, table);
    Flow flow = {.curve = curve.lines ? &curve : NULL, .residue = TAKE(&call, residue, "residue", WRITE, &n)};
    if (ranges != Py_None) flow.ranges = TAKE(&call, ranges, "ranges", WRITE, &half);
    RUN(call, status = kernels->rainflow(signal, n, &flow))
    if (!finish(&call, status)) return NULL;
    return Py_BuildValue("nnd", (Py_ssize_t)flow.left, (Py_ssize_t)flow.cycles, flow.damage);
}

static PyObject *py_instruction_sets(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(args)) {
    const char *name[MOST_VARIANTS] = {0};
    for (int i = 0; i < variants; i++) name[i] = available[i]->name;
    return Py_BuildValue(variants == 1 ? "(s)" : variants == 2 ? "(ss)" : "(sss)", name[0], name[1], name[2]);
}

static PyMethodDef methods[] = {
    {"moments", py_moments, METH_VARARGS, NULL},
    {"extremes", py_extremes, METH_VARARGS, NULL},
    {"spectral_damage", py_spectral_damage, METH_VARARGS, NULL},
    {"weibull_damage", py_weibull_damage, METH_VARARGS, NULL},
    {"miner", py_miner, METH_VARARGS, NULL},
    {"rainflow", py_rainflow, METH_VARARGS, NULL},
    {"instruction_sets", py_instruction_sets, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_kernels", .m_size = -1, .m_methods = methods};

PyMODINIT_FUNC PyInit__kernels(void) {
    variants = usable_kernels(available);
    PyObject *module = PyModule_Create(&definition);
    if (module && PyModule_AddIntConstant(module, "WIDEST", WIDEST)) Py_CLEAR(module);
    return module;
}
