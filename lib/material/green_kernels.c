#include "material/green_kernels.h"

#include "image/row_vector.h"

/* Steeper normals, and those that face inwards, are read as if they had this Z. */
#define LEAST_Z 0.3f

/* A change of slope this small is mostly rounding: 0.7 of an 8-bit code, between two pairs of
 * texels. */
#define FAINT_CHANGE (2 * 0.7f / 127.5f)

/* And one this large is plain to see. */
#define BOLD_CHANGE (2 * 16 / 127.5f)

void KERNEL(slopes_from_stored)(Row in, Row out, const void *parameters)
{
    bool has_z = *(const bool *)parameters;
    FOR_EACH_VECTOR (x, in.width) {
        vf normal_x = 2.0f * row_load(in, 1, x) - 1.0f, normal_y = 2.0f * row_load(in, 2, x) - 1.0f;
        vf normal_z =
            has_z ? 2.0f * row_load(in, 3, x) - 1.0f
                  : v_sqrt(v_at_least(1.0f - normal_x * normal_x - normal_y * normal_y, 0.0f));
        vf per_z = 1.0f / v_at_least(normal_z, LEAST_Z);
        row_store(out, SLOPE_USED, x, row_load(in, 0, x));
        row_store(out, SLOPE_X, x, normal_x * per_z);
        row_store(out, SLOPE_Y, x, normal_y * per_z);
    }
}

void KERNEL(halve_rows)(Row upper, Row lower, int planes, Row out)
{
    for (int p = 0; p < planes; p++) {
        const float *restrict above = row_plane(upper, p), *restrict below = row_plane(lower, p);
        float *restrict mean = row_plane(out, p);
        for (size_t x = 0; x < (size_t)out.width; x++)
            mean[x] =
                0.25f * ((above[2 * x] + below[2 * x]) + (above[2 * x + 1] + below[2 * x + 1]));
    }
}

typedef struct {
    vf across, down;
} Change;

VECTOR_FUNCTION Change change_at_corner(Row upper, Row lower, int plane, int x)
{
    vf falling = row_load(lower, plane, x + 1) - row_load(upper, plane, x);
    vf rising = row_load(upper, plane, x + 1) - row_load(lower, plane, x);
    return (Change){.across = falling + rising, .down = falling - rising};
}

VECTOR_FUNCTION void add_vote(Row votes, int plane, int x, vf vote)
{
    row_store(votes, plane, x, row_load(votes, plane, x) + vote);
}

void KERNEL(add_green_votes)(Row upper, Row lower, Row votes)
{
    FOR_EACH_VECTOR (x, votes.width) {
        Change red = change_at_corner(upper, lower, SLOPE_X, x);
        Change green = change_at_corner(upper, lower, SLOPE_Y, x);
        vf used = row_load(upper, SLOPE_USED, x) * row_load(upper, SLOPE_USED, x + 1) *
                  row_load(lower, SLOPE_USED, x) * row_load(lower, SLOPE_USED, x + 1);
        vf energy = red.across * red.across + red.down * red.down + green.across * green.across +
                    green.down * green.down;
        vmask is_used = v_above(used, 0.999f);
        vf scale = v_keep(is_used, 1.0f / (energy + FAINT_CHANGE * FAINT_CHANGE));
        vf for_up = -4.0f * red.down * green.across;
        add_vote(votes, VOTE_FOR_UP, x, scale * for_up);
        add_vote(votes, VOTE_OF_BOLD_RELIEF, x,
                 v_keep(is_used, for_up / (energy + BOLD_CHANGE * BOLD_CHANGE)));
        add_vote(votes, VOTE_WEIGHT, x, scale * energy);
        add_vote(votes, VOTE_PICTURE_DIAGONAL, x,
                 2.0f * scale * (red.across * red.down + green.across * green.down));
        add_vote(votes, VOTE_COLOR_DIAGONAL, x,
                 2.0f * scale * (red.across * green.across + red.down * green.down));
    }
}
