// The SPI pins of an SD card. Its bytes go to the card in Rust.
#pragma once

#include <functional>
#include <utility>

#include "time.h"

class CardPins {
public:
    // What the card in Rust says after each event.
    struct State {
        uint8_t answer = 0xFF;
        bool started = false;
    };
    static constexpr int DESELECTED = -1;

    State state;
    uint64_t selected_cycles = 0;

    // `tell` takes a byte, or DESELECTED.
    explicit CardPins(std::function<State(int)> tell) : tell(std::move(tell)) {}

    bool miso(Time now) const { return now >= output_time ? output : earlier_output; }

    // Takes the pins just after an edge of the CPU's clock.
    void sense(Time now, bool select_pin, bool clock, bool mosi) {
        const bool was_selected = std::exchange(selected, !select_pin), was_high = std::exchange(high, clock);
        const bool has_moved = std::exchange(input, mosi) != mosi;
        selected_cycles += selected;
        if (selected != was_selected) selected ? select(now) : deselect(now);
        if (selected && high && has_moved) complain(NAME, "MOSI changes while the clock is high, against mode 0");
        if (high && !was_high) rise(now);
        if (selected && !high && was_high) put_out(now, state.answer << bits & 0x80);
    }

private:
    static constexpr const char* NAME = "SD card";
    static constexpr Time STARTING_PERIOD = 2500 * NS, PERIOD = 40 * NS;
    // The standard's 14 ns, and the pads.
    static constexpr Time OUTPUT_DELAY = 22 * NS;
    static constexpr int FIRST_CLOCKS = 74;

    void select(Time now) {
        if (high) complain(NAME, "it is selected while the clock is high, against mode 0");
        bits = 0;
        put_out(now, state.answer & 0x80);
    }

    void deselect(Time now) {
        state = tell(DESELECTED);
        put_out(now, true);
    }

    void rise(Time now) {
        const Time period = now - std::exchange(last_rise, now);
        if (period < (state.started ? PERIOD : STARTING_PERIOD)) {
            complain(NAME, "its clock runs at %.3f MHz, above the %s", megahertz(period),
                     state.started ? "25 MHz that it takes" : "400 kHz that it takes until it has started");
        }
        if (!selected) {
            first_clocks += first_clocks < FIRST_CLOCKS;
            return;
        }
        if (first_clocks < FIRST_CLOCKS) complain(NAME, "it is selected after %d clocks, and needs 74", first_clocks);
        received = received << 1 | input;
        if (++bits == 8) bits = 0, state = tell(received);
    }

    void put_out(Time now, bool level) {
        earlier_output = std::exchange(output, level);
        output_time = now + OUTPUT_DELAY;
    }

    const std::function<State(int)> tell;
    bool selected = false, high = false, input = true, output = true, earlier_output = true;
    Time last_rise = LONG_AGO, output_time = LONG_AGO;
    int bits = 0, first_clocks = 0;
    uint8_t received = 0;
};
