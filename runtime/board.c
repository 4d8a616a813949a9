/* The virtual board that both chips share: its clock, its pins, the keypad and the SPI DAC.
 * The compiler calls a hook in each basic block of the user's program. The hook advances the clock and fires what is
 * due, so that even `while (busy) {}` is interrupted, and every run ends. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define HOST(name) __attribute__((import_module("birdsong"), import_name(#name)))
#define EXPORT(name) __attribute__((export_name(#name)))

/* Times are in nanoseconds. `host_events` applies what is due, and says when to ask again. */
HOST(events) double host_events(double now);
HOST(interrupt) void host_interrupt(int source, double now);
HOST(word) void host_word(int source, int word, double now);
HOST(refuse) void host_refuse(const char *what);

#define NEVER UINT64_MAX
#define BLOCK_NS 200
/* An ISR takes no time, so that its ticks are exact, unless it runs for this many blocks. */
#define FREE_ISR_BLOCKS 20000
#define MAIN_LOOP (-1)

static uint64_t now, next_look, next_event;
static int running = MAIN_LOOP;
static unsigned isr_blocks, looks_owed;
static bool interrupts_masked;

/* Each chip gives these: its stores to registers, the next time that it interrupts, and the interrupt. */
static void settle_registers(void);
static uint64_t next_interrupt(void);
static void fire_interrupt(void);
static void pins_changed(void);

/* Fires everything that is due by `until`, each at its own time. */
static void advance(uint64_t until) {
    for (;;) {
        settle_registers();
        uint64_t due = running == MAIN_LOOP && !interrupts_masked ? next_interrupt() : NEVER;
        uint64_t next = due < next_event ? due : next_event;
        if (next > until) {
            if (now < until) now = until;
            next_look = looks_owed > 0 ? (looks_owed--, 0) : next;
            return;
        }
        if (now < next) now = next;
        if (next_event <= due) {
            next_event = (uint64_t)host_events((double)now);
            pins_changed();
        } else {
            fire_interrupt();
        }
    }
}

void __sanitizer_cov_trace_pc(void) {
    if (running != MAIN_LOOP && ++isr_blocks < FREE_ISR_BLOCKS) return;
    if (now + BLOCK_NS < next_look) now += BLOCK_NS;
    else advance(now + BLOCK_NS);
}

/* Something has changed, or a register is about to be stored to, a block or two from now. */
static void look_soon(void) {
    next_look = 0;
    looks_owed = 3;
}

static void enter_isr(int source) {
    running = source;
    isr_blocks = 0;
    host_interrupt(source, (double)now);
}

static void leave_isr(void) {
    settle_registers();
    running = MAIN_LOOP;
}

static void send_word(uint16_t word) { host_word(running, word, (double)now); }

/* ---- Pins ---- */

#define FIRST_ROW 9
#define FIRST_COLUMN 13

static uint32_t outputs, latches, pull_ups, switched, switch_levels, keys;
static int adc_level;

/* An output reads its own level. A pressed key joins its row to its column, whichever of them drives. */
static uint32_t pin_levels(void) {
    uint32_t levels = (switched & switch_levels) | (~switched & pull_ups);
    for (int key = 0; keys >> key; key++) {
        uint32_t pair = 1u << (FIRST_ROW + key / 3) | 1u << (FIRST_COLUMN + key % 3);
        uint32_t input = pair & ~outputs;
        /* Of two rows on one column, the one that opposes the pull is the one being scanned. */
        if (keys >> key & 1 && input != pair && !(latches & pair & outputs) != !(pull_ups & input))
            levels = (levels & ~input) | (~pull_ups & input);
    }
    return (levels & ~outputs) | (latches & outputs);
}

EXPORT(press_keys) void board_press_keys(uint32_t pressed) { keys = pressed; }
EXPORT(set_adc) void board_set_adc(int level) { adc_level = level; }
EXPORT(set_switch) void board_set_switch(int pin, int level) {
    switched |= 1u << pin;
    switch_levels = (switch_levels & ~(1u << pin)) | (uint32_t)level << pin;
}

/* ---- The run ---- */

void __wasm_call_ctors(void);

EXPORT(reset) void board_reset(void) {
    __wasm_call_ctors();
    setvbuf(stdout, NULL, _IONBF, 0);
}

/* Interrupts go on after main has returned, or while it waits for input that never comes. */
EXPORT(idle) void board_idle(void) { advance(NEVER - 1); }

EXPORT(stack_left) intptr_t board_stack_left(void) {
    intptr_t pointer;
    __asm__ volatile(".globaltype __stack_pointer, i32\nglobal.get __stack_pointer\nlocal.set %0" : "=r"(pointer));
    return pointer;
}
