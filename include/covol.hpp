// covol for C++17: owners and exceptions over covol.h, which documents each call in full.
// Indices start at 0, and -1 is none. Licence: MIT OR Apache-2.0.

#ifndef COVOL_HPP
#define COVOL_HPP

#include <covol_cells.hpp>
#include <covol_quality.hpp>

#endif
