// Hock and Schittkowski's problem 71, with lambdas: one inequality and one equality.
//
//   c++ -std=c++17 hs71.cpp $(pkg-config --cflags --libs saoi)
#include <cmath>
#include <cstdio>
#include <vector>

#include <saoi.hpp>

int main()
try {
    const std::vector<double> start{1, 5, 5, 1}, lower(4, 1.0), upper(4, 5.0);
    saoi::Optimizer optimizer(start, lower, upper, 2);
    optimizer.set_constraint_bounds({25, 40}, {INFINITY, 40});

    const saoi::Outcome outcome = optimizer.solve(
        [](saoi::Input x, saoi::Output c) {
            c[0] = x[0] * x[1] * x[2] * x[3];
            c[1] = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3];
            return x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2];
        },
        [](saoi::Input x, saoi::Output gradient, saoi::Output jacobian) {
            gradient[0] = x[3] * (2 * x[0] + x[1] + x[2]);
            gradient[1] = x[0] * x[3];
            gradient[2] = x[0] * x[3] + 1;
            gradient[3] = x[0] * (x[0] + x[1] + x[2]);
            for (std::size_t i = 0; i < 4; i++) {
                jacobian[i] = x[0] * x[1] * x[2] * x[3] / x[i];
                jacobian[4 + i] = 2 * x[i];
            }
        });

    std::printf("%s\nobjective %.7f\n", optimizer.message().c_str(), optimizer.solution().objective);
    return outcome != saoi::Outcome::converged;
} catch (const saoi::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
