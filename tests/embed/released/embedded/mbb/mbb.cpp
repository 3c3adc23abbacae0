// The MBB beam of Cronje (2015, chapter 6): the stiffest design that fills half of its domain.
//
//   c++ -std=c++17 -O3 mbb.cpp $(pkg-config --cflags --libs saoi)
//   ./a.out [--continuation] [--coarse] [name=value ...]
//
// Stiffness is density cubed. With --continuation the exponent rises from 1 to 3 in stages.
// --coarse takes 60 by 20 elements in place of 150 by 50.
// The design is drawn in mbb.svg.
#include <cstdio>
#include <numeric>
#include <set>
#include <string>

#include <saoi.hpp>

#include "beam.hpp"
#include "picture.hpp"

constexpr double volume_fraction = 0.5, final_penalty = 3, penalty_step = 0.5;

// The sensitivity filter: a mean whose weights fall linearly to 0 at the radius.
static double filtered(const Beam &beam, const std::vector<double> &field, int element, double radius)
{
    const int column = element / beam.rows, row = element % beam.rows, reach = int(radius);
    double sum = 0, weights = 0;
    for (int c = std::max(column - reach, 0); c <= std::min(column + reach, beam.columns - 1); c++)
        for (int r = std::max(row - reach, 0); r <= std::min(row + reach, beam.rows - 1); r++) {
            const double distance = std::sqrt((c - column) * (c - column) + (r - row) * (r - row));
            const double weight = std::max(radius - distance, 0.0);
            sum += weight * field[c * beam.rows + r];
            weights += weight;
        }
    return sum / weights;
}

static void optimize(saoi::Optimizer &optimizer, Beam &beam, double penalty)
{
    const int n = beam.columns * beam.rows;
    const double radius = 0.08 * beam.rows, volume = volume_fraction * n;
    std::vector<double> modulus(n), energies;
    for (saoi::Request request; (request = optimizer.ask()) != saoi::Request::done;) {
        const saoi::Input x = optimizer.x();
        if (request == saoi::Request::values) {
            std::transform(x.begin(), x.end(), modulus.begin(), [&](double d) { return std::pow(d, penalty); });
            if (beam.analyse(modulus, energies))
                optimizer.tell_values(std::accumulate(energies.begin(), energies.end(), 0.0),
                                      {std::accumulate(x.begin(), x.end(), 0.0) / volume - 1});
            else
                optimizer.tell_failure();
            continue;
        }
        const auto [gradient, jacobian] = optimizer.gradient_buffers();
        for (int e = 0; e < n; e++) {
            gradient[e] = -penalty * filtered(beam, energies, e, radius) / x[e];
            jacobian[e] = 1 / volume;
        }
        optimizer.tell_gradients(gradient, jacobian);
        if (const saoi::Iteration latest = optimizer.iteration(); latest.number % 10 == 0)
            std::printf("%9d %8.1f %11.4f %13.4f\n", int(latest.number), penalty, latest.objective, latest.largest_step);
    }
}

int main(int count, char **words)
try {
    std::set<std::string> flags;
    std::string options;
    for (const std::string &word : std::vector<std::string>(words + 1, words + count))
        if (word == "--continuation" || word == "--coarse")
            flags.insert(word);
        else
            options += " " + word;

    Beam beam = flags.count("--coarse") ? Beam(60, 20) : Beam(150, 50);
    const std::size_t n = beam.columns * beam.rows;
    const std::vector<double> start(n, volume_fraction), lower(n, 1e-3), upper(n, 1.0);
    saoi::Optimizer optimizer(start, lower, upper, 1);
    // The filter makes the gradients inexact on purpose, so the run can settle but not converge.
    optimizer.set_options("preset=legacy approx_f=4 dml_infinity=0.2 inexact_gradients=true");

    std::printf("iteration  penalty  compliance  largest step\n");
    for (double penalty = flags.count("--continuation") ? 1 : final_penalty;; penalty += penalty_step) {
        optimizer.set_option("outermax", penalty < final_penalty ? 20 : 150);
        optimizer.set_options(options);
        optimize(optimizer, beam, penalty);
        if (penalty >= final_penalty)
            break;
        optimizer.problem_changed();
    }

    const saoi::Solution design = optimizer.solution();
    std::printf("%s\nobjective %.4f\n", optimizer.message().c_str(), design.objective);
    if (!draw("mbb.svg", design.x, beam.columns, beam.rows))
        throw std::runtime_error("cannot write mbb.svg");
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
