// A button whose contact bounces.
#pragma once

#include "time.h"

class Button {
public:
    void press(Time now) { pressed = now; }

    bool is_closed(Time now) const {
        const Time since = now - pressed;
        const bool bounces = since % HELD < BOUNCING && since < 2 * HELD && since / BOUNCE % 2;
        return (since < HELD) != bounces;
    }

private:
    static constexpr Time HELD = 30 * MS, BOUNCING = 3 * MS, BOUNCE = 250 * US;

    Time pressed = LONG_AGO;
};
