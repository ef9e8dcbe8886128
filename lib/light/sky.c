#include "light/sky.h"

#include "base/path.h"
#include "base/text.h"
#include "format/image_file.h"
#include "format/texture_file.h"
#include "light/photograph.h"
#include "light/projection.h"

#include <string.h>

/* Where each face lies in a picture of `columns` by `rows` faces. */
static const struct {
    const char *name;
    int columns, rows;
    int places[CUBE_FACES][2];
    bool last_is_upside_down;
} LAYOUTS[] = {
    {"a horizontal cross", 4, 3, {{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {3, 1}}, false},
    {"a vertical cross", 3, 4, {{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {1, 3}}, true},
    {"a row of faces", 6, 1, {{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}, {5, 0}}, false},
    {"a column of faces", 1, 6, {{0, 0}, {0, 1}, {0, 2}, {0, 3}, {0, 4}, {0, 5}}, false},
};

/* A cube map comes as a column of faces. */
static bool read_container(const char *path, Image *image, ImageFacts *facts, Error *error)
{
    Texture texture;
    bool ok =
        texture_read(path, &texture, NULL, error) &&
        (!texture.is_volume ||
         FAIL(error, "%s: a volume texture is no sky; give a cube map or a panorama", path)) &&
        image_create(image, texture.width, (int64_t)texture.height * texture.faces, 4,
                     FORMATS[texture.format].decoded, error);
    for (int face = 0; ok && face < texture.faces; face++) {
        Image decoded;
        ok = texture_decode(&texture, face, 0, &decoded, error);
        if (ok)
            memcpy(image_row(image, face * texture.height), decoded.pixels,
                   image_row_size(&decoded) * (size_t)decoded.height);
        image_free(&decoded);
    }
    texture_free(&texture);
    *facts = (ImageFacts){.repaired = ok ? image_make_finite(image) : 0};
    return ok;
}

static bool read_light(const Runtime *runtime, const char *path, Image *image, Notes *notes,
                       Error *error)
{
    ImageFacts facts;
    if (!(is_texture_file(path) ? read_container : image_read)(path, image, &facts, error))
        return false;
    image_facts_note(&facts, (NoteFile){.path = path}, notes);
    image_color_space_note(&facts, (NoteFile){.path = path}, notes);
    if (image->type != SAMPLE_F32)
        notes_add(notes, NOTE_INFERRED, "sky-not-hdr", "the sky is not HDR, and is read as sRGB");
    return image_make_light(runtime, path, image, notes, error);
}

static void copy_face(const Image *image, int left, int top, Cube *cube, int face)
{
    for (int y = 0; y < cube->size; y++)
        memcpy(cube_row(cube, face, y), (const Vec3 *)image_row(image, top + y) + left,
               (size_t)cube->size * sizeof(Vec3));
}

static bool cut_faces(const char *path, const Image *image, Cube *faces, Notes *notes, Error *error)
{
    for (int i = 0; i < COUNT_OF(LAYOUTS); i++) {
        int size = image->width / LAYOUTS[i].columns;
        if (image->width != size * LAYOUTS[i].columns || image->height != size * LAYOUTS[i].rows)
            continue;
        if (!cube_create(faces, size, error))
            return false;
        for (int face = 0; face < CUBE_FACES; face++)
            copy_face(image, size * LAYOUTS[i].places[face][0], size * LAYOUTS[i].places[face][1],
                      faces, face);
        Image last = cube_face_image(faces, CUBE_FACES - 1);
        image_flip(&last, LAYOUTS[i].last_is_upside_down, LAYOUTS[i].last_is_upside_down);
        if (!is_texture_file(path))
            notes_add(notes, NOTE_INFERRED, "sky-layout", "%s is %s", path_name(path),
                      LAYOUTS[i].name);
        return true;
    }
    return FAIL(error,
                "%s: %dx%d is no layout of a sky; give a 2:1 panorama, a 4:3 or 3:4 cross, a 6:1 "
                "or 1:6 strip, or six faces",
                path, image->width, image->height);
}

/* The face that a file's name ends in, or -1. */
static int face_of_name(const char *path)
{
    static const char *const endings[][CUBE_FACES] = {
        {"px", "nx", "py", "ny", "pz", "nz"},
        {"posx", "negx", "posy", "negy", "posz", "negz"},
        {"+x", "-x", "+y", "-y", "+z", "-z"},
        {"right", "left", "top", "bottom", "front", "back"},
        {"right", "left", "up", "down", "front", "back"}};
    size_t length = (size_t)(path_extension(path) - path);
    for (int i = 0; i < COUNT_OF(endings) * CUBE_FACES; i++) {
        const char *ending = endings[i / CUBE_FACES][i % CUBE_FACES];
        if (length >= strlen(ending) && text_starts_with(path + length - strlen(ending), ending))
            return i % CUBE_FACES;
    }
    return -1;
}

/* A shell lists "nx" before "px", so names decide where they can. */
static bool read_faces(const Runtime *runtime, const char *const *paths, Cube *faces, Notes *notes,
                       Error *error)
{
    unsigned named = 0;
    for (int i = 0; i < CUBE_FACES; i++)
        named |= 1u << (face_of_name(paths[i]) + 1);
    bool by_name = named == ((1u << CUBE_FACES) - 1) << 1, ok = true;
    notes_add(notes, NOTE_INFERRED, "face-order",
              by_name ? "the faces are placed by their names"
                      : "the faces are taken in the order +X -X +Y -Y +Z -Z");
    for (int i = 0; ok && i < CUBE_FACES; i++) {
        Image image = {0};
        ok = read_light(runtime, paths[i], &image, notes, error) &&
             (i > 0 || cube_create(faces, image.width, error)) &&
             ((image.width == faces->size && image.height == faces->size) ||
              FAIL(error, "%s: %dx%d, but the faces must be square and of one size", paths[i],
                   image.width, image.height));
        if (ok)
            copy_face(&image, 0, 0, faces, by_name ? face_of_name(paths[i]) : i);
        image_free(&image);
    }
    return ok;
}

bool sky_read(const Runtime *runtime, const char *const *paths, int count, int size, Cube *cube,
              Notes *notes, Error *error)
{
    *cube = (Cube){0};
    if (count != 1 && count != CUBE_FACES)
        return FAIL(error, "a sky is one file or six faces, not %d files", count);
    Image image = {0};
    Cube faces = {0};
    bool ok = count == 1 ? read_light(runtime, paths[0], &image, notes, error)
                         : read_faces(runtime, paths, &faces, notes, error);
    if (ok && count == 1 && image.width / 2 >= image.height - 1 &&
        image.width / 2 <= image.height && image.width > 1)
        ok = cube_from_panorama(runtime, &image, size, cube, error);
    else if (ok && count == 1)
        ok = cut_faces(paths[0], &image, &faces, notes, error);
    image_free(&image);
    ok = ok && (cube->texels || cube_resize(runtime, &faces, size, cube, error));
    cube_free(&faces);
    if (!ok)
        cube_free(cube);
    return ok;
}
