/* The kernels are written once, on vectors of LANES numbers, and compiled once for each instruction set. */
#include "vector.h"

#include "moments.h"

#include "damage.h"
#include "extremes.h"
#include "rainflow.h"

#define KERNELS(name) {name, moments, extremes, spectral_damage, miner, rainflow}
