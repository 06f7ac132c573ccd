// An SDRAM's commands, banks and cells, an edge of its clock at a time. sdram_pins.h has what happens between edges.
//
// Each figure is that of the slowest chip that the built-in boards come with.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "time.h"

// What the FPGA puts on the pins.
struct SdramInputs {
    // CKE, CS, RAS, CAS and WE, from bit 4 down.
    uint8_t control = 0, bank = 0, mask = 0;
    bool driven = false;
    uint32_t address = 0, data = 0;

    bool operator!=(const SdramInputs& other) const {
        return control != other.control || bank != other.bank || mask != other.mask || driven != other.driven ||
               address != other.address || data != other.data;
    }
};

class Sdram {
public:
    static constexpr const char* NAME = "SDRAM";

    // The first commands, for another model to judge: four numbers each, the edge, the code, the bank and the address.
    std::vector<uint32_t> log;

    Sdram(int bits, int row_bits, int column_bits)
        : bytes(bits / 8),
          row_bits(row_bits),
          column_bits(column_bits),
          refresh_interval(64 * MS >> std::max(row_bits, 12)),
          rows(BANKS << row_bits) {}

    // Gives the data that it starts to put out at the edge after this one.
    std::optional<uint32_t> edge(Time time, const SdramInputs& pins) {
        period = time - now;
        now = time;
        edges++;
        if (first_edge == NEVER) first_edge = now;
        const bool enabled = std::exchange(clock_enabled, pins.control & CLOCK_ENABLE);
        if (!clock_enabled && stage != POWERED) complain(NAME, "CKE goes low, which the model does not follow");
        if (enabled && !(pins.control & DESELECT) && (pins.control & NOP) != NOP) command(pins);

        std::optional<uint32_t> out = burst_left > 0 ? transfer(pins) : std::nullopt;
        if (latency == 3) std::swap(out, delayed);
        // A mask takes two edges to reach the output. Nobody drives a masked byte.
        if (out) *out ^= lanes(pins.mask) & 0xA5A5A5A5;
        return out;
    }

    void check_refresh(Time time) const {
        if (stage == READY && time - refreshed > refresh_interval) {
            complain(NAME, "no refresh for %.0f ns", nanoseconds(refresh_interval));
        }
    }

    // A word as the workstation lays it out.
    uint32_t word(uint32_t address) {
        const uint32_t bank = address >> 8 & 3, row = address >> 10 & ((1 << row_bits) - 1), column = address & 255;
        const std::vector<uint32_t>& cells = cells_of(bank, row);
        return bytes == 4 ? cells[column] : (cells[2 * column] & 0xFFFF) | cells[2 * column + 1] << 16;
    }

private:
    enum Command : uint32_t { LOAD_MODE, REFRESH, PRECHARGE, ACTIVE, WRITE, READ, TERMINATE, NOP };
    enum Stage { POWERED, PRECHARGED, READY };
    static constexpr int BANKS = 4, CLOCK_ENABLE = 16, DESELECT = 8, ALL_BANKS = 1 << 10, MOST_LOGGED = 10000;
    static constexpr Time POWER_UP = 200 * US, RP = 20 * NS, RCD = 20 * NS, RAS = 44 * NS, RC = 66 * NS;
    static constexpr Time RRD = 15 * NS, WR = 20 * NS, RFC = 70 * NS;

    struct Bank {
        // Its state at power-up is unknown.
        bool open = true;
        uint32_t* cells = nullptr;
        Time activated = LONG_AGO, precharged = LONG_AGO, written = LONG_AGO;
    };

    void command(const SdramInputs& pins) {
        static constexpr const char* NAMES[] = {"LOAD MODE", "REFRESH", "PRECHARGE", "ACTIVE",
                                                "WRITE",     "READ",    "TERMINATE"};
        const auto command = static_cast<Command>(pins.control & NOP);
        name = NAMES[command];
        if (log.size() < 4 * MOST_LOGGED) log.insert(log.end(), {edges, command, pins.bank, pins.address});
        if (stage != READY) start_up(command, pins.address);
        wait("tRFC", refreshed, RFC);
        wait("tMRD", mode_loaded, 2 * period);
        Bank& bank = banks[pins.bank];
        switch (command) {
        case LOAD_MODE: return load_mode(pins);
        case REFRESH:
            for (const Bank& each : banks) need_closed(each);
            refreshed = now;
            return;
        case PRECHARGE:
            for (Bank& each : banks) {
                if (pins.address & ALL_BANKS || &each == &bank) precharge(each);
            }
            return;
        case ACTIVE:
            need_closed(bank);
            wait("tRC", bank.activated, RC);
            for (const Bank& each : banks) wait("tRRD", each.activated, RRD);
            bank.open = true;
            bank.activated = now;
            bank.cells = cells_of(pins.bank, pins.address & ((1 << row_bits) - 1)).data();
            return;
        case WRITE:
        case READ:
            if (!bank.open) complain(NAME, "%s in bank %d, which has no open row", name, pins.bank);
            if (pins.address & ALL_BANKS) complain(NAME, "%s with auto precharge, which the model lacks", name);
            wait("tRCD", bank.activated, RCD);
            burst_bank = &bank;
            burst_left = burst_length;
            writing = command == WRITE;
            next_column = pins.address & ((1 << column_bits) - 1);
            return;
        default: burst_left = 0;
        }
    }

    void start_up(Command command, uint32_t address) {
        if (stage == POWERED) {
            wait("the pause at power-up", first_edge, POWER_UP);
            if (command != PRECHARGE || !(address & ALL_BANKS)) complain(NAME, "%s comes before PRECHARGE ALL", name);
            stage = PRECHARGED;
        } else if (command == REFRESH) {
            first_refreshes++;
        } else if (command != PRECHARGE) {
            if (first_refreshes < 2) complain(NAME, "%s comes before the second REFRESH", name);
            if (command != LOAD_MODE) complain(NAME, "%s comes before LOAD MODE", name);
            stage = READY;
        }
    }

    void load_mode(const SdramInputs& pins) {
        for (const Bank& each : banks) need_closed(each);
        latency = pins.address >> 4 & 7;
        burst_length = 1 << (pins.address & 3);
        if (pins.bank != 0 || pins.address & ~0x33u || latency < 2) {
            complain(NAME, "the mode %03XH is not sequential bursts of 1 to 8 with a CAS latency of 2 or 3",
                     pins.address);
        }
        if (period < (latency == 2 ? 10 : 7) * NS) {
            complain(NAME, "%.1f MHz is too fast for a CAS latency of %d", megahertz(period), latency);
        }
        mode_loaded = now;
    }

    void precharge(Bank& bank) {
        if (!bank.open) return;
        wait("tRAS", bank.activated, RAS);
        wait("tWR", bank.written, WR);
        if (&bank == burst_bank) burst_left = 0;
        bank.open = false;
        bank.precharged = now;
    }

    std::optional<uint32_t> transfer(const SdramInputs& pins) {
        uint32_t& cell = burst_bank->cells[next_column];
        // A burst wraps within its block.
        next_column = (next_column & -burst_length) | ((next_column + 1) & (burst_length - 1));
        burst_left--;
        if (!writing) return cell;
        if (const uint32_t written = lanes(~pins.mask)) {
            if (!pins.driven) complain(NAME, "nothing drives the data of a WRITE");
            cell = (cell & ~written) | (pins.data & written);
            burst_bank->written = now;
        }
        return std::nullopt;
    }

    void need_closed(const Bank& bank) const {
        if (bank.open) complain(NAME, "%s while bank %d has an open row", name, static_cast<int>(&bank - banks));
        wait("tRP", bank.precharged, RP);
    }

    void wait(const char* rule, Time since, Time least) const {
        if (now - since >= least) return;
        complain(NAME, "%s comes after %.1f ns, but %s is %.1f ns", name, nanoseconds(now - since), rule,
                 nanoseconds(least));
    }

    // The bits of the bytes that a mask names.
    uint32_t lanes(unsigned mask) const {
        uint32_t bits = 0;
        for (int byte = 0; byte < bytes; byte++) bits |= (mask >> byte & 1) * 0xFFu << 8 * byte;
        return bits;
    }

    // A row comes into being when it is first used, full of garbage that is the same in every run.
    std::vector<uint32_t>& cells_of(uint32_t bank, uint32_t row) {
        std::vector<uint32_t>& cells = rows[row * BANKS + bank];
        if (cells.empty()) {
            uint64_t state = row * BANKS + bank;
            cells.resize(size_t{1} << column_bits);
            std::generate(cells.begin(), cells.end(), [&] { return (state = (state + 1) * 0x9E3779B97F4A7C15) >> 32; });
        }
        return cells;
    }

    const int bytes, row_bits, column_bits;
    const Time refresh_interval;
    std::vector<std::vector<uint32_t>> rows;
    Bank banks[BANKS];

    Time now = 0, period = 0, first_edge = NEVER, refreshed = LONG_AGO, mode_loaded = LONG_AGO;
    Stage stage = POWERED;
    bool clock_enabled = false;
    uint32_t edges = 0;
    int first_refreshes = 0, latency = 2;
    // Of the command at this edge.
    const char* name = "";

    Bank* burst_bank = nullptr;
    uint32_t burst_length = 1, burst_left = 0, next_column = 0;
    bool writing = false;
    std::optional<uint32_t> delayed;
};
