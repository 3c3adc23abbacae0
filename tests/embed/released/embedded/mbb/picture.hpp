// Draws the densities of half a beam, and their mirror image, as SVG.
#pragma once

#include <cmath>
#include <fstream>
#include <vector>

inline bool draw(const char *path, const std::vector<double> &density, int columns, int rows)
{
    const int shades = 10;
    std::ofstream svg(path);
    svg << "<svg xmlns='http://www.w3.org/2000/svg' width='900' height='" << 450 * rows / columns << "' viewBox='"
        << -columns << " -.5 " << 2 * columns << ' ' << rows << "' shape-rendering='crispEdges'>\n"
        << "<rect x='-50%' y='-.5' width='100%' height='100%' fill='#fff'/>\n<g id='half'>\n";
    // Each shade is one path, of a line for each run of elements in a row.
    for (int shade = 1; shade <= shades; shade++) {
        const auto has_shade = [&](int column, int row) {
            return column < columns && std::lround(shades * density[column * rows + row]) == shade;
        };
        svg << "<path stroke='hsl(0,0%," << 100 - 100 * shade / shades << "%)' d='";
        for (int row = 0; row < rows; row++)
            for (int column = 0; column < columns; column++) {
                const int first = column;
                while (has_shade(column, row))
                    column++;
                if (column > first)
                    svg << 'M' << first << ' ' << row << 'h' << column - first;
            }
        svg << "'/>\n";
    }
    svg << "</g>\n<use href='#half' transform='scale(-1 1)'/>\n</svg>\n";
    svg.close();
    return bool(svg);
}
