/* Runs the kernels without Python, for tests/emulated_kernels.py. All that passes is in 8-byte words. A call is the
   kernel, the variant, the numbers of arrays and of outputs, each array's length (-1 for none), then the arrays, of
   which the first holds sizes and the last are the outputs. The answer is the status and the outputs. */
#include <stdio.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#include "../../native/kernels.h"

enum { MOMENTS, EXTREMES, SPECTRAL_DAMAGE, WEIBULL, MINER, RAINFLOW };

static void *array[16];
static int64_t length[16];

static void receive(void *to, int64_t words) {
    if (fread(to, 8, (size_t)words, stdin) != (size_t)words) exit(0);
}

static Curve curve_in(int i) {
    const double *at = array[i];
    count lines = length[i] / 3;
    return at ? (Curve){lines, at, at + lines, at + 2 * lines} : (Curve){0};
}

static Status run(const Kernels *kernels, int64_t kernel) {
    const int64_t *n = array[0];
    if (kernel <= SPECTRAL_DAMAGE) {
        Sea sea = {n[0], n[1], n[2], n[3], n[4], n[5], n[6],
                   array[1], array[2], array[3], array[4], array[5], array[6], array[7]};
        if (kernel == MOMENTS) return kernels->moments(&sea, array[8]);
        Shares shares = {array[11], array[12]};
        if (kernel == EXTREMES)
            return kernels->extremes(&sea, &(Solve){(Peaks)n[7], (int)n[8], array[8], array[9], array[10]}, shares);
        Curve curve = curve_in(8);
        return kernels->spectral_damage(&sea, &curve, array[9], array[10], shares);
    }
    Curve curve = curve_in(1);
    if (kernel == RAINFLOW) {
        Flow flow = {.curve = array[1] ? &curve : NULL, .residue = array[3], .ranges = array[4]};
        Status status = kernels->rainflow(array[2], n[0], &flow);
        double *totals = array[5];
        totals[0] = (double)flow.left, totals[1] = (double)flow.cycles, totals[2] = flow.damage;
        return status;
    }
    double *a = array[2], *b = array[3], *out = array[4];
    for (count i = 0; i < n[0]; i++)
        out[i] = kernel == WEIBULL ? weibull_damage(&curve, a[i], b[i])
                                   : kernels->miner(&curve, a + i * n[1], b + i * n[1], n[1]);
    return DONE;
}

int main(void) {
#ifdef _WIN32
    _setmode(0, _O_BINARY), _setmode(1, _O_BINARY);
#endif
    const Kernels *variant[MOST_VARIANTS];
    for (int i = 0, n = usable_kernels(variant); i < n; i++) printf("%s%c", variant[i]->name, i + 1 < n ? ' ' : '\n');
    for (;;) {
        struct {
            int64_t kernel, variant, arrays, outputs;
        } call;
        fflush(stdout);
        receive(&call, 4), receive(length, call.arrays);
        for (int i = 0; i < call.arrays; i++) {
            array[i] = length[i] < 0 ? NULL : malloc(8 * (size_t)length[i] + 1);
            if (array[i]) receive(array[i], length[i]);
        }
        int64_t status = run(variant[call.variant], call.kernel);
        fwrite(&status, 8, 1, stdout);
        for (int i = 0; i < call.arrays; i++) {
            if (array[i] && i >= call.arrays - call.outputs) fwrite(array[i], 8, (size_t)length[i], stdout);
            free(array[i]);
        }
    }
}
