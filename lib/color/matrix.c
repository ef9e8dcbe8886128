#include "color/matrix.h"

Triple matrix_apply(Matrix matrix, Triple column)
{
    Triple result = {{0}};
    for (int row = 0; row < 3; row++)
        for (int i = 0; i < 3; i++)
            result.at[row] += matrix.rows[row].at[i] * column.at[i];
    return result;
}

Matrix matrix_multiply(Matrix left, Matrix right)
{
    Matrix result = {0};
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            for (int i = 0; i < 3; i++)
                result.rows[row].at[column] += left.rows[row].at[i] * right.rows[i].at[column];
    return result;
}

Matrix matrix_diagonal(Triple diagonal)
{
    return (Matrix){{{{diagonal.at[0], 0, 0}}, {{0, diagonal.at[1], 0}}, {{0, 0, diagonal.at[2]}}}};
}

/* Taking rows and columns cyclically gives each cofactor its sign. */
static double cofactor(const Matrix *matrix, int row, int column)
{
    const double *first = matrix->rows[(row + 1) % 3].at, *second = matrix->rows[(row + 2) % 3].at;
    int left = (column + 1) % 3, right = (column + 2) % 3;
    return first[left] * second[right] - first[right] * second[left];
}

double matrix_determinant(Matrix matrix)
{
    double determinant = 0;
    for (int column = 0; column < 3; column++)
        determinant += matrix.rows[0].at[column] * cofactor(&matrix, 0, column);
    return determinant;
}

Matrix matrix_invert(Matrix matrix)
{
    double determinant = matrix_determinant(matrix);
    Matrix inverse;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            inverse.rows[column].at[row] = cofactor(&matrix, row, column) / determinant;
    return inverse;
}
