/* Shares a tolerance among a group's textures, and picks each one's option, for the fewest bytes.
 */
#ifndef BURNISH_SIZE_BUDGET_H
#define BURNISH_SIZE_BUDGET_H

#include "size/options.h"

typedef struct {
    const StorageOption *option;
    float lambda; /* for its top level */
} StorageChoice;

/* `options` and `choices` go by the texture's number. If no options fit within the squared error,
 * or that is zero, each texture gets its first. */
void budget_choose(const SizeSearch *search, const StorageOptions *options, double error2,
                   StorageChoice choices[MOST_TEXTURES]);

#endif
