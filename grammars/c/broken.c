#include <stdio.h>

int main(void) {
    int holes[] = {2, 0, 1};
    int total = 0;
    for (int i = 0; i < 3; i++) {
        total += holes[i];
    }
    printf("%d holes\n", total;
    return 0;
}
