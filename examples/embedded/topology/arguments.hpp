// The command line: --coarse, and options for the optimizer.
#pragma once

#include <string>

struct Arguments {
    Arguments(int count, char **words)
    {
        for (int k = 1; k < count; k++)
            if (words[k] == std::string("--coarse"))
                is_coarse = true;
            else
                options += std::string(" ") + words[k];
    }

    bool is_coarse = false;
    std::string options;
};
