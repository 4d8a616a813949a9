/* The PIC32MX's timers, ports and SPI. Port B's pins are 0 to 15, and port A's follow. */
#define BIRDSONG_BOARD
#include "plib.h"

#include "board.c"

HOST(vector) void host_vector(int vector);

#define CYCLE_NS 25
#define TIMERS 5
#define NO_DATA 0xFFFFFFFF

volatile unsigned ANSELA, ANSELB, CVRCON, U2RXREG, U2TXREG, CNPDA, CNPDB, CNPDASET, CNPDBSET, CNPDACLR, CNPDBCLR;
/* Its transmitter is always empty. */
volatile unsigned U2STA = 0x100;
typeof(OSCCONbits) OSCCONbits;
typeof(IFS0bits) IFS0bits;
typeof(SPI2STATbits) SPI2STATbits = {.SPITBE = 1, .SPIRBF = 1};

static struct timer {
    bool is_on, is_enabled;
    unsigned period;
    uint64_t count_ns, started;
} timers[TIMERS + 1];
static unsigned spi_control[3];
static const char *serial_text[4];

__attribute__((constructor)) static void reset(void) { interrupts_masked = true; }

/* ---- Registers ---- */

/* The main loop's, and an ISR's: one may come between the other's asking for a cell and its store. */
static struct access {
    bool is_open;
    enum birdsong_register name;
    enum birdsong_store store;
    int unit;
    unsigned before;
    volatile unsigned cell;
} accesses[2];

static uint64_t period_ns(const struct timer *timer) { return (timer->period + 1ull) * timer->count_ns; }

static unsigned read_register(enum birdsong_register name, int unit) {
    struct timer *timer = &timers[unit % (TIMERS + 1)];
    switch (name) {
    case BIRDSONG_LAT: return latches >> 16 * unit & 0xFFFF;
    case BIRDSONG_TRIS: return ~outputs >> 16 * unit & 0xFFFF;
    case BIRDSONG_CNPU: return pull_ups >> 16 * unit & 0xFFFF;
    case BIRDSONG_SPICON: return spi_control[unit % 3];
    case BIRDSONG_PR: return timer->period;
    case BIRDSONG_TMR: return timer->is_on ? (now - timer->started) % period_ns(timer) / timer->count_ns : 0;
    default: return NO_DATA;
    }
}

static void write_port(uint32_t *bits, int port, unsigned value) {
    *bits = (*bits & ~(0xFFFFu << 16 * port)) | (value & 0xFFFF) << 16 * port;
}

static void write_register(enum birdsong_register name, int unit, unsigned value) {
    struct timer *timer = &timers[unit % (TIMERS + 1)];
    switch (name) {
    case BIRDSONG_LAT: return write_port(&latches, unit, value);
    case BIRDSONG_TRIS: return write_port(&outputs, unit, ~value);
    case BIRDSONG_CNPU: return write_port(&pull_ups, unit, value);
    case BIRDSONG_SPICON: spi_control[unit % 3] = value; return;
    case BIRDSONG_SPIBUF: return SpiChnPutC(unit, value);
    case BIRDSONG_PR: timer->period = value; return;
    case BIRDSONG_TMR: timer->started = now - value * timer->count_ns; return;
    }
}

static void settle_registers(void) {
    struct access *access = &accesses[running != MAIN_LOOP];
    if (!access->is_open || access->cell == access->before) return;
    access->is_open = false;
    unsigned old = read_register(access->name, access->unit), value = access->cell;
    unsigned results[] = {value, old | value, old & ~value, old ^ value};
    write_register(access->name, access->unit, results[access->store]);
}

volatile unsigned *birdsong_register(enum birdsong_register name, int unit, enum birdsong_store store) {
    settle_registers();
    look_soon();
    unsigned before = store == BIRDSONG_WRITE ? read_register(name, unit) : 0;
    struct access *access = &accesses[running != MAIN_LOOP];
    *access = (struct access){true, name, store, unit, before, before};
    return &access->cell;
}

unsigned PORTRead(int port) { return settle_registers(), pin_levels() >> 16 * port & 0xFFFF; }
unsigned ReadADC10(int buffer) { return adc_level >> 2; }
static void pins_changed(void) {}

void SpiChnPutC(int channel, unsigned frame) {
    settle_registers();
    if ((spi_control[channel % 3] & (SPI_OPEN_MODE16 | SPI_OPEN_MODE32)) == SPI_OPEN_MODE16) send_word(frame);
}

/* ---- Timers and interrupts ---- */

void birdsong_open_timer(int timer, unsigned configuration, unsigned period) {
    bool is_on = configuration & BIRDSONG_TIMER_ON;
    timers[timer] = (struct timer){is_on, timers[timer].is_enabled, period, CYCLE_NS << (configuration & 0xF), now};
    look_soon();
}

void INTEnable(int timer, int is_enabled) {
    if (timer >= 1 && timer <= TIMERS) timers[timer].is_enabled = is_enabled;
    look_soon();
}

unsigned birdsong_mask_interrupts(unsigned is_masked) {
    bool before = interrupts_masked;
    interrupts_masked = is_masked;
    look_soon();
    return before;
}

unsigned ReadCoreTimer(void) { return now / (2 * CYCLE_NS); }

static int soonest;

static uint64_t next_interrupt(void) {
    uint64_t first = NEVER;
    for (int i = 1; i <= TIMERS; i++) {
        uint64_t due = timers[i].is_on && timers[i].is_enabled ? timers[i].started + period_ns(&timers[i]) : NEVER;
        if (due < first) first = due, soonest = i;
    }
    return first;
}

static void fire_interrupt(void) {
    struct timer *timer = &timers[soonest];
    /* The flag remembers one match, however many went by while the interrupt was off. */
    timer->started = now - (now - timer->started) % period_ns(timer);
    enter_isr(soonest);
    host_vector(4 * soonest);
    leave_isr();
}

/* ---- DMA, for the serial port alone ---- */

void DmaChnSetTxfer(int channel, const void *from, volatile void *to, int from_size, int to_size, int cell_size) {
    if (to != &U2TXREG && from != &U2RXREG) host_refuse("DMA (DmaChnSetTxfer)");
    serial_text[channel % 4] = to == &U2TXREG ? from : NULL;
}

void DmaChnEnable(int channel) {
    if (serial_text[channel % 4]) fputs(serial_text[channel % 4], stdout);
}

int DmaChnGetEvFlags(int channel) { return serial_text[channel % 4] ? DMA_EV_BLOCK_DONE : 0; }

/* ---- XC32's arithmetic, which the compiled program calls in place of the compiler's own ---- */

int64_t birdsong_smul_fix(int64_t a, int64_t b, int scale) { return ((__int128)a * b + ((1ll << scale) >> 1)) >> scale; }
int64_t birdsong_sdiv_fix(int64_t a, int64_t b, int scale) { return scale < 16 && a == (int32_t)a ? (a << scale) / b : ((__int128)a << scale) / b; }
unsigned birdsong_to_unsigned(float value) { return value < 0 ? (unsigned)(int)value : value < 4294967296.0f ? (unsigned)value : ~0u; }
