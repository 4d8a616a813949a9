import FFT from 'fft.js';

/** Simulated rooms, small speakers and talk, on plain arrays of samples. */

export const energyOf = (samples) => samples.reduce((total, value) => total + value * value, 0);

export function convolve(samples, response) {
  const size = 2 ** Math.ceil(Math.log2(samples.length + response.length));
  const fft = new FFT(size);
  const [a, b] = [samples, response].map((values) => {
    const [padded, spectrum] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    for (let i = 0; i < values.length; i++) padded[2 * i] = values[i];
    fft.transform(spectrum, padded);
    return spectrum;
  });
  for (let i = 0; i < 2 * size; i += 2)
    [a[i], a[i + 1]] = [a[i] * b[i] - a[i + 1] * b[i + 1], a[i] * b[i + 1] + a[i + 1] * b[i]];
  fft.inverseTransform(b, a);
  return samples.map((_, i) => b[2 * i]);
}

/** A second-order section with the bilinear transform's usual coefficients. */
export function biquad(samples, rate, kind, hz, q, gainDb = 0) {
  const [cos, alpha] = [Math.cos((2 * Math.PI * hz) / rate), Math.sin((2 * Math.PI * hz) / rate) / (2 * q)];
  const lift = 10 ** (gainDb / 40);
  const [b0, b1, b2] = {
    lowpass: [(1 - cos) / 2, 1 - cos, (1 - cos) / 2],
    highpass: [(1 + cos) / 2, -1 - cos, (1 + cos) / 2],
    bandpass: [alpha, 0, -alpha],
    peak: [1 + alpha * lift, -2 * cos, 1 - alpha * lift],
  }[kind];
  let [first, second] = [0, 0];
  return samples.map((x) => {
    const y = (b0 * x + first) / (1 + alpha / lift);
    [first, second] = [b1 * x + 2 * cos * y + second, b2 * x - (1 - alpha / lift) * y];
    return y;
  });
}

/** It has no bass, and two resonances and a notch in the song's band. */
export function smallSpeaker(samples, rate, { between }) {
  let shaped = biquad(samples, rate, 'highpass', between(300, 1000), between(0.7, 1.5));
  for (const gainDb of [between(2, 9), between(0, 6), between(-8, 0)])
    shaped = biquad(shaped, rate, 'peak', between(1500, 7000), between(1.5, 5), gainDb);
  return shaped;
}

/** The direct sound, a dozen single echoes, and a diffuse tail whose treble dies first. */
export function inventedRoom(rate, { between, gaussian, one }) {
  const reverberationSeconds = between(0.25, 1);
  const noise = Float32Array.from({ length: Math.round(reverberationSeconds * rate) }, gaussian);
  const bass = biquad(noise, rate, 'lowpass', 3500, 0.5);
  const response = noise.map((value, i) => {
    const fade = 10 ** ((-3 * i) / noise.length);
    return 0.02 * Math.min(1, i / (0.015 * rate)) ** 2 * (bass[i] * fade + (value - bass[i]) * fade ** 1.5);
  });
  for (let echo = 0; echo < 12; echo++) {
    const seconds = between(0.003, 0.03);
    response[Math.round(seconds * rate)] += one(-1, 1) * between(0.1, 0.5) * Math.exp(-seconds / 0.02);
  }
  response[0] = 1;
  return response;
}

/** A room's response from its direct sound on, with that sound `directDb` above all the echoes. */
export function atDistance(response, rate, directDb) {
  const peak = response.reduce((best, value, i) => (Math.abs(value) > Math.abs(response[best]) ? i : best), 0);
  const [start, split] = [Math.max(0, peak - Math.round(0.0005 * rate)), peak + Math.round(0.0025 * rate)];
  const gain = Math.sqrt(
    energyOf(response.subarray(start, split)) / energyOf(response.subarray(split)) / 10 ** (directDb / 10),
  );
  return response.slice(start).map((value, i) => (i < split - start ? value : gain * value));
}

/** A voice: syllables of glottal pulses through three formants, with hisses between them. */
export function inventedTalk(length, rate, { between, gaussian }) {
  const talk = new Float32Array(length);
  const voiceHz = between(95, 240);
  for (let start = 0; start < length; start += Math.round(between(0.02, 0.15) * rate)) {
    const count = Math.round(between(0.08, 0.3) * rate);
    const [hz, glide, level, isHiss] = [
      voiceHz * between(0.85, 1.2),
      between(-0.2, 0.15),
      between(0.3, 1),
      between(0, 1) < 0.2,
    ];
    let phase = 0;
    const source = Float32Array.from({ length: count }, (_, i) => {
      phase += (hz * (1 + (glide * i) / count)) / rate;
      return (isHiss ? 0.2 * gaussian() : 0.5 - (phase % 1)) * Math.sin((Math.PI * i) / count) ** 0.7;
    });
    const formants = isHiss ? [between(4000, 7000)] : [between(300, 850), between(900, 2300), between(2400, 3200)];
    for (const formant of formants) {
      const part = biquad(source, rate, 'bandpass', formant, isHiss ? 2 : formant / 110);
      for (let i = 0; i < Math.min(count, length - start); i++) talk[start + i] += level * part[i];
    }
    start += count;
  }
  return talk;
}

/** Knocks on a bench: bursts of noise that die away in a few hundredths of a second. */
export function inventedClatter(length, rate, { between, gaussian, whole }) {
  const clatter = new Float32Array(length);
  for (let knock = 0; knock < (3 * length) / rate; knock++) {
    const [start, decay] = [whole(0, length), between(0.004, 0.03) * rate];
    const burst = Float32Array.from({ length: Math.round(6 * decay) }, (_, i) => gaussian() * Math.exp(-i / decay));
    for (const [i, value] of biquad(burst, rate, 'bandpass', between(500, 5000), between(0.7, 4)).entries())
      if (start + i < length) clatter[start + i] += value;
  }
  return clatter;
}
