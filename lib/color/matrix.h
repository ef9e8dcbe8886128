/* 3x3 matrices for colour conversions. */
#ifndef BURNISH_COLOR_MATRIX_H
#define BURNISH_COLOR_MATRIX_H

typedef struct {
    double at[3];
} Triple;

typedef struct {
    Triple rows[3];
} Matrix;

Triple matrix_apply(Matrix matrix, Triple column);
Matrix matrix_multiply(Matrix left, Matrix right);
Matrix matrix_diagonal(Triple diagonal);
double matrix_determinant(Matrix matrix);

/* The matrix must not be singular. */
Matrix matrix_invert(Matrix matrix);

#endif
