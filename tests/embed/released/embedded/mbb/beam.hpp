// Half of the MBB beam in unit squares of plane stress, with E = 1. Elements and nodes are
// numbered down each column, from the top left.
#pragma once

#include <array>

#include "band.hpp"

class Beam {
public:
    Beam(int columns, int rows)
        : columns(columns), rows(rows), freedoms_(2 * (columns + 1) * (rows + 1)), stiffness_(freedoms_, 2 * rows + 5)
    {
        integrate_element();
    }

    const int columns, rows;

    /// Sets each element's u'Ku under the unit load; these add up to the compliance.
    bool analyse(const std::vector<double> &modulus, std::vector<double> &energies)
    {
        stiffness_.clear();
        for (int e = 0; e < columns * rows; e++) {
            const auto at = freedoms_of(e);
            for (int a = 0; a < 8; a++)
                for (int b = 0; b < 8; b++)
                    if (at[a] >= at[b] && (at[a] == at[b] || !(is_held(at[a]) || is_held(at[b]))))
                        stiffness_(at[a], at[b]) += modulus[e] * element_[a][b];
        }
        std::vector<double> u(freedoms_);
        u[1] = 1; // down, at the top left corner
        if (!stiffness_.solve(u))
            return false;
        energies.assign(modulus.size(), 0.0);
        for (int e = 0; e < columns * rows; e++) {
            const auto at = freedoms_of(e);
            for (int a = 0; a < 8; a++)
                for (int b = 0; b < 8; b++)
                    energies[e] += modulus[e] * u[at[a]] * element_[a][b] * u[at[b]];
        }
        return true;
    }

private:
    /// The line of symmetry cannot move sideways, nor the bottom right corner up or down.
    bool is_held(int freedom) const
    {
        return (freedom < 2 * (rows + 1) && freedom % 2 == 0) || freedom == freedoms_ - 1;
    }

    /// Corner k lies k / 2 to the right and k % 2 down.
    std::array<int, 8> freedoms_of(int element) const
    {
        const int left = 2 * (element + element / rows), right = left + 2 * (rows + 1);
        return {left, left + 1, left + 2, left + 3, right, right + 1, right + 2, right + 3};
    }

    /// The bilinear element, by Gauss's rule on 2 by 2 points.
    void integrate_element()
    {
        const double poisson = 0.3, shear = (1 - poisson) / 2, weight = 0.25 / (1 - poisson * poisson);
        const double points[] = {0.5 - std::sqrt(1.0 / 12), 0.5 + std::sqrt(1.0 / 12)};
        for (double x : points)
            for (double y : points) {
                const double by_x[] = {y - 1, -y, 1 - y, y}, by_y[] = {x - 1, 1 - x, -x, x};
                for (int a = 0; a < 4; a++)
                    for (int b = 0; b < 4; b++) {
                        const double xx = by_x[a] * by_x[b], xy = by_x[a] * by_y[b];
                        const double yx = by_y[a] * by_x[b], yy = by_y[a] * by_y[b];
                        element_[2 * a][2 * b] += weight * (xx + shear * yy);
                        element_[2 * a][2 * b + 1] += weight * (poisson * xy + shear * yx);
                        element_[2 * a + 1][2 * b] += weight * (poisson * yx + shear * xy);
                        element_[2 * a + 1][2 * b + 1] += weight * (yy + shear * xx);
                    }
            }
    }

    int freedoms_;
    BandMatrix stiffness_;
    double element_[8][8] = {};
};
