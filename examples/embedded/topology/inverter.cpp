// The force inverter: a mechanism whose right side moves as far as it can to the left when its left
// side is pushed to the right. Both ports bear on springs, and it may fill 30% of its domain.
//
//   c++ -std=c++17 -O3 inverter.cpp $(pkg-config --cflags --libs saoi)
//   ./a.out [--coarse] [name=value ...]
//
// --coarse takes 40 by 20 elements in place of 100 by 50. The design is drawn in inverter.svg.
#include <cstdio>

#include <saoi.hpp>

#include "arguments.hpp"
#include "material.hpp"
#include "picture.hpp"

constexpr double volume_limit = 0.3, spring = 0.1, final_sharpness = 8;

int main(int count, char **words)
try {
    const Arguments arguments(count, words);

    // The lower half of a square. The ports are at the ends of its top edge, and it is held at the bottom left.
    Plate plate = arguments.is_coarse ? Plate(40, 20) : Plate(100, 50);
    for (int column = 0; column <= plate.columns; column++)
        plate.hold(plate.freedom(column, 0, down));
    for (int row = plate.rows - plate.rows / 20; row <= plate.rows; row++)
        for (Direction direction : {right, down})
            plate.hold(plate.freedom(0, row, direction));
    const int input = plate.freedom(0, 0, right), output = plate.freedom(plate.columns, 0, right);
    plate.add_spring(input, spring);
    plate.add_spring(output, spring);
    const Filter filter(plate, 0.075 * plate.rows);

    const int n = plate.columns * plate.rows;
    Field x(n, volume_limit);
    saoi::Optimizer optimizer(x, Field(n, 0.0), Field(n, 1.0), 1);

    const auto analyse_and_update = [&](double sharpness) {
        const Material material(filter, x, sharpness);
        plate.set_moduli(material.modulus);
        const Field u = plate.displace(input), adjoint = plate.displace(output);
        if (const int analysis = int(optimizer.counts().values); analysis % 10 == 0)
            std::printf("%8d %10.0f %8.4f %7.4f\n", analysis, sharpness, u[output], material.volume());
        return optimizer.update(x, u[output], material.displacement_gradient(plate.energies(u, adjoint)),
                                {material.volume() / volume_limit - 1}, material.volume_gradient(volume_limit));
    };

    // At the start the output follows the input. On its way to the other sign it passes 0, where a
    // design that has come apart stays for good. So the first stage is the long one.
    std::printf("analysis  sharpness   output  volume\n");
    for (double sharpness = 1; sharpness <= final_sharpness; sharpness *= 2) {
        optimizer.set_option("max_evaluations", sharpness == 1 ? 80 : 20);
        optimizer.set_options(arguments.options);
        optimizer.problem_changed();
        while (analyse_and_update(sharpness) != saoi::Request::done) {}
    }

    const Material design(filter, x, final_sharpness);
    std::printf("%s\nobjective %.4f\nvolume %.4f\ngreyness %.4f\n", optimizer.message().c_str(),
                optimizer.solution().objective, design.volume(), design.greyness());
    draw("inverter.svg", design.density, plate.columns, plate.rows, Mirror::top);
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
