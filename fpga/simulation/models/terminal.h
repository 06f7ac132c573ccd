// A pseudo-terminal where a board's USB bridge would be. Linux only.
//
// The serial pins go bit by bit, at the rate that the host has set on the terminal.
#pragma once

#include <asm/termbits.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <mutex>
#include <thread>

// A start bit, eight data bits and a stop bit.
constexpr int FRAME_BITS = 10;

struct Frame {
    unsigned bits = 0;
    long bit_cycles = 0;
};

class Terminal {
public:
    explicit Terminal(long clock_hz) : clock_hz(clock_hz), terminal(posix_openpt(O_RDWR | O_NOCTTY)) {
        // The far end stays open, so that the terminal outlasts each host.
        if (terminal < 0 || grantpt(terminal) || unlockpt(terminal) || open(name(), O_RDWR | O_NOCTTY) < 0) {
            std::perror("cannot open a pseudo-terminal");
            std::exit(1);
        }
        termios2 raw = settings();
        raw.c_iflag = raw.c_oflag = raw.c_lflag = 0;
        ioctl(terminal, TCSETS2, &raw);
        std::thread([this] { listen(); }).detach();
    }

    const char* name() const { return ptsname(terminal); }

    void corrupt(long count) { until_fault = count; }

    // The level of the board's input in the next cycle.
    bool drive() {
        if (sent_cycles == FRAME_BITS * sending.bit_cycles) {
            if (waiting == 0) return true;
            std::lock_guard<std::mutex> lock(mutex);
            sending = queue.front();
            queue.pop_front();
            waiting--;
            sent_cycles = 0;
        }
        return sending.bits >> sent_cycles++ / sending.bit_cycles & 1;
    }

    // Takes the level of the board's output, and samples each bit in its middle.
    void sense(bool level) {
        if (sensed_bits == FRAME_BITS) {
            if (level) return;
            sensing = {0, bit_cycles()};
            sensed_bits = 0;
            until_sample = sensing.bit_cycles / 2;
        }
        if (until_sample-- > 0) return;
        sensing.bits |= unsigned{level} << sensed_bits++;
        until_sample = sensing.bit_cycles - 1;
        unsigned char byte = sensing.bits >> 1;
        if (sensed_bits == FRAME_BITS && level && write(terminal, &byte, 1) != 1) std::exit(1);
    }

private:
    termios2 settings() const {
        termios2 now{};
        ioctl(terminal, TCGETS2, &now);
        return now;
    }

    long bit_cycles() const { return clock_hz / settings().c_ospeed; }

    // In a thread of its own, since a byte has the rate of the moment at which the host wrote it.
    void listen() {
        unsigned char bytes[4096];
        for (long count; (count = read(terminal, bytes, sizeof bytes)) > 0;) {
            long cycles = bit_cycles();
            std::lock_guard<std::mutex> lock(mutex);
            for (long index = 0; index < count; index++) {
                unsigned byte = bytes[index] ^ (--until_fault == 0 ? 0x20 : 0);
                queue.push_back({0x200 | byte << 1, cycles});
            }
            waiting += count;
        }
    }

    const long clock_hz;
    const int terminal;
    std::mutex mutex;
    std::deque<Frame> queue;
    std::atomic<long> waiting{0}, until_fault{0};
    Frame sending, sensing;
    long sent_cycles = 0, until_sample = 0;
    int sensed_bits = FRAME_BITS;
};
