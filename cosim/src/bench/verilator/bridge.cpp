// The test bench around the Verilated design. native.rs is its twin, and mod.rs the other end of its pipes.
//
// Standard input gives a Setup, the image and the disturbances. Then the bench takes an Order, and writes
// Events until one of them says that it has paused for the next Order. An Order may also start over with a
// new machine, which is far cheaper than a new process. The bench ends when a pipe is closed.
// Both ends run on one machine, so numbers travel in its byte order.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <unistd.h>
#include <vector>

#include "Vmachine.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

namespace {

struct Setup {
    uint64_t image_words, disturbances, every_instruction, patience, bench_devices, end_word;
};

struct Disturbance {
    uint64_t code, data, interrupt;
};

struct Order {
    uint64_t limit;
    uint64_t input;  // a byte with bit 8 set, or 0, or START_OVER
};

struct Event {
    uint32_t pc_destination_flags, word, value, h, address_serial, data;
    uint32_t cycles_signals;       // the cycles since the last event in 20 bits, then the signals
    uint32_t instructions_driven;  // the instructions since then in 24 bits, then the disturbances
    uint32_t memory_activity;      // all that the caches have done since then
};

constexpr uint64_t START_OVER = 1 << 9;
// Signals of an Event that holds only a device's number, in `word`, and `value`. A read is answered by a word.
constexpr uint32_t DEVICE_READ = 1 << 9, DEVICE_WRITE = 1 << 10;
constexpr uint32_t SERIAL_STATUS = 0xFFFFCC;
constexpr uint32_t RAM_WORDS = 1 << 18;
// The longest silence, in cycles. It keeps output prompt, and ends a bench whose host has gone.
constexpr uint64_t HEARTBEAT = 1 << 16;

template <typename T>
bool receive(T* items, size_t count = 1) {
    return std::fread(items, sizeof(T), count, stdin) == count;
}

// Only a machine with caches has this output.
template <typename Machine>
auto memory_activity(const Machine* top) -> decltype(uint32_t{top->memory_activity}) {
    return top->memory_activity;
}

uint32_t memory_activity(const void*) { return 0; }

class Bench {
public:
    Bench(FILE* events, [[maybe_unused]] const char* waveform_path) : events(events) {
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
        top.bench_devices = setup.bench_devices;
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

    // Tells whether to start over.
    bool serve() {
        Order order;
        while (receive(&order)) {
            if (order.input == START_OVER) return true;
            if (order.input) {
                top.serial_in_valid = 1;
                top.serial_in_data = order.input & 0xFF;
            }
            while (!cycle(order.limit)) {}
        }
        return false;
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
        activity |= memory_activity(&top);
        edge(1);
        cycles++;
        idle_cycles++;
        if (top.serial_in_taken) top.serial_in_valid = top.serial_in_data = 0;
        if (top.serial_in_taken || top.serial_out_valid) polled = false;

        if (setup.bench_devices && (top.device_read || top.device_write)) access_device();

        bool wants_input = false, ends = false;
        if (top.retire_valid) {
            instructions++;
            idle_cycles = 0;
            // To run on from a test program's end would be wasted work, if the host stops there.
            ends = !ended && top.retire_word == setup.end_word;
            ended |= ends;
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
        const bool pause = wants_input || stuck || ends || instructions >= limit || (VM_TRACE && watched);
        if (watched || pause || heartbeat) report(wants_input, stuck, pause);
        if (pause || heartbeat) {
            if (std::fflush(events) != 0) std::exit(1);
            flushed_cycles = cycles;
        }
        return pause;
    }

    void access_device() {
        const uint32_t signals = top.device_read ? DEVICE_READ : DEVICE_WRITE;
        const Event event = {0, top.device_number, top.device_value, 0, 0, 0, signals << 20, 0, 0};
        std::fwrite(&event, sizeof event, 1, events);
        if (top.device_read && (std::fflush(events) != 0 || !receive(&top.device_answer))) std::exit(1);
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
            activity,
        };
        std::fwrite(&event, sizeof event, 1, events);
        reported_cycles = cycles;
        reported_instructions = instructions;
        driven = activity = 0;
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
    FILE* events;
    Setup setup{};
    std::vector<Disturbance> disturbances;
    Disturbance ahead{};
    uint32_t driven = 0, activity = 0;
    bool polled = false, ended = false;
    uint64_t cycles = 0, instructions = 0, idle_cycles = 0;
    uint64_t reported_cycles = 0, reported_instructions = 0, flushed_cycles = 0;
};

}  // namespace

int main(int count, char** arguments) {
    // Verilator prints its own complaints on standard output, where they would pass for events.
    FILE* events = fdopen(dup(STDOUT_FILENO), "wb");
    dup2(STDERR_FILENO, STDOUT_FILENO);
    static char buffer[1 << 15];
    std::setvbuf(events, buffer, _IOFBF, sizeof buffer);
    // The Verilog may read arguments such as +mutant=7. The last argument names the waveform, if there is one.
    Verilated::commandArgs(count, arguments);
    Verilated::defaultContextp()->threads(1);
    for (;;) {
        const auto bench = std::make_unique<Bench>(events, arguments[count - 1]);
        if (!bench->load()) return 1;
        if (!bench->serve()) return 0;
    }
}
