/* The kernels behind signal.h. Each takes SignalSettings. */
#ifndef BURNISH_MIP_SIGNAL_KERNELS_H
#define BURNISH_MIP_SIGNAL_KERNELS_H

#include "mip/signal.h"

/* Clear texels weigh this little rather than nothing. Where all beneath a texel are clear it then
 * keeps their colour, and a GPU that filters across the cut-out's edge does not draw in black. */
#define CLEAR_WEIGHT 0x1p-16f

DECLARE_KERNEL(RowKernel, finish_data);
DECLARE_KERNEL(RowKernel, finish_color);
DECLARE_KERNEL(RowKernel, weigh_color);
DECLARE_KERNEL(RowKernel, finish_weighted_color);
DECLARE_KERNEL(RowKernel, finish_lobes);

#endif
