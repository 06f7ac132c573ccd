// A device's end of a PS/2 cable, which is all of a keyboard that only sends.
//
// The device makes the clock in both directions. A bit takes a quarter of a period with the clock high, in which the
// device sets its data, half a period low, in which the host may set its own, and another quarter high.
#pragma once

#include <bitset>
#include <deque>
#include <optional>

#include "time.h"

class Ps2Port {
public:
    // How often the port must be stepped.
    static constexpr Time STEP = 4 * US;

    struct Byte {
        uint8_t value = 0;
        // The silence before it.
        Time pause = 100 * US;
        // A pulse of the clock that does not reach the host.
        int lost_pulse = -1;
    };

    std::deque<Byte> output;
    bool pulls_clock = false, pulls_data = false;

    explicit Ps2Port(const char* name) : name(name) {}

    // Takes the levels of the lines, and gives a byte that the host has sent.
    std::optional<uint8_t> step(Time now, bool clock, bool data) {
        if ((pulls_clock && clock) || (pulls_data && data)) complain(name, "the host drives an open-drain line high");
        if (state == WAITING) {
            wait(now, clock, data);
            return std::nullopt;
        }
        const int pulse = steps / BIT_STEPS, phase = steps % BIT_STEPS;
        steps++;
        if (!clock && !pulls_clock && pulse < PULSES - 1) {
            // The host interrupts. A byte for it will be sent again.
            rest(now);
            return std::nullopt;
        }
        return state == SENDING ? send(now, pulse, phase) : receive(now, pulse, phase, data);
    }

private:
    // 15.6 kHz, of the 10 to 16.7 that devices have.
    static constexpr int BIT_STEPS = 16, FALL = 4, RISE = 12, PULSES = 11;
    static constexpr Time LEAST_REQUEST = 100 * US;

    enum State { WAITING, SENDING, RECEIVING };

    static bool is_odd(unsigned bits) { return std::bitset<9>(bits).count() % 2; }

    void wait(Time now, bool clock, bool data) {
        if (!clock) {
            held += STEP;
            quiet_since = now;
        } else if (!data) {
            // A device that has just been plugged in has missed the start of the request.
            if (held > 0 && has_seen_rest && held + STEP < LEAST_REQUEST) {
                complain(name, "the host holds the clock for %.0f us before it sends, not 100",
                         nanoseconds(held) / 1000);
            }
            state = RECEIVING;
            steps = frame = 0;
        } else {
            held = 0;
            has_seen_rest = true;
            if (quiet_since == NEVER) quiet_since = now;
            if (output.empty() || now - quiet_since < output.front().pause) return;
            const unsigned value = output.front().value;
            state = SENDING;
            steps = 0;
            frame = value << 1 | !is_odd(value) << 9 | 1 << 10;
        }
    }

    std::nullopt_t send(Time now, int pulse, int phase) {
        pulls_data = !(frame >> pulse & 1);
        pulls_clock = phase >= FALL && phase < RISE && pulse != output.front().lost_pulse;
        if (steps == PULSES * BIT_STEPS) {
            output.pop_front();
            rest(now);
        }
        return std::nullopt;
    }

    // Eight bits, parity and the stop bit come from the host, and then the device acknowledges.
    std::optional<uint8_t> receive(Time now, int pulse, int phase, bool data) {
        pulls_clock = phase >= FALL && phase < RISE;
        pulls_data = pulse == PULSES - 1;
        if (phase == RISE) frame |= data << pulse;
        if (phase > RISE && data != (frame >> pulse & 1))
            complain(name, "the host's data change while the clock is high");
        if (steps < PULSES * BIT_STEPS) return std::nullopt;
        if (!is_odd(frame)) complain(name, "the host's byte %02XH has the wrong parity", frame & 0xFF);
        if (!(frame >> 9 & 1)) complain(name, "the host's byte %02XH has no stop bit", frame & 0xFF);
        rest(now);
        return frame & 0xFF;
    }

    void rest(Time now) {
        state = WAITING;
        pulls_clock = pulls_data = false;
        quiet_since = now;
        held = 0;
    }

    const char* name;
    State state = WAITING;
    int steps = 0;
    unsigned frame = 0;
    // For how long the host has held the clock low.
    Time held = 0, quiet_since = NEVER;
    bool has_seen_rest = false;
};
