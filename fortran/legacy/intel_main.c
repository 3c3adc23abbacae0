/* Intel's compilers name a main program MAIN__, and add a main only to the programs that they link
 * themselves. This one serves a shared object, and a program that another compiler links. */
void for_rtl_init_(int *count, char **words);
int for_rtl_finish_(void);
void MAIN__(void);

int main(int count, char **words)
{
    for_rtl_init_(&count, words);
    MAIN__();
    return for_rtl_finish_();
}
