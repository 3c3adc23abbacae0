// The MBB beam: the stiffest design that fills half of its domain, made black and white by a
// projection that is sharpened in stages.
//
//   c++ -std=c++17 -O3 mbb.cpp $(pkg-config --cflags --libs saoi)
//   ./a.out [--coarse] [name=value ...]
//
// --coarse takes 60 by 20 elements in place of 150 by 50. The design is drawn in mbb.svg.
#include <cstdio>

#include <saoi.hpp>

#include "arguments.hpp"
#include "material.hpp"
#include "picture.hpp"

constexpr double volume_limit = 0.5, final_sharpness = 16;

int main(int count, char **words)
try {
    const Arguments arguments(count, words);

    // The right half of the beam. It rests on its bottom right corner, and is loaded at the top left.
    Plate plate = arguments.is_coarse ? Plate(60, 20) : Plate(150, 50);
    for (int row = 0; row <= plate.rows; row++)
        plate.hold(plate.freedom(0, row, right));
    plate.hold(plate.freedom(plate.columns, plate.rows, down));
    const int load = plate.freedom(0, 0, down), n = plate.columns * plate.rows;
    const Filter filter(plate, 0.12 * plate.rows);

    Field x(n, volume_limit);
    saoi::Optimizer optimizer(x, Field(n, 0.0), Field(n, 1.0), 1);
    optimizer.set_option("max_evaluations", 30); // in each stage
    optimizer.set_options(arguments.options);

    const auto analyse_and_update = [&](double sharpness) {
        const Material material(filter, x, sharpness);
        plate.set_moduli(material.modulus);
        const Field u = plate.displace(load);
        if (const int analysis = int(optimizer.counts().values); analysis % 10 == 0)
            std::printf("%8d %10.0f %11.4f %7.4f %9.4f\n", analysis, sharpness, u[load], material.volume(), material.greyness());
        return optimizer.update(x, u[load], material.displacement_gradient(plate.energies(u, u)),
                                {material.volume() / volume_limit - 1}, material.volume_gradient(volume_limit));
    };

    std::printf("analysis  sharpness  compliance  volume  greyness\n");
    for (double sharpness = 1; sharpness <= final_sharpness; sharpness *= 2) {
        optimizer.problem_changed();
        while (analyse_and_update(sharpness) != saoi::Request::done) {}
    }

    const Material design(filter, x, final_sharpness);
    std::printf("%s\nobjective %.4f\nvolume %.4f\ngreyness %.4f\n", optimizer.message().c_str(),
                optimizer.solution().objective, design.volume(), design.greyness());
    draw("mbb.svg", design.density, plate.columns, plate.rows, Mirror::left);
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
