// Assertions for the C++ tests.

#ifndef CHECK_HPP
#define CHECK_HPP

#include <covol.hpp>

#include <cstdlib>
#include <iostream>
#include <numeric>

#define CHECK(...) ((__VA_ARGS__) ? void() : failed(#__VA_ARGS__, __LINE__))

[[noreturn]] inline void failed(const char *what, int line) {
    std::cerr << "line " << line << ": " << what << '\n';
    std::exit(1);
}

/// Whether a call throws this status, with these words in its message.
template <class Call>
bool refuses(std::int32_t status, const std::string &words, Call call) {
    try {
        call();
    } catch (const covol::Error &error) {
        return error.status() == status && std::string(error.what()).find(words) != std::string::npos;
    }
    return false;
}

inline double sum(const std::vector<double> &values) { return std::accumulate(values.begin(), values.end(), 0.0); }

inline bool near(double found, double expected) { return std::abs(found - expected) < 1e-9 * std::abs(expected); }

#endif
