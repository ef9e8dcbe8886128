#include "size/pacing.h"

#include <math.h>

/* Of the tolerance: what to aim at, and what is near enough. */
#define AIMED_SHARE 0.965
#define LOWEST_SHARE 0.92

#define LARGEST_ROOT 4.0
#define LARGEST_STEP 2.5 /* the model is trusted for this factor on a root */
#define MOST_UNEVEN 1.8  /* between two parts' roots, so that no stripes show */

static double within(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

static double sum_of_roots(const Pacing *pacing)
{
    double sum = 0;
    for (int part = 0; part < pacing->parts; part++)
        sum += pacing->done >> part & 1 ? pacing->roots[part] : 0;
    return sum;
}

static int extreme_part(const Pacing *pacing, int sign)
{
    int found = 0;
    for (int part = 1; part < pacing->parts; part++)
        if (sign * pacing->roots[part] > sign * pacing->roots[found])
            found = part;
    return found;
}

static int take(Pacing *pacing, int part, double root)
{
    pacing->roots[part] = fmin(root, LARGEST_ROOT);
    pacing->done |= 1u << part;
    return part;
}

/* `wanted` is the sum of roots that would meet the aim. */
static int next_new_part(Pacing *pacing, double wanted)
{
    int done = __builtin_popcount(pacing->done);
    double spent = sum_of_roots(pacing), mean = spent / done;
    double root = (wanted - spent) / (pacing->parts - done);
    bool is_far_off = root > MOST_UNEVEN * mean || root < mean / MOST_UNEVEN;
    if (done == 1 && is_far_off && pacing->rises + pacing->falls == 0) {
        pacing->rises = 1; /* the first part is done again, once */
        return take(pacing, 0, within(wanted / pacing->parts, mean / 4, mean * LARGEST_STEP));
    }
    return take(pacing, done, within(root, mean / MOST_UNEVEN, mean * MOST_UNEVEN));
}

/* A small level is quick to encode, so it gets more tries. */
static bool may_rise(const Pacing *pacing)
{
    return pacing->rises < (pacing->parts == 1 ? 4 : 2);
}

static int next_fall(Pacing *pacing, double change)
{
    bool has_risen = pacing->root_before_rise > 0 &&
                     pacing->roots[pacing->risen_part] > pacing->root_before_rise;
    int part = has_risen ? pacing->risen_part : extreme_part(pacing, 1);
    double root = pacing->roots[part];
    if (root == 0)
        return -1;
    pacing->failed_root = root;
    if (has_risen) {
        double known = pacing->root_before_rise;
        bool tries_between = may_rise(pacing);
        pacing->rises++;
        return take(pacing, part, tries_between ? sqrt(known * root) : known);
    }
    bool gives_up = ++pacing->falls > 2 * pacing->parts + 1;
    return take(pacing, part, gives_up ? 0 : within(root + change, root / 3, 0.9 * root));
}

static int next_rise(Pacing *pacing, double change)
{
    int part = extreme_part(pacing, -1);
    double root = pacing->roots[part], wanted = fmin(root + change, LARGEST_STEP * root);
    if (pacing->failed_root > 0)
        wanted = fmin(wanted, sqrt(root * pacing->failed_root));
    if (!may_rise(pacing) || fmin(wanted, LARGEST_ROOT) <= 1.05 * root)
        return -1;
    pacing->rises++;
    pacing->risen_part = part;
    pacing->root_before_rise = root;
    return take(pacing, part, wanted);
}

Pacing pacing_begin(int parts, double tolerance, double floor)
{
    return (Pacing){.parts = parts, .tolerance = tolerance, .floor = floor};
}

int pacing_next(Pacing *pacing, double error)
{
    double aim = AIMED_SHARE * pacing->tolerance, floor2 = pacing->floor * pacing->floor;
    if (pacing->done == 0)
        return take(pacing, 0, pacing->floor < aim ? 1 : 0);
    double wanted =
        sum_of_roots(pacing) * (aim * aim - floor2) / fmax(error * error - floor2, 1e-6);
    if (pacing->done != (1u << pacing->parts) - 1)
        return next_new_part(pacing, wanted);
    double change = wanted - sum_of_roots(pacing);
    if (error > HIGHEST_SHARE * pacing->tolerance)
        return next_fall(pacing, change);
    return error < LOWEST_SHARE * pacing->tolerance ? next_rise(pacing, change) : -1;
}

double pacing_mean_scale(const Pacing *pacing)
{
    double root = sum_of_roots(pacing) / pacing->parts;
    return root * root;
}
