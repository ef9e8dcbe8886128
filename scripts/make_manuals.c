/* make_manuals MAN_FOLDER BASH ZSH FISH: writes the man pages and the shell completions from the
 * tables that drive --help. */
#include "../cmd/command.h"

#include "base/outputs.h"

#include <string.h>

#define FOR_EACH_COMMAND(command) \
    for (const Command *const *command = COMMANDS; *command; command++)

/* The command's options, then the shared ones. NULL after the last. */
static const Option *option_at(const Command *command, int index)
{
    int own = 0;
    while (command->options[own])
        own++;
    return index < own ? command->options[index] : SHARED_OPTIONS[index - own];
}

static void add_choices(Buffer *out, const Option *option, const char *separator)
{
    for (int i = 0; option->choices && i < option->choices->count; i++)
        buffer_format(out, "%s%s", i ? separator : "", names_at(option->choices, i));
}

/* Each line of `text` after `prefix`, as text to roff. */
static void add_roff(Buffer *out, const char *prefix, const char *text)
{
    for (const char *at = text; *at; at++) {
        if (at == text || at[-1] == '\n')
            buffer_format(out, "%s\\&", prefix);
        if (*at == '-' || *at == '\\')
            buffer_add(out, *at == '-' ? "\\-" : "\\e");
        else
            buffer_append(out, at, 1);
    }
    buffer_add(out, "\n");
}

static const char *page_name(Arena *arena, const Command *command)
{
    char *name = arena_format(arena, "burnish-%s", command->name);
    for (char *at = name; at && (at = strchr(at, ' '));)
        *at = '-';
    return name ? name : "burnish";
}

static void begin_page(Buffer *out, const char *name, const char *summary)
{
    buffer_format(
        out, ".TH %s 1 \"\" \"burnish " BURNISH_VERSION "\"\n.SH NAME\n%s \\- %s\n.SH SYNOPSIS\n",
        name, name, summary);
}

static void command_page(Arena *arena, const Command *command, Buffer *out)
{
    const char *prefix = arena_format(arena, ".br\n.B burnish %s\n", command->name);
    begin_page(out, page_name(arena, command), command->summary);
    add_roff(out, prefix ? prefix : "", command->usage);
    buffer_add(out, ".SH DESCRIPTION\n");
    add_roff(out, "", command->about);
    buffer_add(out, ".SH OPTIONS\n");
    const Option *option;
    for (int i = 0; (option = option_at(command, i)); i++) {
        Buffer label = {0};
        if (option->letter)
            buffer_format(&label, "-%c, ", option->letter);
        buffer_format(&label, "--%s %s", option->name, option->value ? option->value : "");
        add_choices(&label, option, " | ");
        add_roff(out, ".TP\n.B ", buffer_text(&label));
        add_roff(out, "", option->help);
        buffer_free(&label);
    }
    buffer_add(out, ".SH EXAMPLES\n");
    add_roff(out, ".br\n", command->examples);
    buffer_add(out, ".SH SEE ALSO\n.BR burnish (1)\n");
}

static void overview_page(Arena *arena, Buffer *out)
{
    begin_page(out, "burnish", OVERVIEW_SUMMARY);
    buffer_add(out, ".B burnish\nCOMMAND [OPTIONS]\n.SH COMMANDS\n");
    FOR_EACH_COMMAND (command) {
        buffer_format(out, ".TP\n.BR %s (1)\n", page_name(arena, *command));
        add_roff(out, "", (*command)->summary);
    }
    buffer_add(out, ".SH EXIT STATUS\n" EXIT_STATUSES "\n");
}

/* Sets `offers` to what may follow `line`, after the word `previous`. bash and zsh both run this.
 */
static void add_shell_cases(Buffer *out)
{
    buffer_add(out, "    case $line in\n");
    FOR_EACH_COMMAND (command) {
        const Option *option;
        buffer_format(out, "    '%s '*)\n        case $previous in\n", (*command)->name);
        for (int i = 0; (option = option_at(*command, i)); i++) {
            if (!option->choices)
                continue;
            buffer_format(out, "        --%s) offers='", option->name);
            add_choices(out, option, " ");
            buffer_add(out, "' ;;\n");
        }
        buffer_add(out, "        *) [[ $current == -* ]] && offers='");
        for (int i = 0; (option = option_at(*command, i)); i++)
            buffer_format(out, "--%s ", option->name);
        buffer_add(out, "' ;;\n        esac ;;\n");
    }
    buffer_add(out, "    *) for name in");
    FOR_EACH_COMMAND (command)
        buffer_format(out, " '%s'", (*command)->name);
    buffer_add(out, "; do\n"
                    "        [[ $name == \"$line\"* ]] || continue\n"
                    "        name=${name#\"$line\"}\n"
                    "        offers+=\"${name%% *} \"\n"
                    "    done ;;\n"
                    "    esac\n");
}

static void bash_completion(Buffer *out)
{
    buffer_add(
        out,
        "_burnish() {\n"
        "    local current=$2 previous=$3 offers= name line=\"${COMP_WORDS[*]:1:COMP_CWORD-1}\"\n"
        "    line=${line:+$line }\n");
    add_shell_cases(out);
    buffer_add(out, "    mapfile -t COMPREPLY < <(compgen -W \"$offers\" -- \"$current\")\n}\n"
                    "complete -o default -F _burnish burnish\n");
}

static void zsh_completion(Buffer *out)
{
    buffer_add(out, "#compdef burnish\n"
                    "    local current=$words[CURRENT] previous=$words[CURRENT-1] offers= name\n"
                    "    local line=\"${words[2,CURRENT-1]}\"\n"
                    "    line=${line:+$line }\n");
    add_shell_cases(out);
    buffer_add(out, "    if [[ -n $offers ]]; then compadd -- ${=offers}; else _files; fi\n");
}

static void add_fish_description(Buffer *out, const char *text)
{
    buffer_add(out, " -d '");
    for (; *text; text++)
        buffer_format(out, strchr("'\\", *text) ? "\\%c" : "%c", *text);
    buffer_add(out, "'\n");
}

static void fish_completion(Buffer *out)
{
    buffer_add(out, "function __burnish_after\n"
                    "    string match -qr -- \"^\\S+ $argv[1]\" (string join ' ' -- (commandline "
                    "-opc) '')\nend\n");
    FOR_EACH_COMMAND (command) {
        const char *name = (*command)->name, *space = strchr(name, ' ');
        int group = space ? (int)(space + 1 - name) : 0;
        const Option *option;
        if (space)
            buffer_format(out, "complete -c burnish -f -n '__burnish_after \\$' -a %.*s\n", group,
                          name);
        buffer_format(out, "complete -c burnish -f -n '__burnish_after \"%.*s\\$\"' -a %s", group,
                      name, name + group);
        add_fish_description(out, (*command)->summary);
        for (int i = 0; (option = option_at(*command, i)); i++) {
            buffer_format(out, "complete -c burnish -n '__burnish_after \"%s \"' -l %s %s -a '",
                          name, option->name,
                          option->choices ? "-x"
                          : option->value ? "-r"
                                          : "");
            add_choices(out, option, " ");
            buffer_add(out, "'");
            add_fish_description(out, option->help);
        }
    }
}

int main(int argc, char **argv)
{
    static void (*const completions[])(Buffer *) = {bash_completion, zsh_completion,
                                                    fish_completion};
    Arena arena = {0};
    Buffer text = {0};
    Error error;
    bool ok = argc == 2 + COUNT_OF(completions) ||
              FAIL(&error, "usage: make_manuals MAN_FOLDER BASH ZSH FISH");
    if (ok)
        overview_page(&arena, &text);
    ok = ok && write_whole_file(arena_format(&arena, "%s/burnish.1", argv[1]), &text, &error);
    for (const Command *const *command = COMMANDS; ok && *command; command++) {
        command_page(&arena, *command, &text);
        ok = write_whole_file(arena_format(&arena, "%s/%s.1", argv[1], page_name(&arena, *command)),
                              &text, &error);
    }
    for (int i = 0; ok && i < COUNT_OF(completions); i++) {
        completions[i](&text);
        ok = write_whole_file(argv[2 + i], &text, &error);
    }
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    arena_free(&arena);
    return !ok;
}
