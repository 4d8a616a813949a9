export interface Decoded {
  channelData: Float32Array[];
  sampleRate: number;
  errors: unknown[];
  /** The length that the file claims. The decoders stop at damage without a word, and only this shows it. */
  statedSamples?: number;
  isCut?: boolean;
}

interface Decoder {
  ready: Promise<unknown>;
  free(): void;
}

/** Runs one of the WebAssembly decoders, and frees it. */
export async function using<D extends Decoder, T>(decoder: D, decode: (decoder: D) => T | Promise<T>): Promise<T> {
  await decoder.ready;
  // The decoders print each fault that they also return.
  const printError = console.error;
  console.error = () => {};
  try {
    return await decode(decoder);
  } finally {
    console.error = printError;
    decoder.free();
  }
}
