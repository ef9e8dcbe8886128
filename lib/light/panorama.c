/* A panorama's texels are rectangles in longitude and height, and in those coordinates area is
 * solid angle. So each cube texel's outline is drawn there and filled with exact coverage, as a
 * glyph is. Neighbours share their outlines, and every panorama texel is counted exactly once.
 *
 * The cube and the panorama are both symmetric in X, Y and Z, so an outline is drawn once for a
 * texel and all its mirror images. */
#include "image/resample.h"
#include "light/projection.h"

/* Outlines curve, and are drawn in pieces of at most this many radians. */
#define LONGEST_PIECE 0.03

enum { MOST_PIECES = 32, MOST_POINTS = 4 * (MOST_PIECES + 1) };

/* A mirror image is numbered by the axes that it negates. */
enum { MIRROR_X = 1, MIRROR_Y = 2, MIRROR_Z = 4, MOST_MIRRORS = 8 };

typedef struct {
    double column; /* in texels; it may run past either side */
    double depth;  /* 1 - y: from 0 at the top to 2 at the bottom */
    int row;
    bool is_pole;
} MapPoint;

typedef struct {
    const Image *panorama;
    Cube *cube;
    int mirrors;        /* an odd width has no symmetry in Z, and so only the first four */
    double *row_depths; /* of each row's top, and of the last one's bottom */
    double *coverage;   /* a line for each slot */
    MapPoint *corners;  /* two lines for each slot */
} Projection;

static MapPoint map_point(const Image *panorama, Vec3 point)
{
    double x = point.x, y = point.y, z = point.z, sideways = sqrt(x * x + z * z);
    double turn = atan2(x, z) / (2 * PI) + 0.5, tilt = atan2(sideways, y) / PI;
    return (MapPoint){turn * panorama->width, 1 - y / sqrt(sideways * sideways + y * y),
                      min_int((int)(tilt * panorama->height), panorama->height - 1), sideways == 0};
}

static double wrapped_near(double column, double reference, int width)
{
    double offset = column - reference;
    return column + (offset > 0.5 * width ? -width : offset < -0.5 * width ? width : 0);
}

typedef struct {
    MapPoint points[MOST_POINTS];
    int count;
} Outline;

/* Adds a side without its last point. A pole is a whole line of the map, which a side meets at its
 * own longitude. */
static void add_side(const Image *panorama, Outline *outline, Vec3 from, Vec3 to, MapPoint first,
                     MapPoint last)
{
    if (first.is_pole)
        first.column = last.column;
    if (last.is_pole)
        last.column = first.column;
    double turned = 2 * PI *
                    fabs(wrapped_near(last.column, first.column, panorama->width) - first.column) /
                    panorama->width;
    int pieces = min_int(1 + (int)(fmax(turned, vec3_length(vec3_sub(to, from))) / LONGEST_PIECE),
                         MOST_PIECES);
    outline->points[outline->count++] = first;
    for (int i = 1; i < pieces; i++) /* written so that both directions round alike */
        outline->points[outline->count++] = map_point(
            panorama, vec3_add(vec3_scale(from, (float)(pieces - i)), vec3_scale(to, (float)i)));
    if (last.is_pole)
        outline->points[outline->count++] = last;
}

/* Adds a straight edge's signed area to the differences of the coverage along a row. */
static void cover_edge(double *coverage, double from_column, double to_column, double height)
{
    double left = from_column < to_column ? from_column : to_column;
    double right = from_column < to_column ? to_column : from_column;
    double per_column = right - left > 1e-9 ? height / (right - left) : 0;
    for (int column = (int)left; column <= (int)right; column++) {
        double begin = left > column ? left : column, end = right < column + 1 ? right : column + 1;
        double part = per_column != 0       ? per_column * (end - begin)
                      : column == (int)left ? height
                                            : 0;
        double passed = (begin + end) / 2 - column;
        coverage[column] += part * (1 - passed);
        coverage[column + 1] += part * passed;
    }
}

static void cover_row(const Outline *outline, double top, double bottom, double *coverage)
{
    for (int i = 0; i < outline->count; i++) {
        const MapPoint *from = &outline->points[i],
                       *to = &outline->points[i + 1 < outline->count ? i + 1 : 0];
        double begin = from->depth < top ? top : from->depth > bottom ? bottom : from->depth;
        double end = to->depth < top ? top : to->depth > bottom ? bottom : to->depth;
        if (begin == end)
            continue;
        double run = to->column - from->column, per_depth = 1 / (to->depth - from->depth);
        cover_edge(coverage, from->column + run * ((begin - from->depth) * per_depth),
                   from->column + run * ((end - from->depth) * per_depth), end - begin);
    }
}

/* Adds one texel of the panorama to the first sum, and its mirror images to the others. */
static void add_mirrored(const Projection *projection, int x, int y, double weight,
                         double sums[MOST_MIRRORS][3])
{
    const Image *panorama = projection->panorama;
    int width = panorama->width, opposite = x < width / 2 ? x + width / 2 : x - width / 2;
    const Vec3 *rows[2] = {image_row(panorama, y), image_row(panorama, panorama->height - 1 - y)};
    int columns[2][2] = {{x, width - 1 - x}, {width - 1 - opposite, opposite}};
    for (int mirror = 0; mirror < MOST_MIRRORS; mirror++) {
        int column = columns[(mirror & MIRROR_Z) != 0][(mirror & MIRROR_X) != 0];
        for (int c = 0; c < 3; c++)
            sums[mirror][c] += weight * rows[(mirror & MIRROR_Y) != 0][column].at[c];
    }
}

static void means_within(const Projection *projection, Outline *outline, double *coverage,
                         Vec3 means[MOST_MIRRORS])
{
    const Image *panorama = projection->panorama;
    double left = INFINITY, right = -INFINITY, reference = outline->points[0].column;
    int first_row = panorama->height, last_row = 0;
    for (MapPoint *point = outline->points; point < outline->points + outline->count; point++) {
        point->column = wrapped_near(point->column, reference, panorama->width);
        left = point->column < left ? point->column : left;
        right = point->column > right ? point->column : right;
        first_row = min_int(first_row, point->row);
        last_row = max_int(last_row, point->row);
    }
    int origin = (int)floor(left - 1e-6), columns = (int)(right + 1e-6 - origin) + 1;
    for (int i = 0; i < outline->count; i++)
        outline->points[i].column -= origin;

    double sums[MOST_MIRRORS][3] = {{0}}, area = 0;
    for (int y = first_row; y <= last_row; y++) {
        cover_row(outline, projection->row_depths[y], projection->row_depths[y + 1], coverage);
        double covered = 0;
        for (int i = 0, x = (origin + 2 * panorama->width) % panorama->width; i < columns;
             i++, x = x + 1 < panorama->width ? x + 1 : 0) {
            covered += coverage[i];
            coverage[i] = 0;
            if (fabs(covered) <= 1e-15) /* or a sun leaks by rounding */
                continue;
            area += fabs(covered);
            add_mirrored(projection, x, y, fabs(covered), sums);
        }
        coverage[columns] = 0;
    }
    double per_area = 1 / area;
    for (int mirror = 0; mirror < MOST_MIRRORS; mirror++)
        for (int c = 0; c < 3; c++)
            means[mirror].at[c] = (float)(sums[mirror][c] * per_area);
}

static Vec3 corner_point(int size, int face, int x, int y)
{
    return cube_point(face, face_coordinate((float)x, size), face_coordinate((float)y, size));
}

/* Of a texel and its mirror images, the one on the positive side of every mirror is drawn. */
static bool is_drawn(const Projection *projection, int face, int x, int y)
{
    Vec3 direction = cube_texel_direction(projection->cube->size, face, x, y);
    return direction.x > 0 && direction.y > 0 &&
           (direction.z > 0 || projection->mirrors <= MIRROR_Z);
}

/* The mirror image of a row of the cube is a row too, but may run backwards. */
typedef struct {
    Vec3 *first;
    ptrdiff_t step;
} MirroredRow;

static MirroredRow mirrored_row(const Cube *cube, int face, int y, int mirror)
{
    Vec3 signs =
        vec3(mirror & MIRROR_X ? -1 : 1, mirror & MIRROR_Y ? -1 : 1, mirror & MIRROR_Z ? -1 : 1);
    CubeTexel first =
        cube_texel_at(cube->size, vec3_mul(cube_texel_direction(cube->size, face, 0, y), signs));
    return (MirroredRow){cube_row(cube, first.face, first.y) + first.x, first.x == 0 ? 1 : -1};
}

static void project_row(void *context, int index, int slot)
{
    const Projection *projection = context;
    const Image *panorama = projection->panorama;
    int size = projection->cube->size, face = index / size, y = index % size;
    int begin = is_drawn(projection, face, 0, y) ? 0 : size / 2;
    int end = is_drawn(projection, face, size - 1, y) ? size : size / 2;
    if (begin == end)
        return;
    MirroredRow rows[MOST_MIRRORS];
    for (int mirror = 0; mirror < MOST_MIRRORS; mirror++)
        rows[mirror] = mirrored_row(projection->cube, face, y, mirror);
    double *coverage = projection->coverage + (size_t)slot * (size_t)(panorama->width + 4);
    MapPoint *corners = projection->corners + (size_t)slot * 2 * (size_t)(size + 1);
    for (int i = 2 * begin; i < 2 * (end + 1); i++)
        corners[i] = map_point(panorama, corner_point(size, face, i / 2, y + i % 2));

    for (int x = begin; x < end; x++) {
        static const int steps[5][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
        Outline outline;
        outline.count = 0;
        for (int side = 0; side < 4; side++) {
            const int *from = steps[side], *to = steps[side + 1];
            add_side(panorama, &outline, corner_point(size, face, x + from[0], y + from[1]),
                     corner_point(size, face, x + to[0], y + to[1]),
                     corners[2 * (x + from[0]) + from[1]], corners[2 * (x + to[0]) + to[1]]);
        }
        Vec3 means[MOST_MIRRORS];
        means_within(projection, &outline, coverage, means);
        for (int mirror = 0; mirror < projection->mirrors; mirror++)
            rows[mirror].first[x * rows[mirror].step] = means[mirror];
    }
}

static bool project(const Runtime *runtime, const Image *panorama, Cube *cube, Error *error)
{
    Arena arena = {0};
    size_t slots = (size_t)pool_slots(runtime->pool, CUBE_FACES * cube->size);
    Projection projection = {
        panorama,
        cube,
        panorama->width % 2 == 0 ? MOST_MIRRORS : MOST_MIRRORS / 2,
        arena_alloc(&arena, (size_t)panorama->height + 1, sizeof(double)),
        arena_alloc(&arena, slots * (size_t)(panorama->width + 4), sizeof(double)),
        arena_alloc(&arena, slots * 2 * (size_t)(cube->size + 1), sizeof(MapPoint))};
    bool ok = projection.row_depths && projection.coverage && projection.corners;
    for (int y = 0; ok && y <= panorama->height; y++)
        projection.row_depths[y] = 1 - cos(PI * y / panorama->height);
    if (ok)
        pool_run(runtime->pool, CUBE_FACES * cube->size, project_row, &projection);
    arena_free(&arena);
    return ok || FAIL_MEMORY(error);
}

/* Linear interpolation between rows, but that the share which crosses a border is scaled by the
 * border's length over the row's. Then what one row loses the next gains, even beside a pole. */
static void enlarge_rows(const Image *from, Image *to)
{
    int factor = to->height / from->height;
    for (int y = 0; y < to->height; y++) {
        int row = y / factor;
        double offset = (y % factor + 0.5) / factor - 0.5,
               border = PI * (row + (offset > 0)) / from->height;
        float share = (float)(fabs(offset) * sin(border) / sin(PI * (y + 0.5) / to->height));
        const Vec3 *own = image_row(from, row),
                   *other =
                       image_row(from, clamp_int(row + (offset > 0 ? 1 : -1), 0, from->height - 1));
        for (int x = 0; x < to->width; x++)
            ((Vec3 *)image_row(to, y))[x] = vec3_mix(own[x], other[x], share);
    }
}

bool cube_from_panorama(const Runtime *runtime, const Image *panorama, int size, Cube *cube,
                        Error *error)
{
    /* A small panorama is enlarged first, or its texels would show as tiles. */
    Arena arena = {0};
    Image widened = {0}, enlarged = {0};
    int factor = 4 * size / panorama->width;
    bool ok = cube_create(cube, size, error);
    if (ok && factor > 1) {
        const Rows *rows = rows_of_image(&arena, runtime->simd, panorama, (int[]){RED, GREEN, BLUE},
                                         3, TRANSFER_NONE);
        rows = rows_enlarge(&arena, runtime->simd, rows, factor * panorama->width, panorama->height,
                            EDGES_WRAP);
        ok = rows_to_image(runtime, rows, SAMPLE_F32, &widened, error) &&
             image_create(&enlarged, widened.width, (int64_t)factor * panorama->height, 3,
                          SAMPLE_F32, error);
        if (ok)
            enlarge_rows(&widened, &enlarged);
    }
    ok = ok && project(runtime, factor > 1 ? &enlarged : panorama, cube, error);
    image_free(&widened);
    image_free(&enlarged);
    arena_free(&arena);
    return ok;
}

Vec3 panorama_direction(double u, double v)
{
    double turn = 2 * PI * (u - 0.5), sideways = sin(PI * v);
    return vec3((float)(sideways * sin(turn)), (float)cos(PI * v), (float)(sideways * cos(turn)));
}
