// Simulated time, and how a model objects.
#pragma once

#include <cstdint>
#include <cstdio>
#include <string>

// In femtoseconds, so that a period is a whole number with little error. That lasts for two and a half hours.
using Time = int64_t;
constexpr Time PS = 1000, NS = 1000 * PS, US = 1000 * NS, MS = 1000 * US, SECOND = 1000 * MS;
constexpr Time LONG_AGO = -SECOND, NEVER = 9000 * SECOND;

inline double nanoseconds(Time time) { return static_cast<double>(time) / NS; }
inline double megahertz(Time period) { return static_cast<double>(US) / period; }

// It ends the simulation.
struct Complaint {
    std::string part, text;
};

template <typename... Values>
[[noreturn, gnu::cold]] void complain(const char* part, const char* format, Values... values) {
    char text[300];
    std::snprintf(text, sizeof text, format, values...);
    throw Complaint{part, text};
}
