#include "command.h"

#include <string.h>

enum { HELP_COLUMN = 28, LINE_WIDTH = 96 };

void print_commands(FILE *stream, const char *prefix)
{
    for (const Command *const *command = COMMANDS; *command; command++)
        if (strncmp((*command)->name, prefix, strlen(prefix)) == 0)
            fprintf(stream, "  %-16s%s\n", (*command)->name, (*command)->summary);
}

void print_overview(FILE *stream)
{
    fputs("burnish: " OVERVIEW_SUMMARY "\n\n"
          "Usage: burnish COMMAND [OPTIONS]\n\n",
          stream);
    print_commands(stream, "");
    fputs("\n'burnish COMMAND --help' describes a command, and 'burnish --version' this build.\n"
          "Exit status: " EXIT_STATUSES "\n",
          stream);
}

static void print_lines(const char *prefix, const char *lines)
{
    while (*lines) {
        int length = (int)strcspn(lines, "\n");
        printf("%s%.*s\n", prefix, length, lines);
        lines += length + (lines[length] == '\n');
    }
}

static void print_option(const Option *option)
{
    int column = option->letter ? printf("  -%c, --%s", option->letter, option->name)
                                : printf("      --%s", option->name);
    if (option->value)
        column += printf(" %s", option->value);
    for (int i = 0; option->choices && i < option->choices->count; i++)
        column += printf("%c%s", i ? '|' : ' ', names_at(option->choices, i));
    if (column >= HELP_COLUMN - 1)
        column = LINE_WIDTH;
    for (const char *word = option->help; *word;) {
        int length = (int)strcspn(word, " ");
        if (column + 1 + length > LINE_WIDTH) {
            putchar('\n');
            column = 0;
        }
        column += printf("%*s%.*s", max_int(HELP_COLUMN - column, 1), "", length, word);
        word += length + (word[length] == ' ');
    }
    putchar('\n');
}

void print_help(const Command *command)
{
    char prefix[64];
    snprintf(prefix, sizeof prefix, "  burnish %s ", command->name);
    printf("%s\n\nUsage:\n", command->summary);
    print_lines(prefix, command->usage);
    printf("\n%s\n\nOptions:\n", command->about);
    const Option *const *lists[] = {command->options, SHARED_OPTIONS};
    for (int i = 0; i < COUNT_OF(lists); i++)
        for (const Option *const *option = lists[i]; *option; option++)
            print_option(*option);
    printf("\nExamples:\n");
    print_lines("  ", command->examples);
}
