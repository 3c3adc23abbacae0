/* Reports on the two-bar truss in the folder of its first argument. With a second, it is saved after so
 * many requests, works on, and is then loaded. With a third, it is interrupted there instead. */
#include "check.h"

static int answer(saoi *s)
{
    const double *x;
    double f, c[2], gf[2], jacobian[4];
    const int request = saoi_ask(s, &x);
    twobar_values(NULL, x, &f, c);
    twobar_gradients(NULL, x, gf, jacobian);
    if (request != SAOI_DONE)
        OK(request == SAOI_VALUES ? saoi_tell_values(s, f, c) : saoi_tell_gradients(s, gf, jacobian));
    return request != SAOI_DONE;
}

int main(int count, char **words)
{
    saoi *s = twobar();
    OK(saoi_set_report(s, 0, words[1]));
    if (count > 2) {
        for (int k = 0; k < atoi(words[2]); k++)
            answer(s);
        if (count > 3)
            OK(saoi_interrupt(s));
        OK(saoi_save(s, "saved"));
        for (int k = 0; k < 3; k++)
            answer(s);
        saoi_destroy(s);
        OK(saoi_load("saved", &s));
        OK(saoi_set_report(s, 0, words[1]));
        OK(saoi_proceed(s));
    }
    while (answer(s)) {
    }
    saoi_destroy(s);
    return 0;
}
