// The C++17 interface of saoi. saoi.h documents what each call does.

#ifndef SAOI_HPP
#define SAOI_HPP

#include <algorithm>
#include <array>
#include <cstdio>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "saoi.h"

// C's opaque handle has taken the name that a namespace would have, so it serves as the scope.
struct saoi {
    saoi() = delete;

    enum class Request {
        done = SAOI_DONE,
        values = SAOI_VALUES,
        gradients = SAOI_GRADIENTS,
        curvatures = SAOI_CURVATURES,
    };

    enum class Outcome {
        running = SAOI_RUNNING,
        converged = SAOI_CONVERGED,
        settled = SAOI_SETTLED,
        infeasible = SAOI_INFEASIBLE,
        unbounded = SAOI_UNBOUNDED,
        stalled = SAOI_STALLED,
        limit = SAOI_LIMIT,
        failed = SAOI_FAILED,
        interrupted = SAOI_INTERRUPTED,
    };

    using Iteration = saoi_iteration;
    using Counts = saoi_counts;

    /// A refused call. The optimizer is as it was before.
    class Error : public std::runtime_error {
    public:
        Error(int code, const std::string &message) : std::runtime_error(message), code_(code) {}
        /// One of SAOI_ERROR_...
        int code() const noexcept { return code_; }

    private:
        int code_;
    };

    /// A view of any contiguous container, or of a pointer and a size. It owns nothing.
    template <class T>
    class Span {
    public:
        Span() = default;
        template <class U, class = std::enable_if_t<std::is_convertible_v<U (*)[], T (*)[]>>>
        Span(U *data, std::size_t size) : data_(data), size_(size) {}
        template <class Container, class = std::enable_if_t<std::is_convertible_v<
                                       decltype(std::data(std::declval<Container &>())), T *>>>
        Span(Container &&all) : data_(std::data(all)), size_(static_cast<std::size_t>(std::size(all))) {}
        /// A list in braces lives only as long as the call that it is an argument of.
        Span(const std::initializer_list<std::remove_const_t<T>> &all) : Span(std::data(all), all.size()) {}

        T *data() const noexcept { return data_; }
        std::size_t size() const noexcept { return size_; }
        bool empty() const noexcept { return size_ == 0; }
        T *begin() const noexcept { return data_; }
        T *end() const noexcept { return data_ + size_; }
        T &operator[](std::size_t index) const noexcept { return data_[index]; }

    private:
        T *data_ = nullptr;
        std::size_t size_ = 0;
    };

    using Input = Span<const double>;
    using Output = Span<double>;

    struct Solution {
        std::vector<double> x;
        double objective = 0;
        std::vector<double> constraints;
        std::vector<double> multipliers;
    };

    struct GradientBuffers {
        Output gradient;
        Output jacobian;
    };

    /// Points whose analyses do not depend on each other, valid until the next ask.
    struct Batch {
        Request request = Request::done;
        std::size_t count = 0;
        /// One after another.
        Input points;

        Input operator[](std::size_t index) const noexcept
        {
            const std::size_t size = points.size() / count;
            return Input(points.data() + index * size, size);
        }
    };

    /// Makes a run distributed. For MPI, pass the saoi_mpi_ranks of saoi_mpi.h in its place.
    struct Ranks {
        saoi_reduce_callback reduce;
        void *context;
        int rank;
    };

    class Optimizer;
};

/// Owns a handle. It can be moved but not copied, and throws saoi::Error on misuse.
class saoi::Optimizer {
public:
    /// An empty array of bounds is no bound on that side.
    Optimizer(Input start, Input lower, Input upper, std::size_t constraints)
        : Optimizer(start, lower, upper, constraints, Ranks{nullptr, nullptr, 0}) {}

    template <class AnyRanks>
    Optimizer(Input start, Input lower, Input upper, std::size_t constraints, const AnyRanks &ranks)
    {
        const auto fits = [&](Input side) { return side.empty() || side.size() == start.size(); };
        // A negative n has the other ranks refused too.
        const int64_t n = fits(lower) && fits(upper) ? static_cast<int64_t>(start.size()) : -1;
        saoi *made = nullptr;
        const int code = saoi_create_indexed(n, static_cast<int64_t>(constraints), start.data(), or_null(lower),
                                             or_null(upper), 0, ranks.reduce, ranks.context, ranks.rank, &made);
        if (n < 0)
            throw Error(code, misfit("the bounds", (fits(lower) ? upper : lower).size(), start.size()));
        handle_.reset(made);
        check(code);
    }

    static Optimizer load(const std::string &path)
    {
        saoi *made = nullptr;
        check(saoi_load(path.c_str(), &made));
        return Optimizer(made);
    }

    template <class AnyRanks>
    static Optimizer load(const std::string &path, const AnyRanks &ranks)
    {
        saoi *made = nullptr;
        check(saoi_load_distributed(path.c_str(), ranks.reduce, ranks.context, ranks.rank, &made));
        return Optimizer(made);
    }

    /// For the calls of saoi.h. The optimizer still owns it.
    saoi *handle() const noexcept { return handle_.get(); }

    // Options and changes

    void set_option(const std::string &name, const std::string &value)
    {
        check(saoi_set_option(handle(), name.c_str(), value.c_str()));
    }

    template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
    void set_option(const std::string &name, Number value)
    {
        std::array<char, 40> digits;
        std::snprintf(digits.data(), digits.size(), "%.17g", static_cast<double>(value));
        std::replace(digits.begin(), std::find(digits.begin(), digits.end(), '\0'), ',', '.'); // in any locale
        set_option(name, std::is_same_v<Number, bool> ? (value != Number{} ? "true" : "false") : digits.data());
    }

    void set_options(const std::string &line) { check(saoi_set_options(handle(), line.c_str())); }
    void set_move_limit(double share) { check(saoi_set_move_limit(handle(), share)); }

    /// An empty array takes the limits away.
    void set_largest_moves(Input moves)
    {
        check(saoi_set_largest_moves(handle(), optional("the moves", moves, variables())));
    }

    void set_bounds(Input lower, Input upper)
    {
        const double *least = optional("the lower bounds", lower, variables());
        check(saoi_set_bounds(handle(), least, optional("the upper bounds", upper, variables())));
    }

    void set_constraint_bounds(Input lower, Input upper)
    {
        const double *least = optional("the lower limits", lower, constraints());
        check(saoi_set_constraint_bounds(handle(), least, optional("the upper limits", upper, constraints())));
    }

    /// Takes containers of any integer type.
    template <class Starts = std::vector<int64_t>, class Columns = std::vector<int64_t>>
    void set_sparsity(const Starts &row_start, const Columns &columns, int index_base = 0)
    {
        const std::vector<int64_t> starts(std::begin(row_start), std::end(row_start));
        const std::vector<int64_t> entries(std::begin(columns), std::end(columns));
        expect("the row starts", starts.size(), constraints() - local_sizes()[1] + local_sizes()[0] + 1);
        if (starts.front() == index_base && starts.back() >= index_base)
            expect("the columns", entries.size(), static_cast<std::size_t>(starts.back() - index_base));
        check(saoi_set_sparsity(handle(), starts.data(), entries.data(), index_base));
    }

    /// Makes the last constraints local, with these counts in the groups. Each group has one row of the Jacobian.
    template <class Sizes = std::vector<int64_t>>
    void set_local_constraints(const Sizes &of_groups)
    {
        const std::vector<int64_t> all(std::begin(of_groups), std::end(of_groups));
        check(saoi_set_local_constraints(handle(), static_cast<int64_t>(all.size()), all.data()));
    }

    /// Has the result take one of these values in a variable.
    void set_choices(std::size_t variable, Input values)
    {
        const double none = 0;
        check(saoi_set_choices(handle(), static_cast<int64_t>(variable), static_cast<int64_t>(values.size()),
                               values.empty() ? &none : values.data()));
    }

    /// Has it take a whole number.
    void set_choices(std::size_t variable)
    {
        check(saoi_set_choices(handle(), static_cast<int64_t>(variable), 0, nullptr));
    }

    /// An empty list takes all names of its kind away.
    void set_names(const std::vector<std::string> &of_variables, const std::vector<std::string> &of_constraints = {})
    {
        const auto first = c_strings("the variables' names", of_variables, variables());
        const auto second = c_strings("the constraints' names", of_constraints, constraints());
        check(saoi_set_names(handle(), or_null<const char *>(first), or_null<const char *>(second)));
    }

    void set_multipliers(Input multipliers)
    {
        expect("the multipliers", multipliers.size(), constraints());
        check(saoi_set_multipliers(handle(), multipliers.data()));
    }

    /// Each kind is a SAOI_KIND_...
    void set_constraint_kinds(Span<const int> kinds)
    {
        expect("the kinds", kinds.size(), constraints());
        check(saoi_set_constraint_kinds(handle(), kinds.data()));
    }

    /// An empty array takes the option mma_a, mma_c or mma_d.
    void set_artificial_variables(Input a, Input c = {}, Input d = {})
    {
        const double *first = optional("a", a, constraints()), *second = optional("c", c, constraints());
        check(saoi_set_artificial_variables(handle(), first, second, optional("d", d, constraints())));
    }

    void problem_changed() { check(saoi_problem_changed(handle())); }
    void reanalyse() { check(saoi_reanalyse(handle())); }
    void interrupt() { check(saoi_interrupt(handle())); }
    void proceed() { check(saoi_proceed(handle())); }

    /// An empty folder writes no files.
    void set_report(bool table, const std::string &folder = "")
    {
        check(saoi_set_report(handle(), table, folder.empty() ? nullptr : folder.c_str()));
    }

    // Ask and tell

    Request ask() { return static_cast<Request>(check(saoi_ask(handle(), &x_))); }

    /// The point of the last ask, valid until the next.
    Input x() const { return x_ ? Input(x_, variables()) : Input(); }

    void tell_values(double objective, Input values = {})
    {
        expect("the constraints", values.size(), constraints());
        check(saoi_tell_values(handle(), objective, values.data()));
    }

    /// As ask, with up to `most` points of a difference gradient. x() is then the first.
    Batch ask_batch(std::size_t most)
    {
        int64_t count = 0;
        // The brackets keep off the macros min and max of windows.h and others.
        const auto room = static_cast<int64_t>((std::min<uint64_t>)(most, (std::numeric_limits<int64_t>::max)()));
        const auto request = static_cast<Request>(check(saoi_ask_batch(handle(), room, &count, &x_)));
        const auto size = static_cast<std::size_t>(count);
        return {request, size, Input(x_, size * variables())};
    }

    /// Takes each point's objective, and the constraints point after point. NaN marks a failed point.
    void tell_batch(Input objectives, Input values = {})
    {
        // Out of turn, the library names the fault.
        if (const std::size_t count = batch_size()) {
            expect("the objectives", objectives.size(), count);
            expect("the constraints", values.size(), count * constraints());
        }
        check(saoi_tell_batch(handle(), objectives.data(), values.data()));
    }

    void tell_gradients(Input gradient, Input jacobian = {})
    {
        expect("the gradient", gradient.size(), variables());
        expect("the Jacobian", jacobian.size(), jacobian_size());
        check(saoi_tell_gradients(handle(), gradient.data(), jacobian.data()));
    }

    /// While gradients are asked for, the weight of each local constraint in its group's row.
    Input weights() const
    {
        const double *first = nullptr;
        check(saoi_get_weights(handle(), &first));
        return Input(first, local_sizes()[1]);
    }

    GradientBuffers gradient_buffers()
    {
        double *gradient = nullptr, *jacobian = nullptr;
        check(saoi_gradient_buffers(handle(), &gradient, &jacobian));
        return {Output(gradient, variables()), Output(jacobian, jacobian_size())};
    }

    void tell_curvatures(Input of_objective, Input of_constraints = {})
    {
        const double *first = optional("the objective's curvature", of_objective, variables());
        check(saoi_tell_curvatures(handle(), first,
                                   optional("the constraints' curvatures", of_constraints, jacobian_size())));
    }

    void tell_failure() { check(saoi_tell_failure(handle())); }

    /// One call an iteration: takes the analysis at `x`, and overwrites `x` with the next point
    /// (Request::values) or the result (Request::done). The objective may be std::nullopt.
    Request update(Output x, std::optional<double> objective, Input gradient, Input values = {}, Input jacobian = {})
    {
        expect("x", x.size(), variables());
        expect("the gradient", gradient.size(), variables());
        expect("the constraints", values.size(), constraints());
        expect("the Jacobian", jacobian.size(), jacobian_size());
        x_ = nullptr;
        const double *f = objective ? &*objective : nullptr;
        return static_cast<Request>(
            check(saoi_update(handle(), x.data(), f, gradient.data(), values.data(), jacobian.data())));
    }

    /// Runs to the end. `values(x, c)` returns the objective, and `gradients(x, gradient, jacobian)`
    /// writes every entry; NaN stands for a failed analysis. An exception from either passes
    /// through, and the run can be taken up again.
    template <class Values, class Gradients>
    Outcome solve(Values &&values, Gradients &&gradients)
    {
        std::vector<double> c;
        reanalyse();
        for (Request request; (request = ask()) != Request::done;) {
            if (request == Request::values) {
                c.assign(constraints(), std::numeric_limits<double>::quiet_NaN());
                const double objective = values(x(), Output(c));
                if (is_waiting_for(request))
                    tell_values(objective, c);
            } else if (request == Request::gradients) {
                const GradientBuffers lent = gradient_buffers();
                gradients(x(), lent.gradient, lent.jacobian);
                if (is_waiting_for(request))
                    tell_gradients(lent.gradient, lent.jacobian);
            } else {
                throw Error(SAOI_ERROR_OPTION, "approx = 100 needs curvatures, which only ask and tell can give");
            }
        }
        return outcome();
    }

    /// Runs to the end with finite differences.
    template <class Values>
    Outcome solve(Values &&values)
    {
        set_option("finite_diff", true);
        return solve(values, [](Input, Output, Output) {
            throw Error(SAOI_ERROR_OPTION, "check_grad needs a function that gives the gradients");
        });
    }

    // Results

    std::size_t variables() const { return sizes()[0]; }
    std::size_t constraints() const { return sizes()[1]; }
    std::size_t jacobian_size() const { return static_cast<std::size_t>(get(saoi_get_jacobian_size)); }
    std::size_t batch_size() const { return static_cast<std::size_t>(get(saoi_get_batch_size)); }
    Iteration iteration() const { return get(saoi_get_iteration); }
    Counts counts() const { return get(saoi_get_counts); }
    bool was_accepted() const { return check(saoi_was_accepted(handle())) != 0; }
    Outcome outcome() const { return static_cast<Outcome>(check(saoi_get_outcome(handle()))); }
    Solution solution() const { return point(saoi_get_solution); }
    Solution iterate() const { return point(saoi_get_iterate); }

    // Those of solution(): positive at an upper bound, negative at a lower one, and else 0.
    std::vector<double> bound_multipliers() const
    {
        std::vector<double> found(variables());
        check(saoi_get_bound_multipliers(handle(), found.data()));
        return found;
    }

    /// The variables and the objective of the continuous solve, once the search of the catalogue has begun.
    std::pair<std::vector<double>, double> continuous_optimum() const
    {
        std::pair<std::vector<double>, double> found{std::vector<double>(variables()), 0.0};
        check(saoi_get_continuous_optimum(handle(), found.first.data(), &found.second));
        return found;
    }

    std::string message() const
    {
        check(saoi_get_outcome(handle()));
        return saoi_get_message(handle());
    }

    std::string option(const std::string &name) const
    {
        const char *value = nullptr;
        check(saoi_get_option(handle(), name.c_str(), &value));
        return value;
    }

    std::vector<int64_t> needed_rows() const
    {
        std::vector<int64_t> rows(constraints());
        int64_t count = 0;
        check(saoi_get_needed_rows(handle(), &count, rows.data(), 0));
        rows.resize(static_cast<std::size_t>(count));
        return rows;
    }

    /// Those since the last call.
    std::vector<std::string> take_warnings()
    {
        std::vector<std::string> warnings;
        while (const char *warning = saoi_next_warning(handle()))
            warnings.emplace_back(warning);
        return warnings;
    }

    // Checkpoints

    void save(const std::string &path) const { check(saoi_save(handle(), path.c_str())); }

    void set_user_data(const void *data, std::size_t size)
    {
        check(saoi_set_user_data(handle(), data, static_cast<int64_t>(size)));
    }

    Span<const unsigned char> user_data() const
    {
        const void *data = nullptr;
        int64_t size = 0;
        check(saoi_get_user_data(handle(), &data, &size));
        return Span<const unsigned char>(static_cast<const unsigned char *>(data), static_cast<std::size_t>(size));
    }

private:
    struct Destroy {
        void operator()(saoi *s) const noexcept { saoi_destroy(s); }
    };

    explicit Optimizer(saoi *made) : handle_(made) {}

    static int check(int code)
    {
        if (code < 0)
            throw Error(code, saoi_last_error());
        return code;
    }

    /// The numbers of groups and of local constraints.
    std::array<std::size_t, 2> local_sizes() const
    {
        int64_t groups = 0, members = 0;
        check(saoi_get_local_sizes(handle(), &groups, &members));
        return {static_cast<std::size_t>(groups), static_cast<std::size_t>(members)};
    }

    template <class T>
    static const T *or_null(Span<const T> array) { return array.empty() ? nullptr : array.data(); }

    static std::string misfit(const char *name, std::size_t size, std::size_t wanted)
    {
        return name + (" should have " + std::to_string(wanted)) + " entries, not " + std::to_string(size);
    }

    /// A wrong size refuses the collective call on the other ranks too.
    void expect(const char *name, std::size_t size, std::size_t wanted)
    {
        if (size != wanted)
            check(saoi_refuse(handle(), misfit(name, size, wanted).c_str()));
    }

    const double *optional(const char *name, Input array, std::size_t wanted)
    {
        if (!array.empty())
            expect(name, array.size(), wanted);
        return or_null(array);
    }

    std::vector<const char *> c_strings(const char *name, const std::vector<std::string> &all, std::size_t wanted)
    {
        if (!all.empty())
            expect(name, all.size(), wanted);
        std::vector<const char *> strings;
        for (const std::string &text : all)
            strings.push_back(text.c_str());
        return strings;
    }

    /// False if a callback has ended the run or changed the problem.
    bool is_waiting_for(Request request) const { return saoi_is_waiting_for(handle(), static_cast<int>(request)) != 0; }

    template <class T>
    T get(int (*read)(const saoi *, T *)) const
    {
        T result{};
        check(read(handle(), &result));
        return result;
    }

    std::array<std::size_t, 2> sizes() const
    {
        int64_t n = 0, m = 0;
        check(saoi_get_sizes(handle(), &n, &m));
        return {static_cast<std::size_t>(n), static_cast<std::size_t>(m)};
    }

    Solution point(decltype(&saoi_get_solution) read) const
    {
        const std::vector<double> rows(constraints());
        Solution found{std::vector<double>(variables()), 0, rows, rows};
        check(read(handle(), found.x.data(), &found.objective, found.constraints.data(), found.multipliers.data()));
        return found;
    }

    std::unique_ptr<saoi, Destroy> handle_;
    const double *x_ = nullptr;
};

#endif // SAOI_HPP
