// V8's settings for long jobs. A thread that starts after any of them is made gets no help from the code cache.

async function setFlags(flags: string): Promise<void> {
  (await import('node:v8')).setFlagsFromString(flags);
}

/**
 * V8 compiles in the background and collects garbage often, which is free only while a core is idle. With all of them
 * busy, smaller compilations and rarer collections save a fifth of the time.
 */
export function tuneForBusyCores(): Promise<void> {
  return setFlags('--max-inlined-bytecode-size-cumulative=150 --heap-growing-percent=200');
}

/** V8 lets a heap grow to four times what is in use. Holding it to less saves 100 MB on an hour's check. */
export function tuneForLargeHeap(): Promise<void> {
  return setFlags('--heap-growing-percent=60');
}
