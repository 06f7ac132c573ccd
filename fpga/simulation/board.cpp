// A board with the block-RAM system under Verilator, behind a pseudo-terminal. Linux only.
//
//   Vrisc5_board CLOCK_HZ IDLE_LEVEL_OF_THE_RESET_BUTTON
//
// It prints the terminal's name, and runs until its input ends.
// A number N on its input flips a bit of the Nth byte from the host after that.

#include "Vrisc5_board.h"
#include "models/terminal.h"

// The line is idle for so long before any host can use it.
constexpr int POWER_UP_CYCLES = 1000;

int main(int count, char** arguments) {
    if (count != 3) {
        std::fprintf(stderr, "usage: %s CLOCK_HZ IDLE_LEVEL_OF_THE_RESET_BUTTON\n", arguments[0]);
        return 2;
    }
    Terminal terminal(std::atol(arguments[1]));
    Vrisc5_board board;
    board.reset_button = std::atoi(arguments[2]);
    auto cycle = [&board] {
        board.oscillator = 0;
        board.eval();
        board.oscillator = 1;
        board.eval();
    };
    board.serial_in = 1;
    for (int cycles = 0; cycles < POWER_UP_CYCLES; cycles++) cycle();
    std::printf("%s\n", terminal.name());
    std::fflush(stdout);
    std::thread([&terminal] {
        for (long bytes; std::scanf("%ld", &bytes) == 1;) terminal.corrupt(bytes);
        std::_Exit(0);
    }).detach();

    for (;;) {
        board.serial_in = terminal.drive();
        cycle();
        terminal.sense(board.serial_out);
    }
}
