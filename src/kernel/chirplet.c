/* Correlates `shared.samples` with a Hann-windowed chirp, as chirplet.ts does without SIMD. */
#include "kernel.h"

static float cosines[LARGEST], sines[LARGEST];

/* V8 builds a constant vector afresh at each use, which takes longer than loading it. */
static volatile float odd[] = {3.14158202f, -5.16714280f, 2.54189900f, -0.55463621f}, half = 0.5f;

/* sin(pi x) for x within 1/2 of 0, to 6 parts in 10 million. */
static inline lanes sine(lanes x) {
    lanes square = x * x;
    return x * (odd[0] + square * (odd[1] + square * (odd[2] + square * odd[3])));
}

static inline lanes cosine(lanes x) { return sine(half - (lanes)wasm_f32x4_abs(x)); }

static void make_chirp(int count, float c1, float c2, float c3) {
    /* A search tries one chirp at several times. */
    static float made[4];
    if (made[0] == count && made[1] == c1 && made[2] == c2 && made[3] == c3) return;
    made[0] = count, made[1] = c1, made[2] = c2, made[3] = c3;
    lanes n = (lanes){0, 1, 2, 3} - 0.5f * count;
    float share = 1.0f / count;
    for (int i = 0; i < count; i += 4, n += 4) {
        lanes cycles = n * (c1 + n * (c2 + n * c3)), turn = cycles - (lanes)wasm_f32x4_nearest(cycles);
        /* The half angle's sine and cosine give the whole angle's. */
        lanes root = cosine(n * share), s = root * sine(turn), c = root * cosine(turn);
        *(lanes *)(cosines + i) = c * c - s * s, *(lanes *)(sines + i) = -2 * s * c;
    }
}

/* The phase is a cubic, in cycles, of the samples from the window's middle. `shared.sums` gets each slice's pair. */
EXPORT(correlate) void correlate(int count, int slices, float c1, float c2, float c3) {
    make_chirp(count, c1, c2, c3);
    /* Taking the first sample away makes a constant exactly zero. */
    float *x = shared.samples, first = *x;
    for (int i = count; i % 4; i++) x[i] = first;
    lanes sum = {0};
    for (int i = 0; i < count; i += 4) sum += *(lanes *)(x + i) - first;
    float mean = total(sum) / count;
    for (int slice = 0, i = 0; slice < slices; slice++) {
        int end = ((slice + 1) * count + slices - 1) / slices;
        lanes re = {0}, im = {0};
        for (; i + 4 <= end; i += 4) {
            lanes value = *(lanes *)(x + i) - first - mean;
            re += value * *(lanes *)(cosines + i), im += value * *(lanes *)(sines + i);
        }
        float real = total(re), imaginary = total(im);
        for (; i < end; i++) real += (x[i] - first - mean) * cosines[i], imaginary += (x[i] - first - mean) * sines[i];
        shared.sums[2 * slice] = real, shared.sums[2 * slice + 1] = imaginary;
    }
}
