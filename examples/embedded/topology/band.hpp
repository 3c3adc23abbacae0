// A symmetric positive definite matrix in band storage, and its Cholesky solve.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

class BandMatrix {
public:
    BandMatrix(int size, int reach) : size_(size), reach_(reach), entries_(std::size_t(size) * (reach + 1)) {}

    void clear() { std::fill(entries_.begin(), entries_.end(), 0.0); }

    /// Only the lower triangle is stored: row >= column.
    double &operator()(int row, int column) { return entries_[std::size_t(column) * (reach_ + 1) + row - column]; }

    /// Replaces the matrix by its factor. False if it is not positive definite.
    bool factor()
    {
        for (int j = 0; j < size_; j++) {
            double *column = &(*this)(j, j);
            if (!(column[0] > 0))
                return false;
            const int last = below(j);
            const double pivot = std::sqrt(column[0]);
            for (int i = 0; i <= last; i++)
                column[i] /= pivot;
            for (int k = 1; k <= last; k++)
                subtract(column[k], column + k, &(*this)(j + k, j + k), last - k + 1);
        }
        return true;
    }

    /// Solves with the factor.
    std::vector<double> solve(std::vector<double> b)
    {
        for (int j = 0; j < size_; j++) {
            const double *column = &(*this)(j, j);
            b[j] /= column[0];
            subtract(b[j], column + 1, b.data() + j + 1, below(j));
        }
        for (int j = size_ - 1; j >= 0; j--) {
            const double *column = &(*this)(j, j);
            for (int k = 1; k <= below(j); k++)
                b[j] -= column[k] * b[j + k];
            b[j] /= column[0];
        }
        return b;
    }

private:
    int below(int column) const { return std::min(reach_, size_ - 1 - column); }

    static void subtract(double factor, const double *__restrict from, double *__restrict to, int count)
    {
        for (int i = 0; i < count; i++)
            to[i] -= factor * from[i];
    }

    int size_, reach_;
    std::vector<double> entries_;
};
