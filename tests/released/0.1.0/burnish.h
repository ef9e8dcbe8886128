/* burnish: cooks physically based materials into GPU textures.
 *
 * The library never prints or exits, and keeps no global state. Strings are UTF-8. A context may be
 * used by one thread at a time, and separate contexts are independent. Do not call setlocale while
 * a call runs. */
#ifndef BURNISH_H
#define BURNISH_H

#include <stddef.h>

#if defined(__GNUC__)
#define BURNISH_API __attribute__((visibility("default")))
#else
#define BURNISH_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The values are the command-line tool's exit codes. */
typedef enum burnish_status {
    BURNISH_OK = 0,
    BURNISH_CHECK_FAILED = 1, /* a check ran, and the input failed it */
    BURNISH_ERROR = 2         /* wrong usage, bad input or an I/O error */
} burnish_status;

/* Later versions may add kinds. Ignore those that you do not know. */
typedef enum burnish_message_kind {
    BURNISH_MESSAGE_ERROR = 0,
    BURNISH_MESSAGE_WARNING = 1,
    BURNISH_MESSAGE_NOTE = 2,  /* something inferred, or left out */
    BURNISH_MESSAGE_OUTPUT = 3 /* the text is the path of a file that is now up to date */
} burnish_message_kind;

/* Called on the thread that called the library. The text lasts until it returns. */
typedef void burnish_message_handler(void *user, burnish_message_kind kind, const char *text);

/* Holds the worker threads. */
typedef struct burnish_context burnish_context;

/* Such as "0.1.0". */
BURNISH_API const char *burnish_version(void);

/* Starts `threads` threads, or for 0 one for each core. Every message of every later call goes to
 * `handler`, which may be NULL. Returns NULL after reporting an error. */
BURNISH_API burnish_context *burnish_create(int threads, burnish_message_handler *handler,
                                            void *user);

/* Accepts NULL. */
BURNISH_API void burnish_destroy(burnish_context *context);

/* Each string is a word that the flag of the same name takes, or NULL for the default.
 * Later versions add fields at the end, so always start from burnish_cook_options_init. */
typedef struct burnish_cook_options {
    size_t size;
    const char *profile; /* a built-in profile's name, or a file's path */
    const char *method;
    const char *quality;
    int levels; /* 0 for all */
    int strict; /* if not 0, any finding of validation fails the check, and nothing is written */
} burnish_cook_options;

/* Pass sizeof *options as `size`. */
BURNISH_API void burnish_cook_options_init(burnish_cook_options *options, size_t size);

/* Cooks a material file, or every material in and below a folder, into `output_folder`, as
 * `burnish cook` does: under its project file, and only what is stale. A material that fails does
 * not stop the others, and leaves its earlier outputs as they were. `options` may be NULL. */
BURNISH_API burnish_status burnish_cook(burnish_context *context, const char *material,
                                        const char *output_folder,
                                        const burnish_cook_options *options);

#ifdef __cplusplus
}
#endif

#endif
