/* cc cook.c $(pkg-config --cflags --libs burnish) -o cook && ./cook art textures */
#include <burnish.h>

#include <stdio.h>

static void print(void *user, burnish_message_kind kind, const char *text)
{
    (void)user;
    fprintf(kind == BURNISH_MESSAGE_OUTPUT ? stdout : stderr, "%s\n", text);
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("usage: cook MATERIAL FOLDER\n", stderr);
        return BURNISH_ERROR;
    }
    burnish_context *context = burnish_create(0, print, NULL);
    burnish_status status = burnish_cook(context, argv[1], argv[2], NULL);
    burnish_destroy(context);
    return (int)status;
}
