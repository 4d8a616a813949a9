/* Stands in for every header of the Pico SDK. A function that is not here is refused by name when it is called. */
#pragma once
#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

typedef unsigned int uint;
typedef uint64_t absolute_time_t;
typedef volatile uint32_t io_rw_32, io_ro_32, io_wo_32;

#define __not_in_flash(group)
#define __in_flash(...)
#define __scratch_x(group)
#define __scratch_y(group)
#define __isr
#define __not_in_flash_func(name) name
#define __no_inline_not_in_flash_func(name) name
#define __time_critical_func(name) name
#define __force_inline inline
#define __unused __attribute__((unused))
#define __packed __attribute__((packed))
#define __aligned(bytes) __attribute__((aligned(bytes)))
#define count_of(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((b) > (a) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define hard_assert assert
#define bi_decl(...)
#define PICO_DEFAULT_LED_PIN 25
#define PICO_OK 0
#define PICO_ERROR_TIMEOUT (-1)
#define KHZ 1000
#define MHZ 1000000

/* Calls that have no effect on the sound. */
static inline int birdsong_ignore(int result, ...) { return result; }
#define BIRDSONG_IGNORED(result, ...) birdsong_ignore(result, ##__VA_ARGS__)
#define stdio_init_all() BIRDSONG_IGNORED(1)
#define stdio_usb_init() BIRDSONG_IGNORED(1)
#define stdio_uart_init() BIRDSONG_IGNORED(1)
#define stdio_usb_connected() BIRDSONG_IGNORED(1)
#define stdio_flush() BIRDSONG_IGNORED(0)
#define setup_default_uart() BIRDSONG_IGNORED(0)
#define vreg_set_voltage(voltage) BIRDSONG_IGNORED(0)
#define tight_loop_contents() BIRDSONG_IGNORED(0)
#define __wfi tight_loop_contents
#define __wfe tight_loop_contents
#define __sev tight_loop_contents
#define __dmb tight_loop_contents
#define __nop tight_loop_contents
#define __compiler_memory_barrier tight_loop_contents
#define get_core_num() 0u
#define cyw43_arch_init() BIRDSONG_IGNORED(0)
#define cyw43_arch_gpio_put(pin, level) BIRDSONG_IGNORED(0, level)
#define watchdog_enable(...) BIRDSONG_IGNORED(0, __VA_ARGS__)
#define watchdog_update() BIRDSONG_IGNORED(0)
#define multicore_reset_core1() BIRDSONG_IGNORED(0)
void multicore_launch_core1(void (*entry)(void));

/* ---- Clocks and time ---- */
enum clock_index { clk_ref = 4, clk_sys, clk_peri, clk_usb, clk_adc };
bool set_sys_clock_khz(uint32_t khz, bool required);
#define set_sys_clock_hz(hz, required) set_sys_clock_khz((hz) / 1000, required)
uint32_t clock_get_hz(enum clock_index clock);
uint64_t time_us_64(void);
void sleep_us(uint64_t us);
#define time_us_32() ((uint32_t)time_us_64())
#define get_absolute_time time_us_64
#define sleep_ms(ms) sleep_us(1000ull * (uint32_t)(ms))
#define busy_wait_us sleep_us
#define busy_wait_us_32 sleep_us
#define busy_wait_ms sleep_ms
void sleep_until(absolute_time_t time);
#define busy_wait_until sleep_until
#define to_us_since_boot(time) ((uint64_t)(time))
#define from_us_since_boot(us) ((absolute_time_t)(us))
#define to_ms_since_boot(time) ((uint32_t)((time) / 1000))
#define delayed_by_us(time, us) ((absolute_time_t)(time) + (uint64_t)(us))
#define delayed_by_ms(time, ms) delayed_by_us(time, 1000ull * (uint32_t)(ms))
#define make_timeout_time_us(us) delayed_by_us(time_us_64(), us)
#define make_timeout_time_ms(ms) delayed_by_ms(time_us_64(), ms)
#define absolute_time_diff_us(from, to) ((int64_t)((to) - (from)))
#define time_reached(time) (time_us_64() >= (time))

/* ---- Alarms and interrupts ---- */
typedef struct {
    io_rw_32 timehw, timelw, timehr, timelr, alarm[4], armed, timerawh, timerawl, dbgpause, pause, intr, inte, intf, ints;
} timer_hw_t;
timer_hw_t *birdsong_timer(void);
#define timer_hw birdsong_timer()
#define timer0_hw timer_hw
enum { TIMER_IRQ_0, TIMER_IRQ_1, TIMER_IRQ_2, TIMER_IRQ_3, IO_IRQ_BANK0 = 13 };
enum { TIMER0_IRQ_0, TIMER0_IRQ_1, TIMER0_IRQ_2, TIMER0_IRQ_3 };
#define timer_hardware_alarm_get_irq_num(timer, alarm) (alarm)
#define hardware_alarm_get_irq_num(alarm) (alarm)
#define TIMER_ALARM_IRQ_NUM(timer, alarm) (alarm)
#define hardware_alarm_claim(alarm) BIRDSONG_IGNORED(0, alarm)
#define hardware_alarm_claim_unused(required) 0
#define irq_set_priority(irq, priority) BIRDSONG_IGNORED(0, irq)
#define irq_clear(irq) BIRDSONG_IGNORED(0, irq)
static inline void hw_set_bits(io_rw_32 *address, uint32_t mask) { *address |= mask; }
static inline void hw_clear_bits(io_rw_32 *address, uint32_t mask) { *address &= ~mask; }
typedef void (*irq_handler_t)(void);
void irq_set_exclusive_handler(uint irq, irq_handler_t handler);
void irq_set_enabled(uint irq, bool enabled);
typedef void (*hardware_alarm_callback_t)(uint alarm);
void hardware_alarm_set_callback(uint alarm, hardware_alarm_callback_t callback);
bool hardware_alarm_set_target(uint alarm, absolute_time_t time);
uint32_t save_and_disable_interrupts(void);
void restore_interrupts(uint32_t status);
#define restore_interrupts_from_disabled restore_interrupts

typedef int32_t alarm_id_t;
typedef int64_t (*alarm_callback_t)(alarm_id_t id, void *user_data);
typedef struct alarm_pool alarm_pool_t;
typedef struct repeating_timer repeating_timer_t;
typedef bool (*repeating_timer_callback_t)(repeating_timer_t *timer);
struct repeating_timer {
    int64_t delay_us;
    alarm_pool_t *pool;
    alarm_id_t alarm_id;
    repeating_timer_callback_t callback;
    void *user_data;
};
alarm_id_t add_alarm_in_us(uint64_t us, alarm_callback_t callback, void *user_data, bool fire_if_past);
bool cancel_alarm(alarm_id_t id);
bool add_repeating_timer_us(int64_t us, repeating_timer_callback_t callback, void *user_data, repeating_timer_t *out);
#define add_alarm_in_ms(ms, ...) add_alarm_in_us(1000ull * (uint32_t)(ms), __VA_ARGS__)
#define add_repeating_timer_ms(ms, ...) add_repeating_timer_us(1000ll * (int32_t)(ms), __VA_ARGS__)
#define cancel_repeating_timer(timer) cancel_alarm((timer)->alarm_id)
#define alarm_pool_create(...) ((alarm_pool_t *)1)
#define alarm_pool_get_default() ((alarm_pool_t *)1)
#define alarm_pool_create_with_unused_hardware_alarm alarm_pool_create
#define alarm_pool_add_repeating_timer_us(pool, ...) add_repeating_timer_us(__VA_ARGS__)
#define alarm_pool_add_repeating_timer_ms(pool, ...) add_repeating_timer_ms(__VA_ARGS__)

/* ---- Locks. With one core, only an interrupt can contend. ---- */
typedef volatile uint32_t spin_lock_t;
spin_lock_t *spin_lock_init(uint number);
#define spin_lock_instance spin_lock_init
#define spin_lock_claim(number) BIRDSONG_IGNORED(0, number)
int spin_lock_claim_unused(bool required);
#define next_striped_spin_lock_num() spin_lock_claim_unused(true)
static inline void spin_lock_unsafe_blocking(spin_lock_t *lock) { while (*lock); *lock = 1; }
static inline void spin_unlock_unsafe(spin_lock_t *lock) { *lock = 0; }
static inline bool is_spin_locked(spin_lock_t *lock) { return *lock; }
#define spin_lock_blocking(lock) ({ uint32_t saved = save_and_disable_interrupts(); spin_lock_unsafe_blocking(lock); saved; })
#define spin_unlock(lock, saved) (spin_unlock_unsafe(lock), restore_interrupts(saved))
typedef struct { uint32_t saved; } critical_section_t;
#define critical_section_init(section) BIRDSONG_IGNORED(0, section)
#define critical_section_enter_blocking(section) ((section)->saved = save_and_disable_interrupts())
#define critical_section_exit(section) restore_interrupts((section)->saved)
typedef struct semaphore { volatile int16_t permits, max_permits; } semaphore_t;
void sem_init(semaphore_t *semaphore, int16_t permits, int16_t max_permits);
bool sem_release(semaphore_t *semaphore);
bool sem_try_acquire(semaphore_t *semaphore);
#define sem_available(semaphore) ((semaphore)->permits)
#define sem_reset(semaphore, count) ((semaphore)->permits = (count))
static inline void sem_acquire_blocking(semaphore_t *semaphore) { while (!sem_try_acquire(semaphore)); }
typedef struct mutex { semaphore_t free; } mutex_t;
#define auto_init_mutex(name) static mutex_t name = {{1, 1}}
#define mutex_init(mutex) sem_init(&(mutex)->free, 1, 1)
#define mutex_try_enter(mutex, owner) sem_try_acquire(&(mutex)->free)
#define mutex_enter_blocking(mutex) sem_acquire_blocking(&(mutex)->free)
#define mutex_exit(mutex) sem_release(&(mutex)->free)

/* ---- GPIO and the ADC ---- */
#define GPIO_OUT 1
#define GPIO_IN 0
enum gpio_function { GPIO_FUNC_SPI = 1, GPIO_FUNC_UART, GPIO_FUNC_I2C, GPIO_FUNC_PWM, GPIO_FUNC_SIO, GPIO_FUNC_PIO0, GPIO_FUNC_PIO1 };
enum { GPIO_IRQ_LEVEL_LOW = 1, GPIO_IRQ_LEVEL_HIGH = 2, GPIO_IRQ_EDGE_FALL = 4, GPIO_IRQ_EDGE_RISE = 8 };
typedef void (*gpio_irq_callback_t)(uint pin, uint32_t events);
uint32_t gpio_get_all(void);
void gpio_put_masked(uint32_t mask, uint32_t levels);
void gpio_xor_mask(uint32_t mask);
void gpio_set_dir_masked(uint32_t mask, uint32_t outputs);
void gpio_set_pulls(uint pin, bool up, bool down);
void gpio_set_irq_enabled(uint pin, uint32_t events, bool enabled);
void gpio_set_irq_callback(gpio_irq_callback_t callback);
void gpio_put(uint pin, bool level);
void gpio_set_dir(uint pin, bool is_output);
void gpio_init_mask(uint32_t mask);
bool gpio_get(uint pin);
#define gpio_get_out_level gpio_get
#define gpio_init(pin) gpio_init_mask(1u << (pin))
#define gpio_put_all(levels) gpio_put_masked(~0u, levels)
#define gpio_set_mask(mask) gpio_put_masked(mask, ~0u)
#define gpio_clr_mask(mask) gpio_put_masked(mask, 0)
#define gpio_set_dir_out_masked(mask) gpio_set_dir_masked(mask, ~0u)
#define gpio_set_dir_in_masked(mask) gpio_set_dir_masked(mask, 0)
#define gpio_set_dir_all_bits(outputs) gpio_set_dir_masked(~0u, outputs)
#define gpio_pull_up(pin) gpio_set_pulls(pin, true, false)
#define gpio_pull_down(pin) gpio_set_pulls(pin, false, true)
#define gpio_disable_pulls(pin) gpio_set_pulls(pin, false, false)
#define gpio_set_irq_enabled_with_callback(pin, events, on, callback) (gpio_set_irq_callback(callback), gpio_set_irq_enabled(pin, events, on))
#define gpio_set_function(pin, function) BIRDSONG_IGNORED(0, pin, function)
#define gpio_acknowledge_irq(pin, events) BIRDSONG_IGNORED(0, pin)
#define gpio_set_drive_strength(pin, strength) BIRDSONG_IGNORED(0, pin)
#define gpio_set_slew_rate(pin, rate) BIRDSONG_IGNORED(0, pin)
#define gpio_set_input_enabled(pin, on) BIRDSONG_IGNORED(0, pin)
#define gpio_set_input_hysteresis_enabled(pin, on) BIRDSONG_IGNORED(0, pin)
uint16_t adc_read(void);
#define adc_init() BIRDSONG_IGNORED(0)
#define adc_gpio_init(pin) BIRDSONG_IGNORED(0, pin)
#define adc_select_input(input) BIRDSONG_IGNORED(0, input)
#define adc_set_clkdiv(divider) BIRDSONG_IGNORED(0)

/* ---- SPI ---- */
typedef struct spi_inst spi_inst_t;
typedef struct { io_rw_32 cr0, cr1, dr, sr, cpsr, imsc, ris, mis, icr, dmacr; } spi_hw_t;
#define spi0 ((spi_inst_t *)4)
#define spi1 ((spi_inst_t *)8)
#define spi_default spi0
enum { SPI_CPOL_0, SPI_CPOL_1 };
enum { SPI_CPHA_0, SPI_CPHA_1 };
enum { SPI_LSB_FIRST, SPI_MSB_FIRST };
uint spi_init(spi_inst_t *spi, uint baud);
void spi_set_format(spi_inst_t *spi, uint bits, int polarity, int phase, int order);
int spi_write16_blocking(spi_inst_t *spi, const uint16_t *words, size_t count);
int spi_write_blocking(spi_inst_t *spi, const uint8_t *bytes, size_t count);
spi_hw_t *spi_get_hw(spi_inst_t *spi);
#define spi0_hw spi_get_hw(spi0)
#define spi1_hw spi_get_hw(spi1)
#define spi_set_baudrate(spi, baud) BIRDSONG_IGNORED(baud, spi)
#define spi_is_writable(spi) BIRDSONG_IGNORED(1, spi)
#define spi_is_readable(spi) BIRDSONG_IGNORED(0, spi)
#define spi_is_busy(spi) BIRDSONG_IGNORED(0, spi)

/* ---- The serial port: output is kept, and nothing is ever typed. ---- */
typedef struct uart_inst uart_inst_t;
#define uart0 ((uart_inst_t *)4)
#define uart1 ((uart_inst_t *)8)
#define uart_init(uart, baud) BIRDSONG_IGNORED(baud, uart)
#define uart_is_readable(uart) BIRDSONG_IGNORED(0, uart)
#define uart_is_writable(uart) BIRDSONG_IGNORED(1, uart)
#define uart_getc(uart) getchar()
#define uart_putc(uart, character) putchar(character)
#define uart_putc_raw uart_putc
#define uart_puts(uart, text) fputs(text, stdout)
#define putchar_raw putchar
#define getchar_timeout_us(us) (sleep_us(us), PICO_ERROR_TIMEOUT)

/* ---- The divider ---- */
static inline int64_t div_s64s64(int64_t a, int64_t b) { return a / b; }
static inline int32_t div_s32s32(int32_t a, int32_t b) { return a / b; }
static inline uint32_t div_u32u32(uint32_t a, uint32_t b) { return a / b; }
#define div_s64s64_unsafe div_s64s64
