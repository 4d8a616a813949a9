/* What the kernel's files share with each other, and with kernel.ts. */
#pragma once
#include <wasm_simd128.h>

typedef float lanes __attribute__((vector_size(16), aligned(4)));
typedef int int_lanes __attribute__((vector_size(16), aligned(4)));

#define LARGEST 16384
#define MOST_BINS (LARGEST / 2 + 4)
#define PIECE 8192
#define EXPORT(name) __attribute__((export_name(#name)))

static struct {
    /* A twiddle is exp(-2 pi i k / size), and `places` undoes the bit reversal. */
    float window[LARGEST], weights[LARGEST], twiddles[2 * LARGEST];
    int places[LARGEST / 2], starts[1024];
    float samples[1 << 17], powers[1 << 17];
    float thresholds[MOST_BINS], column[MOST_BINS], before[MOST_BINS];
    int found[MOST_BINS];
    float sums[64];
    /* A long array goes through here a piece at a time. */
    union { float floats[PIECE]; int ints[PIECE]; short words[2 * PIECE]; char bytes[4 * PIECE]; } in, out;
    int upper[PIECE], palette[256];
} shared;

static inline float total(lanes x) { return (x[0] + x[1]) + (x[2] + x[3]); }

EXPORT(shared) void *shared_address(void) { return &shared; }
