/* Frames of samples in; their power spectra out, in single precision. Each SIMD lane holds one frame, so the
 * transform is the textbook's: a complex FFT of half the size, by decimation in frequency, and then the real split. */
#include "kernel.h"

typedef struct { lanes re, im; } complex;

static complex data[LARGEST / 2];

static inline void transpose(lanes *a, lanes *b, lanes *c, lanes *d) {
    lanes p = __builtin_shufflevector(*a, *b, 0, 4, 1, 5), q = __builtin_shufflevector(*a, *b, 2, 6, 3, 7);
    lanes r = __builtin_shufflevector(*c, *d, 0, 4, 1, 5), s = __builtin_shufflevector(*c, *d, 2, 6, 3, 7);
    *a = __builtin_shufflevector(p, r, 0, 1, 4, 5), *b = __builtin_shufflevector(p, r, 2, 3, 6, 7);
    *c = __builtin_shufflevector(q, s, 0, 1, 4, 5), *d = __builtin_shufflevector(q, s, 2, 3, 6, 7);
}

static inline complex plus(complex a, complex b) { return (complex){a.re + b.re, a.im + b.im}; }
static inline complex minus(complex a, complex b) { return (complex){a.re - b.re, a.im - b.im}; }

static inline complex turned(complex a, int k) {
    float c = shared.twiddles[2 * k], s = shared.twiddles[2 * k + 1];
    return (complex){a.re * c - a.im * s, a.re * s + a.im * c};
}

/* Even samples go to the real parts and odd ones to the imaginary. Says whether any frame has sound. */
static int load(const int *starts, int length, int size) {
    lanes *x = (lanes *)data, mean = {0};
    const float *frames[4];
    for (int lane = 0; lane < 4; lane++) frames[lane] = shared.samples + starts[lane];
    /* Taking the first sample away makes a constant frame exactly zero. */
    lanes first = {*frames[0], *frames[1], *frames[2], *frames[3]};
    v128_t sound = wasm_i32x4_splat(0);
    for (int i = 0; i < length; i += 4) {
        lanes four[4];
        for (int lane = 0; lane < 4; lane++) four[lane] = *(const lanes *)(frames[lane] + i);
        transpose(four, four + 1, four + 2, four + 3);
        for (int k = 0; k < 4; k++) x[i + k] = four[k] - first, sound |= (v128_t)x[i + k];
        const float *weight = shared.weights + i;
        mean += (x[i] * weight[0] + x[i + 1] * weight[1]) + (x[i + 2] * weight[2] + x[i + 3] * weight[3]);
    }
    if (!wasm_v128_any_true(sound)) return 0;
    for (int i = 0; i < length; i++) x[i] = (x[i] - mean) * shared.window[i];
    for (int i = length; i < size; i++) x[i] = (lanes){0};
    return 1;
}

/* Two radix-2 stages of one group. It is inlined so that the last groups, whose twiddles are all 1, skip them. */
static inline __attribute__((always_inline)) void butterflies(complex *p, int quarter, int step) {
    for (int k = 0; k < quarter; k++, p++) {
        complex a = p[0], c = p[2 * quarter], sum = plus(a, c), gap = minus(a, c);
        complex b = p[quarter], d = p[3 * quarter], other = plus(b, d), side = {b.im - d.im, d.re - b.re};
        p[0] = plus(sum, other);
        p[quarter] = quarter > 1 ? turned(minus(sum, other), 2 * k * step) : minus(sum, other);
        p[2 * quarter] = quarter > 1 ? turned(plus(gap, side), k * step) : plus(gap, side);
        p[3 * quarter] = quarter > 1 ? turned(minus(gap, side), 3 * k * step) : minus(gap, side);
    }
}

/* The result is in bit-reversed order. */
static void transform(int points) {
    complex *end = data + points;
    int span = points;
    for (int step = 2; span > 4; span /= 4, step *= 4)
        for (complex *p = data; p < end; p += span) butterflies(p, span / 4, step);
    for (complex *p = data; span == 4 && p < end; p += 4) butterflies(p, 1, 0);
    for (complex *p = data; span == 2 && p < end; p += 2) {
        complex a = p[0], b = p[1];
        p[0] = plus(a, b), p[1] = minus(a, b);
    }
}

static inline lanes power_at(int bin, int points) {
    complex a = data[shared.places[bin & (points - 1)]], b = data[shared.places[-bin & (points - 1)]];
    complex odd = turned((complex){a.im + b.im, b.re - a.re}, bin);
    lanes re = a.re + b.re + odd.re, im = a.im - b.im + odd.im;
    return 0.25f * (re * re + im * im);
}

/* `count` and `stride`, which is the room for each frame's bins, are multiples of 4. */
EXPORT(powers) void powers(int count, int length, int size, int stride) {
    for (int frame = 0; frame < count; frame += 4) {
        float *out = shared.powers + frame * stride;
        if (!load(shared.starts + frame, length, size)) {
            for (int i = 0; i < stride; i++) ((lanes *)out)[i] = (lanes){0};
            continue;
        }
        transform(size / 2);
        for (int bin = 0; bin < stride; bin += 4) {
            lanes four[4];
            for (int k = 0; k < 4; k++) four[k] = power_at(bin + k, size / 2);
            transpose(four, four + 1, four + 2, four + 3);
            for (int lane = 0; lane < 4; lane++) *(lanes *)(out + lane * stride + bin) = four[lane];
        }
    }
}
