// When a declaration that gfortran wrote for a Fortran module agrees with that of saoi.h.
#include <cstddef>
#include <saoi.h>
#include <type_traits>

// Fortran's c_ptr and c_funptr say nothing of what they point to. Its intent(in) needs C's const.
template <class Fortran, class C> constexpr bool points_alike()
{
    if (std::is_function_v<Fortran> || std::is_function_v<C>)
        return std::is_function_v<Fortran> && std::is_function_v<C>;
    if (std::is_const_v<Fortran> && !std::is_const_v<C>) return false;
    if (std::is_void_v<Fortran> || std::is_void_v<C>) return true;
    return std::is_same_v<std::remove_const_t<Fortran>, std::remove_const_t<C>> ||
           (std::is_class_v<Fortran> && std::is_class_v<C>);
}

template <class Fortran, class C> constexpr bool is_alike = std::is_same_v<Fortran, C>;
template <class Fortran, class C> constexpr bool is_alike<Fortran *, C *> = points_alike<Fortran, C>();

template <class FortranResult, class... Fortran, class CResult, class... C>
constexpr bool calls_alike(FortranResult (*)(Fortran...), CResult (*)(C...))
{
    if constexpr (sizeof...(Fortran) == sizeof...(C))
        return is_alike<FortranResult, CResult> && (is_alike<Fortran, C> && ...);
    return false;
}

// The abstract interface has another name than C's type.
std::remove_pointer_t<saoi_reduce_callback> saoi_reduce_routine;

#define FUNCTION(name) static_assert(calls_alike(fortran::name, ::name), #name " differs");
#define STRUCTURE(name) static_assert(sizeof(fortran::name) == sizeof(::name), #name " differs in size");
#define FIELD(name, field)                                                                 \
    static_assert(offsetof(fortran::name, field) == offsetof(::name, field) &&             \
                      is_alike<decltype(fortran::name::field), decltype(::name::field)>,   \
                  #name " differs in " #field);
