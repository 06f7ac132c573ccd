// The design with all the models on its pins.
#pragma once

#include <memory>

#include "Vmachine.h"
#include "models/button.h"
#include "models/card.h"
#include "models/clocks.h"
#include "models/monitor.h"
#include "models/mouse.h"
#include "models/probe.h"
#include "models/sdram_pins.h"
#ifdef __linux__
#include "models/terminal.h"
#endif

class Bench {
public:
    Vmachine design;
    Clocks& clocks;
    SdramPins sdram;
    CardPins card;
    Monitor monitor;
    Ps2Port keyboard{"keyboard"};
    std::optional<Mouse> mouse;
    Button reset;
    Probe probe;
    uint64_t cycles = 0;

    Bench(Clocks& clocks, SdramPins sdram, CardPins card)
        : clocks(clocks), sdram(std::move(sdram)), card(std::move(card)) {
        design.serial_in = design.spi_miso = 1;
        design.eval();
    }

    // Makes every edge for a while, to learn which clock is the CPU's, and which falling edges matter.
    void power_up() {
        Clocks::Set cpu = ~Clocks::Set{0}, falls = 0;
        while (clocks.now < SETTLING) {
            const bool cpu_was_high = design.cpu_clock, sdram_was_high = design.sdram_clock;
            clocks.advance();
            evaluate();
            if (design.sdram_clock && !sdram_was_high && !clocks.rose) falls |= clocks.fell;
            if (!design.cpu_clock || cpu_was_high) continue;
            cpu &= clocks.rose;
            sense();
        }
        if (cycles == 0 || cpu == 0) complain("PLL", "the CPU has no clock after %.0f ns", nanoseconds(SETTLING));
        // Of clocks that rise with each of its edges, it is the slowest.
        for (Clocks::Set each = 1; each; each <<= 1) {
            if (cpu & each && (!cpu_clock || clocks.period(each) > clocks.period(cpu_clock))) cpu_clock = each;
        }
        clocks.settle(falls, cpu_clock);
        const double mhz = megahertz(clocks.period(cpu_clock)), wanted = design.cpu_hz / 1e6;
        if (std::abs(mhz / wanted - 1) > 0.001) {
            complain("PLL", "the CPU's clock runs at %.3f MHz, but the design counts on %.3f MHz", mhz, wanted);
        }
    }

    // Runs to the next rising edge of the CPU's clock.
    Probe::Stop cycle() {
        for (clocks.advance(); !(clocks.rose & cpu_clock); clocks.advance()) evaluate();
        if (const auto data = sdram.sample(clocks.now)) {
            design.sdram_read_data = *data;
            design.sdram_offer ^= 1;
        }
        design.spi_miso = card.miso(clocks.now);
        evaluate();
        return sense();
    }

    void watch() {
        for (const Time start = monitor.next_frame(clocks.now); clocks.now < start;) cycle();
        monitor.switch_on(clocks.now);
        clocks.run_serial(true);
        while (!monitor.has_frame()) {
            cycle();
            monitor.check_signal(clocks.now);
        }
        clocks.run_serial(false);
    }

    bool is_sending() const { return !keyboard.output.empty() || (mouse && mouse->has_more()); }

    // Gives its path.
    const char* open_terminal() {
#ifdef __linux__
        // It outlasts the bench, since a thread of its own listens to it.
        if (!terminal) terminal = new Terminal(design.cpu_hz);
        return terminal->name();
#else
        complain("serial line", "a pseudo-terminal needs Linux");
#endif
    }

private:
    // The stand-ins for the PLLs lock well within this.
    static constexpr Time SETTLING = 20 * US;

    void evaluate() {
        const bool sdram_was_high = design.sdram_clock;
        design.clocks = clocks.levels;
        design.eval();
        if (design.sdram_clock && !sdram_was_high) sdram.clock_rises(clocks.now);
        if (clocks.is_serial_edge() && !monitor.has_frame()) monitor.take_bits(clocks.now, design.tmds, design.tmds_n);
    }

    Probe::Stop sense() {
        const Time now = clocks.now;
        cycles++;
        const bool driven = design.sdram_driven;
        sdram.sense(now, {design.sdram_control, design.sdram_bank, design.sdram_mask, driven, design.sdram_address,
                          driven ? design.sdram_data : 0});
        card.sense(now, design.spi_select, design.spi_clock, design.spi_mosi);
        if (now >= next_step) step_slow_parts(now);
#ifdef __linux__
        if (terminal) {
            terminal->sense(design.serial_out);
            design.serial_in = terminal->drive();
        }
#endif
        if (!design.retire_valid) return Probe::LIMIT;
        if (design.retire_writes) probe.registers[design.retire_destination] = design.retire_value;
        return probe.retire(design.retire_pc, design.retire_load, design.retire_address);
    }

    void step_slow_parts(Time now) {
        next_step += Ps2Port::STEP;
        design.reset_closed = reset.is_closed(now);
        keyboard.step(now, design.keyboard_clock, design.keyboard_data);
        if (mouse) mouse->step(now, design.mouse_clock, design.mouse_data);
        design.keyboard_pulls = keyboard.pulls_clock << 1 | keyboard.pulls_data;
        design.mouse_pulls = mouse ? mouse->port.pulls_clock << 1 | mouse->port.pulls_data : 0;
        if (is_sending()) probe.expect_work();
    }

    Clocks::Set cpu_clock = 0;
    Time next_step = SETTLING;
#ifdef __linux__
    Terminal* terminal = nullptr;
#endif
};
