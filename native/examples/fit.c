/* Fits Wang's model to the PBC data, and prints the model file:  fit pbcseq.csv */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <trajmix.h>

enum { MOST_COLUMNS = 16, MOST_ROWS = 4096, LONGEST_LINE = 1024 };

static const char request[] =
    "{\"command\": \"fit\","
    " \"formula\": \"cbind(log(bili), log(albumin)) ~ years + sex + drug + age + (years | id)\","
    " \"time\": \"years\", \"classes\": 2, \"family\": \"t\", \"serial\": \"dec\"}";

static char header[LONGEST_LINE];
static double numbers[MOST_COLUMNS][MOST_ROWS];
static trajmix_column columns[MOST_COLUMNS];
static size_t column_count, row_count;

/* Enough for this file, whose cells are all numbers or NA. Returns 0 if it does not fit. */
static int read_numbers(FILE *file)
{
    if (fgets(header, sizeof header, file) == NULL)
        return 0;
    for (char *name = strtok(header, ",\r\n"); name != NULL; name = strtok(NULL, ",\r\n"), column_count++) {
        if (column_count == MOST_COLUMNS)
            return 0;
        columns[column_count] = (trajmix_column){.name = name, .numbers = numbers[column_count]};
    }
    for (char line[LONGEST_LINE]; fgets(line, sizeof line, file) != NULL; row_count++) {
        for (size_t c = 0; c < column_count; c++) {
            const char *cell = strtok(c == 0 ? line : NULL, ",\r\n");
            if (cell == NULL || row_count == MOST_ROWS)
                return 0;
            numbers[c][row_count] = strcmp(cell, "NA") == 0 ? (double)NAN : strtod(cell, NULL);
        }
    }
    return 1;
}

static int show_progress(void *stream, int done, int total)
{
    fprintf(stream, "%d of %d starts\n", done, total);
    return 0;
}

int main(int count, char **arguments)
{
    FILE *file = count == 2 ? fopen(arguments[1], "r") : NULL;
    int was_read = file != NULL && read_numbers(file);
    if (file != NULL)
        fclose(file);
    if (!was_read) {
        fputs("Usage: fit pbcseq.csv\n", stderr);
        return EXIT_FAILURE;
    }

    char *result;
    int status = trajmix_run(request, columns, column_count, row_count, show_progress, stderr, &result);
    if (status == TRAJMIX_OK)
        fputs(result, stdout);
    else
        fprintf(stderr, "TrajMix %s: %s\n", trajmix_version(), result != NULL ? result : "out of memory");
    trajmix_free(result);
    return status;
}
