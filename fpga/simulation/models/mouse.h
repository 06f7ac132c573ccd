// A PS/2 mouse, with or without a wheel.
//
// To save cycles it is quicker than a real one: its self-test takes 2 ms and not 500, and its packets follow one
// another at once, whatever the sample rate.
#pragma once

#include <algorithm>
#include <utility>

#include "ps2.h"

class Mouse {
public:
    Ps2Port port{NAME};

    Mouse(Time now, bool has_wheel) : has_wheel(has_wheel), awake(now + SELF_TEST) { port.output = {{PASSED}, {0}}; }

    bool is_reporting() const { return reporting; }
    bool has_more() const { return !moves.empty() || (reporting && !port.output.empty()); }

    // The buttons are Oberon's: left, middle and right from bit 2 down.
    void move(int64_t right, int64_t up, unsigned buttons) {
        const unsigned wanted = (buttons >> 2 & 1) | (buttons & 1) << 1 | (buttons & 2) << 1;
        moves.push_back({right, up, std::exchange(last_buttons, wanted), wanted});
    }

    void step(Time now, bool clock, bool data) {
        if (now < awake) return;
        if (const auto byte = port.step(now, clock, data)) obey(*byte);
        if (reporting && port.output.empty() && !moves.empty()) report();
    }

private:
    static constexpr const char* NAME = "mouse";
    static constexpr Time SELF_TEST = 2 * MS;
    static constexpr uint8_t PASSED = 0xAA, ACKNOWLEDGE = 0xFA, WHEEL_ID = 3;
    enum Command { IDENTIFY = 0xF2, SET_RATE, ENABLE, DISABLE, DEFAULTS, RESET = 0xFF };
    // The last three sample rates that turn the wheel on.
    static constexpr uint32_t KNOCK = 200 << 16 | 100 << 8 | 80;

    struct Move {
        int64_t right, up;
        unsigned buttons_before, buttons;
    };

    void obey(uint8_t byte) {
        port.output = {{ACKNOWLEDGE, 300 * US}};
        if (std::exchange(wants_rate, false)) return set_rate(byte);
        switch (byte) {
        case IDENTIFY: port.output.push_back({id}); break;
        case SET_RATE: wants_rate = true; break;
        case ENABLE: reporting = true; break;
        case RESET:
            port.output.insert(port.output.end(), {{PASSED, SELF_TEST}, {0}});
            id = 0;
            [[fallthrough]];
        case DISABLE:
        case DEFAULTS: reporting = false; break;
        default: complain(NAME, "it knows no command %02XH", byte);
        }
    }

    void set_rate(uint8_t rate) {
        constexpr uint8_t RATES[] = {10, 20, 40, 60, 80, 100, 200};
        if (!std::count(std::begin(RATES), std::end(RATES), rate)) complain(NAME, "it has no sample rate %d", rate);
        rates = (rates << 8 | rate) & 0xFFFFFF;
        if (has_wheel && rates == KNOCK) id = WHEEL_ID;
    }

    void report() {
        Move& next = moves.front();
        const int x = std::clamp<int64_t>(next.right, -255, 255), y = std::clamp<int64_t>(next.up, -255, 255);
        next.right -= x;
        next.up -= y;
        const bool is_last = next.right == 0 && next.up == 0;
        const uint8_t first = (is_last ? next.buttons : next.buttons_before) | 8 | (x < 0) << 4 | (y < 0) << 5;
        port.output = {{first, 500 * US}, {static_cast<uint8_t>(x)}, {static_cast<uint8_t>(y)}};
        // The wheel turns all the time, so that a host that takes this byte for another shows it.
        if (id == WHEEL_ID) port.output.push_back({0xFF});
        if (is_last) moves.pop_front();
    }

    const bool has_wheel;
    const Time awake;
    bool reporting = false, wants_rate = false;
    uint8_t id = 0;
    uint32_t rates = 0;
    unsigned last_buttons = 0;
    std::deque<Move> moves;
};
