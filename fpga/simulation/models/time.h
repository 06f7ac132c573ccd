// Simulated time, and how a model objects.
#pragma once

#include <cstdarg>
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

[[noreturn, gnu::cold, gnu::format(printf, 2, 3)]] inline void complain(const char* part, const char* format, ...) {
    char text[300];
    va_list values;
    va_start(values, format);
    std::vsnprintf(text, sizeof text, format, values);
    va_end(values);
    throw Complaint{part, text};
}
