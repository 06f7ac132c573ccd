// A workstation under Verilator, which takes its orders from src/simulation/link.rs.
//
//   Vmachine FOLDER OSCILLATOR_HZ SDRAM_BITS ROW_BITS COLUMN_BITS CLOCK_DELAY_NS DATA_DELAY_NS [+PLUSARG...]
//
// The folder has the files that the Verilog reads. An order is four numbers of 64 bits: its kind, and three arguments.
// A reply is its kind and its length in bytes, of 32 bits each, and then its contents. During a run the card's events
// are replies too, and each is answered by the card's state, of 64 bits. After a complaint, no time may pass.

#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "Vmachine__Dpi.h"
#include "bench.h"

namespace {

enum Order { RUN, RUN_UNTIL_IDLE, WATCH, MEMORY, CLEAR_BREAKPOINTS, BREAKPOINT, KEY, MOVE, PLUG, RESET, TERMINAL, LOG };
enum Reply : uint32_t { RESULT, CARD_BYTE, CARD_DESELECTED, COMPLAINT };
enum MouseKind { NO_MOUSE, PLAIN, WHEEL };

// After a damaged frame, longer than any receiver should wait for the rest of it.
constexpr Time RECOVERY = 10 * MS;

Clocks clocks;
// Not the standard output, where the Verilog may print.
FILE* replies = nullptr;

int64_t receive() {
    int64_t number = 0;
    if (std::fread(&number, sizeof number, 1, stdin) != 1) std::_Exit(0);
    return number;
}

void reply(Reply kind, const void* contents, size_t bytes) {
    const uint32_t head[] = {kind, static_cast<uint32_t>(bytes)};
    std::fwrite(head, sizeof head, 1, replies);
    std::fwrite(contents, 1, bytes, replies);
    std::fflush(replies);
}

template <typename Sequence>
void reply(Reply kind, const Sequence& contents) {
    reply(kind, contents.data(), contents.size() * sizeof contents[0]);
}

CardPins::State card_state(int64_t number) { return {static_cast<uint8_t>(number), number >> 8 != 0}; }

CardPins::State tell_card(int event) {
    const uint8_t byte = event;
    reply(event == CardPins::DESELECTED ? CARD_DESELECTED : CARD_BYTE, &byte, 1);
    return card_state(receive());
}

// A long run must not outlast whoever asked for it, nor the range of its time.
void look_up() {
    pollfd orders{STDIN_FILENO, POLLIN, 0};
    if (poll(&orders, 1, 0) > 0 && orders.revents & POLLHUP) std::_Exit(0);
    if (clocks.now > NEVER - SECOND) complain("oscillator", "a simulation ends after two and a half hours");
}

Probe::Stop run(Bench& bench, uint64_t cycles, bool until_idle) {
    bench.probe.expect_work();
    for (; cycles > 0; cycles--) {
        const Probe::Stop stop = bench.cycle();
        if (stop == Probe::BREAKPOINT || (stop != Probe::LIMIT && until_idle && !bench.is_sending())) return stop;
        if (stop == Probe::HALTED && until_idle) return stop;
        if (bench.cycles % (1 << 20) == 0) look_up();
    }
    return Probe::LIMIT;
}

void reply_status(const Bench& bench, Probe::Stop stop) {
    std::vector<uint64_t> status{stop, bench.probe.instructions, bench.cycles, bench.card.selected_cycles,
                                 bench.probe.pc};
    status.insert(status.end(), {bench.design.leds, bench.is_sending(), bench.mouse && bench.mouse->is_reporting()});
    status.insert(status.end(), std::begin(bench.probe.registers), std::end(bench.probe.registers));
    reply(RESULT, status);
}

void obey(Bench& bench) {
    const int64_t order = receive(), first = receive(), second = receive(), third = receive();
    if (order <= WATCH) {
        bench.card.state = card_state(second);
        if (clocks.now == 0) bench.power_up();
    }
    switch (order) {
    case RUN:
    case RUN_UNTIL_IDLE: return reply_status(bench, run(bench, first, order == RUN_UNTIL_IDLE));
    case WATCH: bench.watch(); return reply(RESULT, bench.monitor.picture);
    case MEMORY: {
        std::vector<uint32_t> words(second);
        std::generate(words.begin(), words.end(),
                      [&, address = first]() mutable { return bench.sdram.chip.word(address++); });
        return reply(RESULT, words);
    }
    case CLEAR_BREAKPOINTS: return bench.probe.breakpoints.clear();
    case BREAKPOINT: return bench.probe.breakpoints.push_back(first);
    case KEY: {
        static bool follows_damage = false;
        Ps2Port::Byte byte{static_cast<uint8_t>(first)};
        byte.lost_pulse = second;
        if (std::exchange(follows_damage, second >= 0)) byte.pause = RECOVERY;
        return bench.keyboard.output.push_back(byte);
    }
    case MOVE:
        bench.probe.is_dragging = third != 0;
        if (bench.mouse) bench.mouse->move(first, second, third);
        return;
    case PLUG:
        bench.mouse.reset();
        if (first != NO_MOUSE) bench.mouse.emplace(clocks.now, first == WHEEL);
        return;
    case RESET: return bench.reset.press(clocks.now);
    case LOG: return reply(RESULT, bench.sdram.chip.log);
    case TERMINAL: return reply(RESULT, std::string(bench.open_terminal()));
    }
}

}  // namespace

// What primitives/clock.v calls.
long long bench_now() { return clocks.now; }
int bench_add_clock() { return clocks.add(); }
void bench_start_clock(int number, long long period, long long delay) { clocks.start(number, period, delay); }
void bench_complain(const char* part, const char* text) { complain(part, "%s", text); }

int main(int count, char** arguments) {
    if (count < 8 || chdir(arguments[1]) != 0) return 2;
    // Ctrl-C is for the parent, which may have a disk to save.
    std::signal(SIGINT, SIG_IGN);
    replies = fdopen(dup(STDOUT_FILENO), "w");
    dup2(STDERR_FILENO, STDOUT_FILENO);
    Verilated::commandArgs(count, arguments);

    const auto number = [=](int index) { return std::atof(arguments[index]); };
    // Rounded up, like every period: a clock that is too fast by a femtosecond would break the SDRAM's rules.
    clocks.start(0, 2 * static_cast<Time>(std::ceil(SECOND / 2 / number(2))), 0);
    SdramPins sdram(Sdram(number(3), number(4), number(5)), number(6) * NS, number(7) * NS);
    const auto bench = std::make_unique<Bench>(clocks, std::move(sdram), CardPins(tell_card));
    for (;;) {
        try {
            obey(*bench);
        } catch (const Complaint& complaint) {
            reply(COMPLAINT, std::to_string(clocks.now) + "\n" + complaint.part + "\n" + complaint.text);
        }
    }
}
