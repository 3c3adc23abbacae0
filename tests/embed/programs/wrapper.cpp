// saoi.hpp: containers, lambdas, ownership and exceptions.
#include <saoi.hpp>
#include <valarray>

#include "check.h"

template <class Call>
static bool throws(int code, const char *words, Call call)
try {
    call();
    return false;
} catch (const saoi::Error &error) {
    return error.code() == code && strstr(error.what(), words);
}

static double values(saoi::Input x, saoi::Output c)
{
    double f;
    twobar_values(nullptr, x.data(), &f, c.data());
    return f;
}

static void gradients(saoi::Input x, saoi::Output gradient, saoi::Output jacobian)
{
    twobar_gradients(nullptr, x.data(), gradient.data(), jacobian.data());
}

static saoi::Optimizer make()
{
    const double lower[] = {0.2, 0.1};
    return saoi::Optimizer({1.5, 0.5}, lower, std::array{4.0, 1.6}, 2);
}

static void expect_optimum(const saoi::Optimizer &optimizer)
{
    CHECK(optimizer.outcome() == saoi::Outcome::converged && optimizer.message().find("converged") == 0);
    NEAR(optimizer.solution().objective, TWOBAR_BEST, 1e-5);
    CHECK(optimizer.bound_multipliers() == std::vector<double>(2));
}

static void misuse()
{
    CHECK(throws(SAOI_ERROR_INPUT, "2 entries, not 1", [] { saoi::Optimizer({1, 2}, {}, {3}, 0); }));
    CHECK(throws(SAOI_ERROR_CHECKPOINT, "absent", [] { saoi::Optimizer::load("absent"); }));
    saoi::Optimizer optimizer = make();
    CHECK(throws(SAOI_ERROR_OPTION, "outermax", [&] { optimizer.set_option("outermx", 5); }));
    CHECK(throws(SAOI_ERROR_ORDER, "ask", [&] { optimizer.tell_values(0, {0, 0}); }));
    CHECK(throws(SAOI_ERROR_INPUT, "columns", [&] { optimizer.set_sparsity({0, 2, 4}, {0, 1, 0}); }));
    CHECK(throws(SAOI_ERROR_INPUT, "upper", [&] { optimizer.set_bounds({}, {1, 2, 3}); }));
    CHECK(throws(SAOI_ERROR_INPUT, "kinds[1]", [&] { optimizer.set_constraint_kinds({SAOI_KIND_LINEAR, 99}); }));
    CHECK(throws(SAOI_ERROR_INPUT, "c[0]", [&] { optimizer.set_artificial_variables({}, {-1, 1}); }));
    CHECK(optimizer.ask() == saoi::Request::values && optimizer.x().size() == 2);
    CHECK(throws(SAOI_ERROR_INPUT, "2 entries, not 1", [&] { optimizer.tell_values(0, {0}); }));

    saoi::Optimizer moved = std::move(optimizer);
    CHECK(throws(SAOI_ERROR_INPUT, "handle", [&] { optimizer.message(); }));
    int calls = 0;
    const auto throwing = [&](saoi::Input x, saoi::Output c) {
        return ++calls == 3 ? throw saoi::Error(-99, "mine") : values(x, c);
    };
    CHECK(throws(-99, "mine", [&] { moved.solve(throwing, gradients); }));
    moved.solve(throwing, gradients);
    expect_optimum(moved);
}

static void ask_and_tell()
{
    saoi::Optimizer optimizer = make();
    optimizer.set_sparsity(std::vector<int>{1, 3, 5}, std::array<std::size_t, 4>{1, 2, 1, 2}, 1);
    optimizer.set_option("feaslim", 1e-7);
    optimizer.set_option("outermax", 1000000);
    optimizer.set_option("calc_kkt", true);
    optimizer.set_option("preset", "auto");
    CHECK(std::stod(optimizer.option("feaslim")) == 1e-7 && optimizer.option("outermax") == "1000000");
    std::vector<double> c(2), gradient(2);
    std::valarray<double> jacobian(4);
    for (saoi::Request request; (request = optimizer.ask()) != saoi::Request::done;) {
        if (request == saoi::Request::values) {
            optimizer.tell_values(values(optimizer.x(), c), c);
        } else {
            gradients(optimizer.x(), gradient, {&jacobian[0], jacobian.size()});
            optimizer.tell_gradients(gradient, {&jacobian[0], jacobian.size()});
        }
        optimizer.set_user_data("own", 3);
        optimizer.save("run");
        optimizer = saoi::Optimizer::load("run");
    }
    expect_optimum(optimizer);
    CHECK(optimizer.user_data()[2] == 'n' && optimizer.needed_rows().size() == 2 && optimizer.take_warnings().empty());
    CHECK(optimizer.iteration().objective == optimizer.iterate().objective && optimizer.counts().values > 2);
}

static void update(bool has_objective)
{
    saoi::Optimizer optimizer = make();
    std::vector<double> x{1.5, 0.5}, c(2), gradient(2), jacobian(4);
    CHECK(throws(SAOI_ERROR_INPUT, "moves should have 2", [&] { optimizer.set_largest_moves({1}); }));
    CHECK(throws(SAOI_ERROR_INPUT, "Jacobian should have 4", [&] { optimizer.update(x, 1.0, gradient, c, c); }));
    optimizer.set_largest_moves({0.01, 1});
    for (saoi::Request request = saoi::Request::values; request != saoi::Request::done;) {
        const double f = values(x, c);
        gradients(x, gradient, jacobian);
        request = has_objective ? optimizer.update(x, f, gradient, c, jacobian)
                                : optimizer.update(x, std::nullopt, gradient, c, jacobian);
        CHECK(std::abs(x[0] - optimizer.iterate().x[0]) <= 0.01 + 1e-15);
    }
    CHECK(optimizer.outcome() == (has_objective ? saoi::Outcome::converged : saoi::Outcome::settled));
    NEAR(values(x, c), TWOBAR_BEST, 1e-4);
}

static void batches()
{
    saoi::Optimizer optimizer = make();
    optimizer.set_option("finite_diff", true);
    CHECK(throws(SAOI_ERROR_INPUT, "names should have 2", [&] { optimizer.set_names({"area"}); }));
    optimizer.set_names({"area", "half span"});
    CHECK(throws(SAOI_ERROR_INPUT, "half span (x[1])", [&] { optimizer.set_largest_moves({1, -1}); }));
    CHECK(throws(SAOI_ERROR_ORDER, "ask", [&] { optimizer.tell_batch({1}, {1, 1}); }));
    std::size_t widest = 0;
    for (saoi::Batch batch; (batch = optimizer.ask_batch(SIZE_MAX)).request == saoi::Request::values;) {
        std::vector<double> f(batch.count), c(2 * batch.count);
        for (std::size_t k = 0; k < batch.count; k++)
            f[k] = values(batch[k], saoi::Output(&c[2 * k], 2));
        CHECK(throws(SAOI_ERROR_INPUT, "the constraints should", [&] { optimizer.tell_batch(f); }));
        optimizer.tell_batch(f, c);
        widest = std::max(widest, batch.count);
    }
    CHECK(widest == 2);
    expect_optimum(optimizer);
}

// The least sum(x) with (i + 1) / x_i <= 1, as one local group after an ordinary row x_0 >= 2.
static void local_constraints()
{
    saoi::Optimizer optimizer({5, 5, 5}, {0.1, 0.1, 0.1}, {9, 9, 9}, 4);
    CHECK(throws(SAOI_ERROR_INPUT, "m = 4", [&] { optimizer.set_local_constraints({3, 2}); }));
    optimizer.set_local_constraints({3});
    CHECK(throws(SAOI_ERROR_ORDER, "gradients", [&] { optimizer.weights(); }));
    optimizer.set_sparsity(std::vector<int>{0, 1, 4}, std::vector<int>{0, 0, 1, 2});
    optimizer.solve(
        [](saoi::Input x, saoi::Output c) {
            c[0] = 2 - x[0];
            for (std::size_t i = 0; i < 3; i++)
                c[1 + i] = double(i + 1) / x[i] - 1;
            return x[0] + x[1] + x[2];
        },
        [&](saoi::Input x, saoi::Output gradient, saoi::Output jacobian) {
            jacobian[0] = -1;
            for (std::size_t i = 0; i < 3; i++) {
                gradient[i] = 1;
                jacobian[1 + i] = -optimizer.weights()[i] * double(i + 1) / (x[i] * x[i]);
            }
        });
    NEAR(optimizer.solution().objective, 7, 2e-3);
}

// Of these designs, the lighter ones all violate the first constraint.
static void choices()
{
    saoi::Optimizer optimizer = make();
    CHECK(throws(SAOI_ERROR_INPUT, "are empty", [&] { optimizer.set_choices(1, std::vector<double>{}); }));
    CHECK(throws(SAOI_ERROR_ORDER, "catalogue", [&] { optimizer.continuous_optimum(); }));
    optimizer.set_choices(0);
    optimizer.set_choices(1, {0.4, 0.1, 0.2});
    CHECK(optimizer.solve(values, gradients) == saoi::Outcome::settled);
    CHECK(optimizer.solution().x == (std::vector<double>{2, 0.2}));
    CHECK(optimizer.continuous_optimum().second < optimizer.solution().objective);
}

int main()
{
    local_constraints();
    choices();
    misuse();
    batches();
    update(true);
    update(false);
    ask_and_tell();

    saoi::Optimizer differenced = make();
    differenced.solve(values);
    expect_optimum(differenced);

    saoi::Optimizer alone({1.5, 0.5}, {0.2, 0.1}, {}, 2, saoi::Ranks{[](auto, auto, auto, auto) { return 0; }, nullptr, 0});
    alone.solve(values, gradients);
    expect_optimum(alone);
    CHECK(alone.counts().reductions > 0);
}
