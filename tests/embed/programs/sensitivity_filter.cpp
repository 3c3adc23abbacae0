// The MBB beam of Cronje (2015, chapter 6), whose filtered sensitivities disagree with its values.
#include <cstdio>

#include <saoi.hpp>

#include "arguments.hpp"
#include "material.hpp"

int main(int count, char **words)
{
    const Arguments arguments(count, words);
    Plate plate = arguments.is_coarse ? Plate(60, 20) : Plate(150, 50);
    for (int row = 0; row <= plate.rows; row++)
        plate.hold(plate.freedom(0, row, right));
    plate.hold(plate.freedom(plate.columns, plate.rows, down));
    const int load = plate.freedom(0, 0, down), n = plate.columns * plate.rows;
    const Filter filter(plate, 0.08 * plate.rows);

    Field x(n, 0.5), modulus(n);
    const Field jacobian(n, 2.0 / n);
    saoi::Optimizer optimizer(x, Field(n, 1e-3), Field(n, 1.0), 1);
    optimizer.set_options("inexact_gradients=true outermax=150" + arguments.options);
    for (saoi::Request request = saoi::Request::values; request != saoi::Request::done;) {
        std::transform(x.begin(), x.end(), modulus.begin(), [](double d) { return d * d * d; });
        plate.set_moduli(modulus);
        const Field u = plate.displace(load);
        if (optimizer.counts().values == 0)
            std::printf("start %.4f\n", u[load]);
        Field energies = plate.energies(u, u);
        for (int e = 0; e < n; e++)
            energies[e] *= modulus[e];
        Field gradient = filter.apply(energies);
        for (int e = 0; e < n; e++)
            gradient[e] *= -3 / x[e];
        request = optimizer.update(x, u[load], gradient, {2 * std::accumulate(x.begin(), x.end(), 0.0) / n - 1}, jacobian);
    }
    std::printf("objective %.4f\n", optimizer.solution().objective);
}
