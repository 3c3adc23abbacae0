// A rectangle of unit squares in plane stress. Elements and nodes are numbered down each column,
// from the top left.
#pragma once

#include <array>
#include <stdexcept>

#include "band.hpp"

using Field = std::vector<double>;

enum Direction { right, down };

class Plate {
public:
    Plate(int columns, int rows)
        : columns(columns), rows(rows), springs_(2 * (columns + 1) * (rows + 1)), is_held_(springs_.size()),
          stiffness_(int(springs_.size()), 2 * rows + 5)
    {
        integrate_element();
    }

    const int columns, rows;

    int freedom(int column, int row, Direction direction) const { return 2 * (column * (rows + 1) + row) + direction; }
    void hold(int freedom) { is_held_[freedom] = true; }
    void add_spring(int freedom, double stiffness) { springs_[freedom] += stiffness; }

    /// Assembles and factors the stiffness matrix, given each element's Young's modulus.
    void set_moduli(const Field &modulus)
    {
        stiffness_.clear();
        for (int i = 0; i < int(springs_.size()); i++)
            stiffness_(i, i) = springs_[i];
        for (int e = 0; e < columns * rows; e++) {
            const auto at = freedoms_of(e);
            for (int a = 0; a < 8; a++)
                for (int b = 0; b < 8; b++)
                    if (at[a] == at[b] || (at[a] > at[b] && !is_held_[at[a]] && !is_held_[at[b]]))
                        stiffness_(at[a], at[b]) += modulus[e] * element_[a][b];
        }
        if (!stiffness_.factor())
            throw std::runtime_error("the stiffness matrix is singular");
    }

    /// The displacements under a unit load on one freedom.
    Field displace(int freedom)
    {
        Field load(springs_.size());
        load[freedom] = 1;
        return stiffness_.solve(load);
    }

    /// Each element's u'Kv at a modulus of 1.
    Field energies(const Field &u, const Field &v) const
    {
        Field energy(columns * rows);
        for (int e = 0; e < columns * rows; e++) {
            const auto at = freedoms_of(e);
            for (int a = 0; a < 8; a++)
                for (int b = 0; b < 8; b++)
                    energy[e] += u[at[a]] * element_[a][b] * v[at[b]];
        }
        return energy;
    }

private:
    /// Corner k lies k / 2 to the right and k % 2 down.
    std::array<int, 8> freedoms_of(int element) const
    {
        const int near = 2 * (element + element / rows), far = near + 2 * (rows + 1);
        return {near, near + 1, near + 2, near + 3, far, far + 1, far + 2, far + 3};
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

    Field springs_;
    std::vector<bool> is_held_;
    BandMatrix stiffness_;
    double element_[8][8] = {};
};
