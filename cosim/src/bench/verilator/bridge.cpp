// The test bench around the Verilated design. native.rs is its twin, and mod.rs the other end of its pipes.
//
// Standard input gives a Setup, the image and the disturbances. Then the bench takes an Order, and writes
// Events until one of them says that it has paused for the next Order. It ends when a pipe is closed.
// Both ends run on one machine, so numbers travel in its byte order.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <unistd.h>
#include <vector>

#include "Vmachine.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

namespace {

struct Setup {
    uint64_t image_words, disturbances, every_instruction, patience;
};

struct Disturbance {
    uint64_t code, data, interrupt;
};

struct Order {
    uint64_t limit;
    uint64_t input;  // a byte with bit 8 set, or 0
};

struct Event {
    uint32_t pc_destination_flags, word, value, h, address_serial, data;
    uint32_t cycles_signals;       // the cycles since the last event in 20 bits, then the signals
    uint32_t instructions_driven;  // the instructions since then in 24 bits, then the disturbances
};

constexpr uint32_t SERIAL_STATUS = 0xFFFFCC;
constexpr uint32_t RAM_WORDS = 1 << 18;
// The longest silence, in cycles. It keeps output prompt, and ends a bench whose host has gone.
constexpr uint64_t HEARTBEAT = 1 << 16;

template <typename T>
bool receive(T* items, size_t count = 1) {
    return std::fread(items, sizeof(T), count, stdin) == count;
}

class Bench {
public:
    explicit Bench([[maybe_unused]] const char* waveform_path) {
        // Verilator prints its own complaints on standard output, where they would pass for events.
        events = fdopen(dup(STDOUT_FILENO), "wb");
        dup2(STDERR_FILENO, STDOUT_FILENO);
        std::setvbuf(events, buffer, _IOFBF, sizeof buffer);
#if VM_TRACE
        Verilated::traceEverOn(true);
        top.trace(&waveform, 99);
        waveform.open(waveform_path);
#endif
    }

    bool load() {
        if (!receive(&setup)) return false;
        std::vector<uint32_t> image(setup.image_words + 1);
        disturbances.resize(setup.disturbances);
        if (!receive(image.data(), setup.image_words)) return false;
        if (!receive(disturbances.data(), disturbances.size())) return false;
        top.reset = top.load_enable = 1;
        for (uint32_t address = 0; address < image.size(); address++) {
            if (address > 0 && image[address] == 0) continue;
            top.load_address = address;
            top.load_data = image[address];
            edge(0);
            edge(1);
        }
        top.reset = top.load_enable = 0;
        return true;
    }

    void serve() {
        Order order;
        while (receive(&order)) {
            if (order.input) {
                top.serial_in_valid = 1;
                top.serial_in_data = order.input & 0xFF;
            }
            while (!cycle(order.limit)) {}
        }
    }

private:
    // Runs one cycle, and tells whether to pause.
    bool cycle(uint64_t limit) {
        top.stall_code = ahead.code & 1;
        top.stall_data = ahead.data & 1;
        top.interrupt_request = ahead.interrupt & 1;
        ahead = {ahead.code >> 1, ahead.data >> 1, ahead.interrupt >> 1};
        driven |= 1 << (top.stall_code | top.stall_data << 1 | top.interrupt_request << 2);
        edge(0);
        edge(1);
        cycles++;
        idle_cycles++;
        if (top.serial_in_taken) top.serial_in_valid = top.serial_in_data = 0;
        if (top.serial_in_taken || top.serial_out_valid) polled = false;

        bool wants_input = false;
        if (top.retire_valid) {
            instructions++;
            idle_cycles = 0;
            const uint32_t index = top.retire_pc / 4 % RAM_WORDS;
            if (index < disturbances.size()) {
                const Disturbance& next = disturbances[index];
                ahead = {ahead.code | next.code, ahead.data | next.data, ahead.interrupt | next.interrupt};
            }
            if (top.retire_load && (top.retire_address & ~3u) == SERIAL_STATUS && !top.serial_in_valid) {
                wants_input = polled;
                polled = true;
            }
        }

        const bool stuck = idle_cycles >= setup.patience;
        const bool heartbeat = top.retire_valid && cycles - flushed_cycles >= HEARTBEAT;
        const bool watched = top.serial_out_valid || (top.retire_valid && setup.every_instruction);
        // With a waveform the bench never runs ahead, so that the waveform ends where the host stops.
        const bool pause = wants_input || stuck || instructions >= limit || (VM_TRACE && watched);
        if (watched || pause || heartbeat) report(wants_input, stuck, pause);
        if (pause || heartbeat) {
            if (std::fflush(events) != 0) std::exit(1);
            flushed_cycles = cycles;
        }
        return pause;
    }

    void report(bool wants_input, bool stuck, bool pause) {
        const uint32_t signals = top.retire_valid | top.retire_interrupt << 1 | top.retire_writes << 2 |
                                 top.retire_load << 3 | top.retire_store << 4 | top.serial_out_valid << 5 |
                                 wants_input << 6 | stuck << 7 | pause << 8;
        const Event event = {
            top.retire_pc | uint32_t(top.retire_destination) << 24 | uint32_t(top.retire_flags) << 28,
            top.retire_word,
            top.retire_value,
            top.retire_h,
            top.retire_address | uint32_t(top.serial_out_data) << 24,
            top.retire_data,
            uint32_t(cycles - reported_cycles) | signals << 20,
            uint32_t(instructions - reported_instructions) | driven << 24,
        };
        std::fwrite(&event, sizeof event, 1, events);
        reported_cycles = cycles;
        reported_instructions = instructions;
        driven = 0;
    }

    void edge(int level) {
        top.clock = level;
        top.eval();
#if VM_TRACE
        if (!top.reset) waveform.dump(2 * cycles + level);
#endif
    }

    Vmachine top;
#if VM_TRACE
    VerilatedVcdC waveform;
#endif
    static inline char buffer[1 << 14];
    FILE* events;
    Setup setup{};
    std::vector<Disturbance> disturbances;
    Disturbance ahead{};
    uint32_t driven = 0;
    bool polled = false;
    uint64_t cycles = 0, instructions = 0, idle_cycles = 0;
    uint64_t reported_cycles = 0, reported_instructions = 0, flushed_cycles = 0;
};

}  // namespace

int main(int count, char** arguments) {
    Bench bench(count > 1 ? arguments[1] : "");
    if (!bench.load()) return 1;
    bench.serve();
}
