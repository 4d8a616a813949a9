/* The RP2040's and the RP2350's timer, GPIO and SPI, as the Pico SDK presents them. */
#include "pico.h"

#include "board.c"

#define ALARMS 4
#define POOL_SIZE 16
/* Interrupt sources, as the host is told them: the four alarms, the pool's entries, and then the pins. */
#define PIN_SOURCE (ALARMS + POOL_SIZE)
#define NO_DATA 0xFFFFFFFF

static timer_hw_t timer;
static struct {
    uint32_t written;
    uint64_t due;
    bool is_enabled;
    irq_handler_t handler;
    hardware_alarm_callback_t callback;
} alarms[ALARMS];
/* An entry is free while its `due` is 0. */
static struct {
    uint64_t due;
    alarm_callback_t callback;
    void *user_data;
} pool[POOL_SIZE];
static int pool_used;
static struct {
    spi_hw_t registers;
    uint bits;
    int high_byte;
} buses[2] = {{{.dr = NO_DATA, .sr = 3}, 8, -1}, {{.dr = NO_DATA, .sr = 3}, 8, -1}};
static uint32_t rising_pins, falling_pins, last_levels, rose, fell;
static gpio_irq_callback_t pin_callback;
static uint32_t system_hz = SYSTEM_HZ;

/* ---- SPI ---- */

/* In 8-bit mode the DAC takes two frames as a word, high byte first. */
static void send_frame(spi_inst_t *spi, uint32_t frame) {
    __auto_type bus = &buses[spi == spi1];
    if (bus->bits > 8) return send_word(frame & ((1u << bus->bits) - 1));
    if (bus->high_byte >= 0) send_word(bus->high_byte << 8 | (frame & 0xFF));
    bus->high_byte = bus->high_byte < 0 ? (int)(frame & 0xFF) : -1;
}

uint spi_init(spi_inst_t *spi, uint baud) { return buses[spi == spi1].bits = 8, baud; }
void spi_set_format(spi_inst_t *spi, uint bits, int polarity, int phase, int order) { buses[spi == spi1].bits = bits; }

int spi_write16_blocking(spi_inst_t *spi, const uint16_t *words, size_t count) {
    for (size_t i = 0; i < count; i++) send_frame(spi, words[i]);
    return count;
}

int spi_write_blocking(spi_inst_t *spi, const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) send_frame(spi, bytes[i]);
    return count;
}

spi_hw_t *spi_get_hw(spi_inst_t *spi) {
    settle_registers();
    look_soon();
    return &buses[spi == spi1].registers;
}

/* ---- Time ---- */

uint64_t time_us_64(void) { return now / 1000; }
void sleep_us(uint64_t us) { advance(us < NEVER / 2000 ? now + 1000 * us : NEVER - 1); }
void sleep_until(absolute_time_t time) { advance(time < NEVER / 2000 ? 1000 * time : NEVER - 1); }
bool set_sys_clock_khz(uint32_t khz, bool required) { return system_hz = 1000 * khz, true; }
uint32_t clock_get_hz(enum clock_index clock) { return clock == clk_usb || clock == clk_adc ? 48000000 : system_hz; }

timer_hw_t *birdsong_timer(void) {
    timer.timerawl = timer.timelr = (uint32_t)time_us_64();
    timer.timerawh = timer.timehr = time_us_64() >> 32;
    look_soon();
    return &timer;
}

static void settle_registers(void) {
    for (int i = 0; i < ALARMS; i++) {
        if (timer.alarm[i] == alarms[i].written) continue;
        /* An alarm matches the low 32 bits of the time, so one that is set in the past waits for them to wrap. */
        alarms[i].written = timer.alarm[i];
        alarms[i].due = 1000 * (time_us_64() + (uint32_t)(timer.alarm[i] - time_us_64()));
    }
    for (int i = 0; i < 2; i++) {
        if (buses[i].registers.dr != NO_DATA) send_frame(i ? spi1 : spi0, buses[i].registers.dr);
        buses[i].registers.dr = NO_DATA;
    }
}

/* ---- Interrupts ---- */

void irq_set_exclusive_handler(uint irq, irq_handler_t handler) {
    if (irq >= ALARMS) host_refuse("an interrupt other than timer 0's");
    alarms[irq].handler = handler;
}

void irq_set_enabled(uint irq, bool enabled) {
    if (irq < ALARMS) alarms[irq].is_enabled = enabled;
    look_soon();
}

void hardware_alarm_set_callback(uint alarm, hardware_alarm_callback_t callback) {
    alarms[alarm % ALARMS].callback = callback;
    timer.inte |= 1u << alarm;
    irq_set_enabled(alarm, callback);
}

bool hardware_alarm_set_target(uint alarm, absolute_time_t time) {
    if (time <= time_us_64()) return true;
    alarms[alarm % ALARMS].due = 1000 * time;
    look_soon();
    return false;
}

uint32_t save_and_disable_interrupts(void) {
    bool before = interrupts_masked;
    interrupts_masked = true;
    return before;
}

void restore_interrupts(uint32_t status) {
    interrupts_masked = status;
    look_soon();
}

alarm_id_t add_alarm_in_us(uint64_t us, alarm_callback_t callback, void *user_data, bool fire_if_past) {
    for (int i = 0; i < POOL_SIZE; i++) {
        if (pool[i].due) continue;
        pool[i].due = 1000 * (time_us_64() + (us ? us : 1));
        pool_used = MAX(pool_used, i + 1);
        pool[i].callback = callback;
        pool[i].user_data = user_data;
        look_soon();
        return i + 1;
    }
    return -1;
}

bool cancel_alarm(alarm_id_t id) {
    if (id < 1 || id > POOL_SIZE || !pool[id - 1].due) return false;
    pool[id - 1].due = 0;
    return true;
}

static int64_t repeat(alarm_id_t id, void *user_data) {
    repeating_timer_t *repeating = user_data;
    /* A callback is often declared with another type, or none, which WebAssembly would refuse to call. */
    HOST(call) int host_call(void *function, void *argument);
    return host_call(repeating->callback, repeating) ? repeating->delay_us : 0;
}

bool add_repeating_timer_us(int64_t us, repeating_timer_callback_t callback, void *user_data, repeating_timer_t *out) {
    *out = (repeating_timer_t){.delay_us = us ? us : 1, .callback = callback, .user_data = user_data};
    out->alarm_id = add_alarm_in_us(us < 0 ? -us : us, repeat, out, true);
    return out->alarm_id > 0;
}

static uint64_t due_of(int source) {
    if (source == PIN_SOURCE) return pin_callback && (rose | fell) ? now : NEVER;
    if (source >= ALARMS) return pool[source - ALARMS].due ?: NEVER;
    bool is_live = alarms[source].is_enabled && timer.inte >> source & 1 && (alarms[source].handler || alarms[source].callback);
    return is_live && alarms[source].due ? alarms[source].due : NEVER;
}

static int soonest;

static uint64_t next_interrupt(void) {
    uint64_t first = NEVER;
    for (int source = 0; source <= PIN_SOURCE; source++) {
        if (source == ALARMS + pool_used) source = PIN_SOURCE;
        uint64_t due = due_of(source);
        if (due < first) first = due, soonest = source;
    }
    return first;
}

static void fire_interrupt(void) {
    int source = soonest;
    enter_isr(source);
    if (source == PIN_SOURCE) {
        int pin = __builtin_ctz(rose | fell);
        uint32_t events = (rose >> pin & 1 ? GPIO_IRQ_EDGE_RISE : 0) | (fell >> pin & 1 ? GPIO_IRQ_EDGE_FALL : 0);
        rose &= ~(1u << pin), fell &= ~(1u << pin);
        pin_callback(pin, events);
    } else if (source < ALARMS) {
        alarms[source].due = 0;
        if (alarms[source].callback) alarms[source].callback(source);
        else alarms[source].handler();
    } else {
        __auto_type entry = &pool[source - ALARMS];
        uint64_t target = entry->due;
        /* A negative delay counts from the last target, and a positive one from the callback's end. */
        int64_t delay = entry->callback(source - ALARMS + 1, entry->user_data);
        if (entry->due == target) entry->due = delay < 0 ? target - 1000 * delay : delay ? 1000 * (time_us_64() + delay) : 0;
    }
    leave_isr();
}

/* ---- Locks ---- */

spin_lock_t *spin_lock_init(uint number) {
    static spin_lock_t locks[32];
    return &locks[number % 32];
}

int spin_lock_claim_unused(bool required) {
    static int claimed;
    return 24 + claimed++ % 8;
}

void sem_init(semaphore_t *semaphore, int16_t permits, int16_t max_permits) { *semaphore = (semaphore_t){permits, max_permits}; }
bool sem_release(semaphore_t *semaphore) { return semaphore->permits < semaphore->max_permits && ++semaphore->permits; }
bool sem_try_acquire(semaphore_t *semaphore) { return semaphore->permits > 0 && semaphore->permits--; }

/* ---- GPIO and the ADC ---- */

static void pins_changed(void) {
    if (!(rising_pins | falling_pins)) return;
    uint32_t levels = pin_levels();
    rose |= levels & ~last_levels & rising_pins;
    fell |= ~levels & last_levels & falling_pins;
    last_levels = levels;
    look_soon();
}

static void change(uint32_t *bits, uint32_t mask, uint32_t values) {
    *bits = (*bits & ~mask) | (values & mask);
    pins_changed();
}

uint32_t gpio_get_all(void) { return pin_levels(); }
bool gpio_get(uint pin) { return pin_levels() >> pin & 1; }
void gpio_put_masked(uint32_t mask, uint32_t levels) { change(&latches, mask, levels); }
void gpio_put(uint pin, bool level) { change(&latches, 1u << pin, -level); }
void gpio_xor_mask(uint32_t mask) { change(&latches, mask, ~latches); }
void gpio_set_dir_masked(uint32_t mask, uint32_t directions) { change(&outputs, mask, directions); }
void gpio_set_dir(uint pin, bool is_output) { change(&outputs, 1u << pin, -is_output); }
void gpio_init_mask(uint32_t mask) { change(&outputs, mask, 0), change(&latches, mask, 0); }
void gpio_set_pulls(uint pin, bool up, bool down) { change(&pull_ups, 1u << pin, -up); }
void gpio_set_irq_callback(gpio_irq_callback_t callback) { pin_callback = callback; }
uint16_t adc_read(void) { return adc_level; }

void gpio_set_irq_enabled(uint pin, uint32_t events, bool enabled) {
    if (events & (GPIO_IRQ_LEVEL_LOW | GPIO_IRQ_LEVEL_HIGH)) host_refuse("an interrupt on a pin's level");
    last_levels = pin_levels();
    if (events & GPIO_IRQ_EDGE_RISE) change(&rising_pins, 1u << pin, -enabled);
    if (events & GPIO_IRQ_EDGE_FALL) change(&falling_pins, 1u << pin, -enabled);
}
