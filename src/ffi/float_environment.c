/* The layout of fenv_t and the value of FE_DFL_ENV are known to C alone. */
#include <fenv.h>

struct saved {
    fenv_t whole;
    unsigned vector_unit;
    int is_whole;
};

_Static_assert(sizeof(struct saved) <= 64, "it must fit the room that float_environment.rs gives it");

#if defined(__x86_64__) && defined(__GNUC__)
#include <xmmintrin.h>

enum { X87_MASKS = 0x3f, VECTOR_FLAGS = 0x3f, VECTOR_DEFAULT = 0x1f80 };

/* Doubles use only the vector unit, whose register is read in a few cycles. The x87 state takes
   hundreds, and matters only if its traps are on, since libm may raise exceptions there. */
static int hold_vector_unit(struct saved *saved)
{
    unsigned short x87;
    __asm__ volatile("fnstcw %0" : "=m"(x87));
    if ((x87 & X87_MASKS) != X87_MASKS)
        return 0;
    saved->vector_unit = _mm_getcsr();
    if ((saved->vector_unit & ~(unsigned)VECTOR_FLAGS) != VECTOR_DEFAULT)
        _mm_setcsr(VECTOR_DEFAULT);
    return 1;
}

static void restore_vector_unit(const struct saved *saved)
{
    if (_mm_getcsr() != saved->vector_unit)
        _mm_setcsr(saved->vector_unit);
}
#else
#define hold_vector_unit(saved) 0
#define restore_vector_unit(saved) ((void)0)
#endif

void saoi_float_environment_hold(struct saved *saved)
{
    saved->is_whole = !hold_vector_unit(saved);
    if (saved->is_whole) {
        fegetenv(&saved->whole);
        fesetenv(FE_DFL_ENV);
    }
}

void saoi_float_environment_restore(const struct saved *saved)
{
    if (saved->is_whole)
        fesetenv(&saved->whole);
    else
        restore_vector_unit(saved);
}
