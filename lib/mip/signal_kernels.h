/* The kernels behind signal.h. Each takes SignalSettings. */
#ifndef BURNISH_MIP_SIGNAL_KERNELS_H
#define BURNISH_MIP_SIGNAL_KERNELS_H

#include "mip/signal.h"

DECLARE_KERNEL(RowKernel, finish_data);
DECLARE_KERNEL(RowKernel, finish_color);
DECLARE_KERNEL(RowKernel, weigh_color);
DECLARE_KERNEL(RowKernel, finish_weighted_color);
DECLARE_KERNEL(RowKernel, finish_lobes);

#endif
