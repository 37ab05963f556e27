/* What only a caller in C can show of the library: malformed columns, cancellation, signals and fork. */
#define _POSIX_C_SOURCE 200809L
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <trajmix.h>
#include <unistd.h>

enum { ROWS = 12 };

static const char fit[] = "{\"command\": \"fit\", \"formula\": \"y ~ arm + (1 | id)\"}";
static const double y[ROWS] = {1, 2, 1.5, 4, 5.5, 5, 2, 2.5, 3.5, 7, 6, 8};
static const char *const ids[ROWS] = {"a", "a", "a", "b", "b", "b", "c", "c", "c", "d", "d", NULL};
static const int32_t arms[ROWS] = {0, 0, 0, 1, 1, 1, 0, 0, -1, 1, 1, 1};
static const char *const levels[] = {"placebo", "active"};
static const trajmix_column usual_arm = {.name = "arm", .codes = arms, .levels = levels, .level_count = 2};
static int failures;

static int cancel(void *calls, int done, int total)
{
    ++*(int *)calls;
    return done > 0 && total > done;
}

static void expect(int wanted, const char *words, const char *request, trajmix_column arm, size_t rows)
{
    const trajmix_column columns[] = {{.name = "y", .numbers = y}, {.name = "id", .texts = ids}, arm};
    char *result;
    int calls = 0, status = trajmix_run(request, columns, 3, rows, wanted == TRAJMIX_CANCELLED ? cancel : NULL, &calls, &result);
    if (status != wanted || strstr(result, words) == NULL || (calls > 0) != (wanted == TRAJMIX_CANCELLED)) {
        fprintf(stderr, "Expected status %d with '%s', but got %d: %s\n", wanted, words, status, result);
        failures++;
    }
    trajmix_free(result);
}

static void expect_in_child(int wanted, const char *words)
{
    if (fork() == 0) {
        alarm(60);
        expect(wanted, words, fit, usual_arm, ROWS);
        exit(failures);
    }
    int status;
    failures += wait(&status) < 0 || status != 0;
}

static void on_signal(int number) { (void)number; }

int main(void)
{
    struct sigaction own = {.sa_handler = on_signal}, found;
    sigaction(SIGPIPE, &own, NULL);
    sigaction(SIGINT, &own, NULL);

    failures += strchr(trajmix_version(), '.') == NULL;
    expect_in_child(TRAJMIX_OK, "armactive");
    expect(TRAJMIX_OK, "\"observations\": 10,", fit, usual_arm, ROWS);
    expect_in_child(TRAJMIX_UNAVAILABLE, "forked");

    const char *const latin[] = {"placebo", "act\xe9"};
    expect(TRAJMIX_BAD_INPUT, "is NULL", NULL, usual_arm, ROWS);
    expect(TRAJMIX_BAD_INPUT, "needs data", fit, usual_arm, 0);
    expect(TRAJMIX_BAD_INPUT, "limits", fit, usual_arm, (size_t)-1);
    expect(TRAJMIX_BAD_INPUT, "name of column 3", fit, (trajmix_column){.numbers = y}, ROWS);
    expect(TRAJMIX_BAD_INPUT, "exactly one", fit, (trajmix_column){.name = "arm"}, ROWS);
    expect(TRAJMIX_BAD_INPUT, "exactly one", fit, (trajmix_column){.name = "arm", .numbers = y, .texts = ids}, ROWS);
    expect(TRAJMIX_BAD_INPUT, "its levels", fit, (trajmix_column){.name = "arm", .codes = arms, .level_count = 2}, ROWS);
    expect(TRAJMIX_BAD_INPUT, "row 4", fit, (trajmix_column){.name = "arm", .codes = arms, .levels = levels, .level_count = 1}, ROWS);
    expect(TRAJMIX_BAD_INPUT, "UTF-8", fit, (trajmix_column){.name = "arm", .codes = arms, .levels = latin, .level_count = 2}, ROWS);
    expect(TRAJMIX_CANCELLED, "cancelled",
           "{\"command\": \"test\", \"formula\": \"y ~ (1 | id)\", \"classes\": 2, \"replicates\": 1000000}", usual_arm, ROWS);
    failures += trajmix_run(fit, NULL, 0, 0, NULL, NULL, NULL) != TRAJMIX_BAD_INPUT;
    trajmix_free(NULL);

    for (int i = 0; i < 2; i++) {
        sigaction(i == 0 ? SIGPIPE : SIGINT, NULL, &found);
        if (found.sa_handler != on_signal && ++failures)
            fputs("The library replaced a signal handler.\n", stderr);
    }
    return failures != 0;
}
