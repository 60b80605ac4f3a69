/* The cyclic Jacobi method (Golub and Van Loan, "Matrix Computations"). It needs only square roots, and it
 * finds small eigenvalues accurately. */
#include "math/eigen.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

void fr_symmetric_add(fr_symmetric *sum, const double *vector) {
    for (int row = 0; row < sum->order; row++)
        for (int column = 0; column < sum->order; column++)
            sum->m[row][column] += vector[row] * vector[column];
}

static void turn(double *a, double *b, double cosine, double sine) {
    double first = *a;
    *a = cosine * first - sine * *b;
    *b = sine * first + cosine * *b;
}

/* Makes the entry at p, q zero; false if it was negligible already. */
static bool annul(fr_symmetric *a, fr_eigen *eigen, int p, int q) {
    if (!(fabs(a->m[p][q]) > 1e-17 * sqrt(fabs(a->m[p][p] * a->m[q][q]))))
        return false;
    double theta = (a->m[q][q] - a->m[p][p]) / (2 * a->m[p][q]);
    double tangent = copysign(1, theta) / (fabs(theta) + sqrt(theta * theta + 1));
    double cosine = 1 / sqrt(tangent * tangent + 1);
    double sine = tangent * cosine;
    for (int k = 0; k < a->order; k++)
        turn(&a->m[k][p], &a->m[k][q], cosine, sine);
    for (int k = 0; k < a->order; k++) {
        turn(&a->m[p][k], &a->m[q][k], cosine, sine);
        turn(&eigen->vectors[p][k], &eigen->vectors[q][k], cosine, sine);
    }
    a->m[p][q] = a->m[q][p] = 0;
    return true;
}

fr_eigen fr_eigen_of(const fr_symmetric *matrix) {
    fr_symmetric a = *matrix;
    fr_eigen found = {0};
    for (int i = 0; i < a.order; i++)
        found.vectors[i][i] = 1;
    bool changed = true;
    for (int sweep = 0; sweep < 30 && changed; sweep++) {
        changed = false;
        for (int p = 0; p < a.order; p++)
            for (int q = p + 1; q < a.order; q++)
                changed |= annul(&a, &found, p, q);
    }
    fr_eigen sorted = {0};
    for (int i = 0; i < a.order; i++) {
        int rank = 0;
        for (int j = 0; j < a.order; j++)
            rank += a.m[j][j] < a.m[i][i] || (a.m[j][j] == a.m[i][i] && j < i);
        sorted.values[rank] = a.m[i][i];
        memcpy(sorted.vectors[rank], found.vectors[i], sizeof found.vectors[i]);
    }
    return sorted;
}
