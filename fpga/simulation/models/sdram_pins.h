// The pads and tracks between the FPGA and the SDRAM, and the chip's times between the edges of its clock.
//
// The design itself has no delays. Here a command reaches the chip at the moment at which it leaves its register,
// the clock comes `clock_delay` after it leaves, and read data take `data_delay` back, which so stands for both ways.
// The chip acts on an edge once its hold time is over. That is early enough, since data follow a clock later.
#pragma once

#include <queue>

#include "sdram.h"

class SdramPins {
public:
    Sdram chip;

    SdramPins(Sdram chip, Time clock_delay, Time data_delay)
        : chip(std::move(chip)), clock_delay(clock_delay), data_delay(data_delay) {}

    void clock_rises(Time now) { edges.push(now + clock_delay); }

    // Takes the pins just after an edge of the CPU's clock.
    void sense(Time now, const SdramInputs& pins) {
        for (; !edges.empty() && edges.front() + HOLD <= now; edges.pop()) act(edges.front());
        chip.check_refresh(now - SLACK);
        if (inputs.driven && now > output_from && changed < output_until) {
            complain(Sdram::NAME, "the FPGA drives the data pins while the chip does, for a READ");
        }
        if (pins != inputs) {
            earlier_inputs = std::exchange(inputs, pins);
            earlier_change = std::exchange(changed, now);
        }
    }

    // What the FPGA's input registers find at an edge of the CPU's clock.
    std::optional<uint32_t> sample(Time now) {
        if (beats.empty() || now < beats.front().from) return std::nullopt;
        const Beat beat = beats.front();
        beats.pop();
        if (now > beat.until) {
            complain(Sdram::NAME,
                     "read data are valid from %.1f to %.1f ns before an edge of the CPU's clock, and at none",
                     nanoseconds(now - beat.from), nanoseconds(now - beat.until));
        }
        return beat.data;
    }

private:
    static constexpr Time SETUP = 1500 * PS, HOLD = 1 * NS;
    // After an edge, the old data stay for tOH, the new are there by tAC, and the outputs are off by tHZ.
    static constexpr Time OUTPUT_HOLD = 2500 * PS, ACCESS = 6 * NS, OUTPUT_OFF = 7 * NS;
    // The chip is behind by less than this.
    static constexpr Time SLACK = 50 * NS;

    struct Beat {
        Time from, until;
        uint32_t data;
    };

    void act(Time edge) {
        const Time period = edge - std::exchange(last_edge, edge);
        // The clock may come before the command that left with it.
        const bool is_earlier = changed > edge;
        if (is_earlier && changed < edge + HOLD) {
            complain(Sdram::NAME, "the pins change %.1f ns after the clock, but the hold time is %.1f ns",
                     nanoseconds(changed - edge), nanoseconds(HOLD));
        }
        if (const Time stable = edge - (is_earlier ? earlier_change : changed); stable < SETUP) {
            complain(Sdram::NAME, "the pins change %.1f ns before the clock, but the setup time is %.1f ns",
                     nanoseconds(stable), nanoseconds(SETUP));
        }
        if (const auto data = chip.edge(edge, is_earlier ? earlier_inputs : inputs)) {
            const Time start = edge + period, end = start + period;
            beats.push({start + ACCESS + data_delay, end + OUTPUT_HOLD + data_delay, *data});
            if (output_until < edge) output_from = start;
            output_until = end + OUTPUT_OFF;
        }
    }

    const Time clock_delay, data_delay;
    std::queue<Time> edges;
    std::queue<Beat> beats;
    SdramInputs inputs, earlier_inputs;
    Time changed = LONG_AGO, earlier_change = LONG_AGO, last_edge = 0;
    // The chip's latest turn on the data pins.
    Time output_from = LONG_AGO, output_until = LONG_AGO;
};
