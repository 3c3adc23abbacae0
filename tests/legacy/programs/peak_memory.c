/* Linked into a program, it prints the program's peak memory as that ends. */
#include <stdio.h>
#include <string.h>

__attribute__((destructor)) static void print_peak(void)
{
    char line[256];
    FILE *status = fopen("/proc/self/status", "r");
    while (status && fgets(line, sizeof line, status))
        if (strncmp(line, "VmHWM:", 6) == 0) fputs(line, stdout);
}
