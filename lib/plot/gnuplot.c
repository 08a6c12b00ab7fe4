#include "plot/gnuplot.h"

#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static int spawn(pid_t *child, FILE *input, FILE *output)
{
    char *const arguments[] = {"gnuplot", "--default-settings", NULL};
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure)
        return failure;
    failure = posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
    if (!failure)
        failure = posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    if (!failure)
        failure = posix_spawnp(child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

static bg_status run(FILE *input, FILE *output, bg_error *err)
{
    pid_t child;
    int failure = spawn(&child, input, output);
    if (failure == ENOENT)
        return BG_FAIL(err, "gnuplot is not installed, or not on the PATH (Debian: gnuplot-nox); "
                            "--script works without it");
    if (failure)
        return BG_FAIL(err, "cannot start gnuplot: %s", strerror(failure));
    int status;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return BG_FAIL(err, "cannot wait for gnuplot: %s", strerror(errno));
    if (!WIFEXITED(status) || WEXITSTATUS(status) != 0)
        return BG_FAIL(err, "gnuplot failed; --script shows what it was given");
    return BG_OK;
}

static bg_status run_through(FILE *input, FILE *output, const bg_buffer *script, bg_buffer *picture,
                             bg_error *err)
{
    if (!input || !output || fwrite(script->data, 1, script->size, input) != script->size ||
        fflush(input) != 0 || fseek(input, 0, SEEK_SET) != 0)
        return BG_FAIL(err, "cannot write a temporary file: %s", strerror(errno));
    BG_TRY(run(input, output, err));
    rewind(output);
    char bytes[BUFSIZ];
    for (size_t size; (size = fread(bytes, 1, sizeof bytes, output)) > 0;)
        bg_buffer_add(picture, bytes, size);
    BG_TRY(bg_buffer_check(picture, err));
    if (ferror(output) || picture->size == 0)
        return BG_FAIL(err, "gnuplot drew nothing; --script shows what it was given");
    return BG_OK;
}

bg_status bg_gnuplot_run(const bg_buffer *script, bg_buffer *picture, bg_error *err)
{
    FILE *input = tmpfile(), *output = tmpfile();
    bg_status status = run_through(input, output, script, picture, err);
    if (input)
        fclose(input);
    if (output)
        fclose(output);
    return status;
}
