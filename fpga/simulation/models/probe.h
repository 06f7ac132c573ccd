// Follows the CPU at its retire port. It is the only model that looks inside the FPGA, and it changes nothing.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

class Probe {
public:
    enum Stop : uint32_t { LIMIT, BREAKPOINT, IDLE, HALTED };

    uint64_t instructions = 0;
    uint32_t pc = 0, registers[16] = {};
    std::vector<uint32_t> breakpoints;
    // While a button is held, Oberon goes over the text under the mouse again and again, to no effect.
    bool is_dragging = false;

    void expect_work() { polls = 0; }

    // Gives a reason to stop, or LIMIT.
    Stop retire(uint32_t address, bool loads, uint32_t source) {
        instructions++;
        const bool is_same = std::exchange(pc, address) == address;
        if (std::find(breakpoints.begin(), breakpoints.end(), pc) != breakpoints.end()) return BREAKPOINT;
        if (is_same) return HALTED;
        if (loads && source == KEYBOARD) expect_work();
        if (!loads || source != MOUSE) return LIMIT;
        if (instructions - std::exchange(last_poll, instructions) > WORK && !is_dragging) expect_work();
        return ++polls >= IDLE_POLLS ? IDLE : LIMIT;
    }

private:
    static constexpr uint32_t MOUSE = 0x1000000 - 40, KEYBOARD = 0x1000000 - 36;
    // Oberon's main loop reads the mouse twice a round. More instructions than this between two reads are work.
    static constexpr uint64_t IDLE_POLLS = 64, WORK = 1800;

    uint64_t polls = 0, last_poll = 0;
};
