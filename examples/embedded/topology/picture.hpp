// Draws the densities of half a design, and their mirror image, as SVG.
#pragma once

#include <cmath>
#include <fstream>
#include <stdexcept>
#include <string>
#include <vector>

/// The edge that is the line of symmetry.
enum class Mirror { left, top };

inline void draw(const std::string &path, const std::vector<double> &density, int columns, int rows, Mirror mirror)
{
    const int shades = 10, left = mirror == Mirror::left ? -columns : 0, top = mirror == Mirror::top ? -rows : 0;
    const int width = columns - left, height = rows - top, pixels = mirror == Mirror::left ? 900 : 360;
    std::ofstream svg(path);
    svg << "<svg xmlns='http://www.w3.org/2000/svg' width='" << pixels << "' height='" << pixels * height / width
        << "' viewBox='" << left << ' ' << top << ' ' << width << ' ' << height << "' shape-rendering='crispEdges'>\n"
        << "<rect x='" << left << "' y='" << top << "' width='100%' height='100%' fill='#fff'/>\n<g id='half'>\n";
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
                    svg << 'M' << first << ' ' << row << ".5h" << column - first;
            }
        svg << "'/>\n";
    }
    svg << "</g>\n<use href='#half' transform='scale(" << (mirror == Mirror::left ? "-1 1" : "1 -1") << ")'/>\n</svg>\n";
    svg.close();
    if (!svg)
        throw std::runtime_error("cannot write " + path);
}
