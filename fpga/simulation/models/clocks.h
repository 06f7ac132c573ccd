// The oscillator, and the clocks that the stand-ins for PLLs and dividers ask for.
//
// Each edge costs an evaluation of the design, so once the clocks have settled only these are made:
// - Rising edges. A clock then falls with the next edge of another, unless its fall has been seen to move a pin.
// - Both edges of the serial video clock, but only while the monitor looks.
// - None of the oscillator, unless the CPU runs on it. The PLLs have measured it by then.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "time.h"

class Clocks {
public:
    // A set of clocks, with a bit for each.
    using Set = uint32_t;
    static constexpr Set OSCILLATOR = 1;

    Time now = 0;
    Set levels = 0, rose = 0, fell = 0;

    int add() { return count++; }

    void start(int number, Time period, Time delay) {
        const Set bit = Set{1} << number;
        all.push_back({bit, period, now + period + delay % period});
        running.push_back(all.back());
    }

    // From now on, only what the opening comment lists.
    void settle(Set falls_that_matter, Set cpu) {
        const auto is_nearer = [](const Clock& one, const Clock& other) {
            return std::abs(one.period - SERIAL_PERIOD) < std::abs(other.period - SERIAL_PERIOD);
        };
        serial = std::min_element(all.begin(), all.end(), is_nearer)->bit & ~cpu;
        lazy = ~(falls_that_matter | serial);
        unused = OSCILLATOR & ~cpu;
        run_serial(false);
    }

    // Each clock keeps its phase, as if it had never stopped.
    void run_serial(bool on) {
        const Set stopped = unused | (on ? 0 : serial);
        running.clear();
        for (Clock clock : all) {
            if (clock.bit & stopped) continue;
            const Time step = step_of(clock);
            const Time steps = (now - clock.next) / step + 1;
            clock.next += steps * step;
            if (!(clock.bit & lazy)) levels = steps % 2 ? levels | clock.bit : levels & ~clock.bit;
            running.push_back(clock);
        }
    }

    bool is_serial_edge() const { return (rose | fell) & serial; }

    Time period(Set clocks) const {
        const auto found = std::find_if(all.begin(), all.end(), [=](const Clock& it) { return it.bit & clocks; });
        return found == all.end() ? NEVER : found->period;
    }

    // Goes to the next edge.
    void advance() {
        Time next = NEVER;
        Set due = 0;
        for (const Clock& clock : running) {
            if (clock.next < next) due = 0, next = clock.next;
            if (clock.next == next) due |= clock.bit;
        }
        const Set overdue = due & lazy & levels;
        levels &= ~lazy;
        rose = fell = 0;
        // No other edge has come by to take this clock down.
        if (overdue) return;

        now = next;
        rose = due & ~levels;
        fell = due & levels;
        levels ^= due;
        for (Clock& clock : running) {
            if (clock.bit & due) clock.next += step_of(clock);
        }
    }

private:
    // The serial video clock is the one that comes nearest to this.
    static constexpr Time SERIAL_PERIOD = US / 325;

    struct Clock {
        Set bit;
        Time period, next;
    };

    Time step_of(const Clock& clock) const { return (clock.bit & lazy) ? clock.period : clock.period / 2; }

    // In `all`, `next` stays the time of the first rising edge.
    std::vector<Clock> all, running;
    Set serial = 0, lazy = 0, unused = 0;
    int count = 1;
};
