#include <stdio.h>
#include <stdlib.h>

struct pupil {
    char name[32];
    int marks[4];
};

/* The mean of a pupil's marks. */
static double mean(const struct pupil *pupil, int count) {
    int total = 0;
    for (int i = 0; i < count; i++) {
        total += pupil->marks[i];
    }
    return (double)total / count;
}

static void sort(double *values, int count) {
    for (int i = 1; i < count; i++) {
        double value = values[i];
        int j = i;
        while (j > 0 && values[j - 1] > value) {
            values[j] = values[j - 1];
            j = j - 1;
        }
        values[j] = value;
    }
}

int main(void) {
    int count;
    if (scanf("%d", &count) != 1) {
        return 1;
    }
    double *means = malloc(count * sizeof(double));
    for (int i = 0; i < count; i++) {
        struct pupil pupil = {"", {0, 0, 0, 0}};
        scanf("%31s %d %d", pupil.name, &pupil.marks[0], &pupil.marks[1]);
        means[i] = mean(&pupil, 2);
    }
    sort(means, count);
    if (count == 0) {
        puts("nobody");
    } else {
        printf("median %.1f\n", means[count / 2]);
    }
    free(means);
    return 0;
}
