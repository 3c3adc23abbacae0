// From the design variables to each element's stiffness, and from its sensitivity back to theirs:
// a density filter, a smoothed Heaviside projection, and the SIMP law.
#pragma once

#include <numeric>

#include "plate.hpp"

/// A mean over the neighbours, whose weights fall linearly to 0 at the radius.
class Filter {
public:
    Filter(const Plate &plate, double radius) : columns_(plate.columns), rows_(plate.rows), radius_(radius)
    {
        weights_ = weigh(Field(columns_ * rows_, 1.0));
    }

    Field apply(const Field &field) const { return normalise(weigh(field)); }
    Field apply_transposed(const Field &field) const { return weigh(normalise(field)); }

private:
    Field weigh(const Field &field) const
    {
        Field sum(field.size());
        for (int across = -int(radius_); across <= int(radius_); across++)
            for (int along = -int(radius_); along <= int(radius_); along++) {
                const double weight = std::max(radius_ - std::hypot(across, along), 0.0);
                for (int c = std::max(0, -across); c < columns_ - std::max(0, across); c++)
                    for (int r = std::max(0, -along); r < rows_ - std::max(0, along); r++)
                        sum[c * rows_ + r] += weight * field[(c + across) * rows_ + r + along];
            }
        return sum;
    }

    Field normalise(Field field) const
    {
        for (std::size_t e = 0; e < field.size(); e++)
            field[e] /= weights_[e];
        return field;
    }

    int columns_, rows_;
    double radius_;
    Field weights_;
};

class Material {
public:
    /// The projection is next to linear at a `sharpness` of 1, and tends to a step at 0.5.
    Material(const Filter &filter, const Field &x, double sharpness) : filter_(filter)
    {
        const double height = 2 * std::tanh(sharpness / 2);
        for (double filtered : filter.apply(x)) {
            const double step = std::tanh(sharpness * (filtered - 0.5));
            density.push_back(0.5 + step / height);
            slope_.push_back(sharpness * (1 - step * step) / height);
            modulus.push_back(void_modulus + (1 - void_modulus) * std::pow(density.back(), 3));
        }
    }

    Field density, modulus;

    /// The share of the domain that is filled.
    double volume() const { return std::accumulate(density.begin(), density.end(), 0.0) / double(density.size()); }

    /// 0 for a design in black and white, and 1 for one that is 0.5 throughout.
    double greyness() const
    {
        const double squares = std::inner_product(density.begin(), density.end(), density.begin(), 0.0);
        return 4 * (volume() - squares / double(density.size()));
    }

    /// The gradient of `volume() / limit`.
    Field volume_gradient(double limit) const
    {
        return by_variables(Field(density.size(), 1 / (limit * double(density.size()))));
    }

    /// The gradient of a displacement, given the `energies` of the real load and of a unit load there.
    Field displacement_gradient(Field energies) const
    {
        for (std::size_t e = 0; e < energies.size(); e++)
            energies[e] *= -3 * (1 - void_modulus) * density[e] * density[e];
        return by_variables(energies);
    }

private:
    /// It keeps the matrix regular, so the variables may go down to 0.
    static constexpr double void_modulus = 1e-9;

    Field by_variables(Field by_density) const
    {
        for (std::size_t e = 0; e < by_density.size(); e++)
            by_density[e] *= slope_[e];
        return filter_.apply_transposed(by_density);
    }

    const Filter &filter_;
    Field slope_;
};
