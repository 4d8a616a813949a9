/* 16-bit samples to and from floats, as formats/wav/ does without SIMD. */
#include "kernel.h"

EXPORT(widen) void widen(int count) {
    for (int i = 0; i < count; i += 4)
        *(lanes *)(shared.out.floats + i) = (lanes)wasm_f32x4_convert_i32x4(wasm_i32x4_load16x4(shared.in.words + i)) / 32768;
}

/* Halves round up. Returns how many samples had to be clipped. */
EXPORT(narrow) int narrow(int count) {
    int clipped = 0;
    for (int i = count; i % 4; i++) shared.in.floats[i] = 0;
    for (int i = 0; i < count; i += 4) {
        lanes scaled = *(lanes *)(shared.in.floats + i) * 32768, whole = (lanes)wasm_f32x4_floor(scaled);
        whole -= __builtin_convertvector(scaled - whole >= 0.5f, lanes);
        v128_t fits = (whole >= -32768) & (whole <= 32767), ints = wasm_i32x4_trunc_sat_f32x4(wasm_f32x4_pmax((lanes){0} - 32768, whole));
        wasm_v128_store64_lane(shared.out.words + i, wasm_i16x8_narrow_i32x4(ints, ints), 0);
        clipped += 4 - __builtin_popcount(wasm_i32x4_bitmask(fits));
    }
    return clipped;
}
