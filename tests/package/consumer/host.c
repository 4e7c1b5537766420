/* A C host that knows nothing of MPI. */
#include <acefmm.h>
#include <stdio.h>

/* Names that acefmm also uses inside. They must neither clash with the library's nor replace them. */
int pool_take = 1, team_open = 2;

int main(void) {
    const double points[2][3] = {{0, 0, 0}, {0, 0, 2}}, charges[2] = {1, 3}, pi = 3.14159265358979;
    double potentials[2] = {0};
    const acefmm_kernel kernel = acefmm_laplace();
    acefmm_sum *sum = NULL;
    if (acefmm_sum_create(&sum, &kernel, 2, points[0], 0, NULL, NULL, ACEFMM_COMM_WORLD) != ACEFMM_SUCCESS ||
        acefmm_sum_apply(sum, charges, potentials) != ACEFMM_SUCCESS) {
        puts(acefmm_error_message());
        return 1;
    }
    acefmm_sum_destroy(&sum);
    const double error = potentials[0] * 8 * pi / 3 - 1;
    return error * error < 1e-6 ? 0 : 1;
}
