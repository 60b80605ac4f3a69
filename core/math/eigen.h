/* Eigenvalues and eigenvectors of small symmetric matrices. */
#ifndef FR_MATH_EIGEN_H
#define FR_MATH_EIGEN_H

enum { FR_MAX_ORDER = 9 };

/* Start with `fr_symmetric sum = {.order = n}`. */
typedef struct fr_symmetric {
    int order;
    double m[FR_MAX_ORDER][FR_MAX_ORDER];
} fr_symmetric;

/* Adds the product of a vector and its transpose: one equation of a least-squares problem. */
void fr_symmetric_add(fr_symmetric *sum, const double *vector);

typedef struct fr_eigen {
    double values[FR_MAX_ORDER];                /* from the least */
    double vectors[FR_MAX_ORDER][FR_MAX_ORDER]; /* a unit row for each */
} fr_eigen;

fr_eigen fr_eigen_of(const fr_symmetric *matrix);

#endif
