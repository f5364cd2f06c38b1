/* The kernels compiled for NEON, which every 64-bit ARM has. */
#include "kernels.h"

#ifdef HAS_NEON
#include "lanes/neon.h"
#include "variant.h"

const Kernels neon_kernels = KERNELS("neon");
#endif
