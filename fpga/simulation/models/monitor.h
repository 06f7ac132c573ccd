// A DVI monitor that knows one mode, 1024x768 at 60 Hz, and two colours.
//
// It takes a bit of each lane at a time, finds the symbols' borders by the control symbols on blue, and waits for the
// vertical sync. From there on every symbol's place in the frame is known, and so is what it must be.
#pragma once

#include <algorithm>
#include <bitset>
#include <cmath>
#include <cstdlib>
#include <vector>

#include "time.h"

class Monitor {
public:
    static constexpr int WIDTH = 1024, HEIGHT = 768;

    // In the framebuffer's layout.
    std::vector<uint32_t> picture;

    // The next vertical sync but a little, if the last one is known. Until then the pins need not move.
    Time next_frame(Time now) const {
        if (frame_time == 0) return now;
        const Time early = synced - 20 * US;
        return early + ((now - early) / frame_time + 1) * frame_time;
    }

    void switch_on(Time now) {
        stage = ALIGNING;
        switched_on = now;
        picture.assign(WIDTH / 32 * HEIGHT, 0);
        bits = repeats = 0;
    }

    bool has_frame() const { return stage == FINISHED; }

    void check_signal(Time now) const {
        if (stage == ALIGNING && now - switched_on > 1 * MS) complain(NAME, "no control symbols for 1 ms");
        if (stage < IN_FRAME && now - switched_on > 20 * MS) complain(NAME, "no vertical sync for 20 ms");
    }

    // Blue, green, red and the clock, from bit 0 up.
    void take_bits(Time now, unsigned pins, unsigned negative_pins) {
        if ((pins ^ negative_pins) != 15) complain(NAME, "the two pins of a pair have the same level");
        for (int lane = 0; lane < 4; lane++) symbols[lane] = symbols[lane] >> 1 | (pins >> lane & 1) << 9;
        bits++;
        if (stage == ALIGNING) {
            align();
        } else if (bits == 10) {
            bits = 0;
            take_symbols(now);
        }
    }

private:
    static constexpr const char* NAME = "monitor";
    static constexpr const char* LANES[] = {"blue", "green", "red"};
    static constexpr int BLUE = 0, CLOCK = 3;
    // By the levels of the vertical sync, in bit 1, and the horizontal one. Both are active low.
    static constexpr unsigned CONTROLS[] = {0x354, 0x0AB, 0x154, 0x2AB};
    static constexpr int H_SYNC_START = WIDTH + 24, H_SYNC_END = H_SYNC_START + 136, LINE = H_SYNC_END + 160;
    static constexpr int V_SYNC_START = HEIGHT + 3, V_SYNC_END = V_SYNC_START + 6, LINES = V_SYNC_END + 29;
    static constexpr double PIXEL_MHZ = 65, TOLERANCE = 0.005;
    // The encoder of the DVI standard never leaves more ones than zeros, or fewer, than this.
    static constexpr int MOST_DISPARITY = 10;

    enum Stage { ALIGNING, BEFORE_FRAME, IN_SYNC, IN_FRAME, FINISHED };

    static int control(unsigned symbol) {
        const unsigned* found = std::find(CONTROLS, CONTROLS + 4, symbol);
        return found == CONTROLS + 4 ? -1 : found - CONTROLS;
    }

    static unsigned decode(unsigned symbol) {
        const unsigned plain = symbol & 0x200 ? ~symbol : symbol;
        return (plain ^ plain << 1 ^ (symbol & 0x100 ? 0 : 0xFE)) & 0xFF;
    }

    // Only control symbols have so many transitions, so a run of them, ten bits apart, is no accident.
    void align() {
        if (control(symbols[BLUE]) < 0 || (repeats > 0 && bits < 10)) return;
        repeats = bits == 10 ? repeats + 1 : 1;
        bits = 0;
        if (repeats == 32) stage = BEFORE_FRAME, sync_level = 0;
    }

    void take_symbols(Time now) {
        const unsigned turned = (symbols[CLOCK] >> 1 | symbols[CLOCK] << 9) & 0x3FF;
        if (ones(symbols[CLOCK]) != 5 || ones(symbols[CLOCK] ^ turned) != 2) {
            complain(NAME, "the clock lane sends %03XH, not five ones and five zeros", symbols[CLOCK]);
        }
        if (stage == IN_FRAME) return follow(now);
        const int syncs = control(symbols[BLUE]);
        if (stage == IN_SYNC) {
            if (syncs == 0) begin_frame(now, false);
        } else if (syncs >= 0) {
            if (sync_level >= 2 && syncs < 2) {
                stage = IN_SYNC;
                synced = now;
                // It may start with a line, or with the horizontal sync before that.
                if (syncs == 0 && sync_level == 3) return begin_frame(now, true);
            }
            sync_level = syncs;
        }
    }

    void begin_frame(Time now, bool with_horizontal) {
        stage = IN_FRAME;
        started = now;
        x = H_SYNC_START;
        y = V_SYNC_START - with_horizontal;
        sync_offset = with_horizontal ? LINE - H_SYNC_START : 0;
        left = LINE * LINES;
    }

    void follow(Time now) {
        if (++x == LINE) x = 0, y = (y + 1) % LINES;
        x < WIDTH&& y < HEIGHT ? take_pixel() : check_blank();
        if (--left > 0) return;
        frame_time = now - started;
        const double rate = megahertz(frame_time) * LINE * LINES;
        if (std::abs(rate / PIXEL_MHZ - 1) > TOLERANCE) {
            complain(NAME, "pixels come at %.2f MHz, not within 0.5%% of 65 MHz", rate);
        }
        stage = FINISHED;
    }

    void take_pixel() {
        const unsigned value = decode(symbols[BLUE]);
        for (int lane = 0; lane < 3; lane++) {
            const unsigned symbol = symbols[lane];
            if (decode(symbol) != value || (value != 0 && value != 255)) {
                complain(NAME, "pixel %d of line %d is neither black nor white: %s sends %03XH", x, y, LANES[lane],
                         symbol);
            }
            disparities[lane] += 2 * ones(symbol) - 10;
            if (std::abs(disparities[lane]) > MOST_DISPARITY) {
                complain(NAME, "%s is out of DC balance by %d bits at pixel %d of line %d", LANES[lane],
                         disparities[lane], x, y);
            }
        }
        picture[(HEIGHT - 1 - y) * (WIDTH / 32) + x / 32] |= (value & 1) << x % 32;
    }

    void check_blank() {
        const int sync_line = y + (x + sync_offset) / LINE;
        const bool vertical = sync_line >= V_SYNC_START && sync_line < V_SYNC_END;
        const bool horizontal = x >= H_SYNC_START && x < H_SYNC_END;
        for (int lane = 0; lane < 3; lane++) {
            const unsigned wanted = CONTROLS[lane == BLUE ? 2 * !vertical + !horizontal : 0];
            if (symbols[lane] != wanted) {
                complain(NAME, "at pixel %d of line %d the mode has the control symbol %03XH, but %s sends %03XH", x, y,
                         wanted, LANES[lane], symbols[lane]);
            }
            disparities[lane] = 0;
        }
    }

    static int ones(unsigned symbol) { return std::bitset<10>(symbol).count(); }

    Stage stage = FINISHED;
    unsigned symbols[4] = {};
    int bits = 0, repeats = 0, sync_level = 0, disparities[3] = {};
    // The place of the last symbol, how much the vertical sync is ahead of the lines, and the symbols still to come.
    int x = 0, y = 0, sync_offset = 0, left = 0;
    Time switched_on = 0, synced = 0, started = 0, frame_time = 0;
};
