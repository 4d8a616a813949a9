/* Powers to places in a palette, and those to colours, as figure/plots/pixels.ts does without SIMD. */
#include "kernel.h"

#define FRACTION_BITS 9

/* The exponent, and the mantissa's logarithm by the series of artanh, to a part in 100,000. */
static inline lanes logarithm(lanes x) {
    int_lanes exponent = ((int_lanes)x - 0x3f3504f3) >> 23;
    lanes mantissa = (lanes)((int_lanes)x - (exponent << 23)), t = (mantissa - 1) / (mantissa + 1), square = t * t;
    return 0.69314718f * __builtin_convertvector(exponent, lanes) + t * (2 + square * (2.0f / 3 + square * 0.4f));
}

EXPORT(shade) void shade(int count, float scale, float top, float per_neper) {
    for (int i = 0; i < count; i += 4) {
        lanes share = (lanes)wasm_f32x4_pmin((lanes){1, 1, 1, 1}, *(lanes *)(shared.in.floats + i) * scale);
        lanes place = (lanes)wasm_f32x4_pmax((lanes){0} - top / 4, top + per_neper * logarithm(share));
        *(int_lanes *)(shared.out.ints + i) = wasm_i32x4_trunc_sat_f32x4(place);
    }
}

EXPORT(colour) void colour(int count, int share) {
    for (int x = 0; x < count; x += 4) {
        int_lanes lower = *(int_lanes *)(shared.in.ints + x), upper = *(int_lanes *)(shared.upper + x);
        int_lanes place = (lower + (share * (upper - lower) >> FRACTION_BITS) + (1 << FRACTION_BITS) / 2) >> FRACTION_BITS;
        place &= ~(place >> 31) & 255;
        /* Each pixel's fourth byte is covered by the next pixel. */
        for (int k = 0; k < 4; k++) __builtin_memcpy(shared.out.bytes + 3 * (x + k), shared.palette + place[k], 4);
    }
}
