/** Keeps records of numbers in one typed array, and makes them again on demand. An hour has two million of each kind. */
export function packed<T extends { [K in keyof T]: number }>(records: T[]): () => T[] {
  const keys = Object.keys(records[0] ?? {}) as (keyof T)[];
  const values = new Float32Array(records.length * keys.length);
  for (const [i, record] of records.entries())
    for (let k = 0; k < keys.length; k++) values[i * keys.length + k] = record[keys[k]];
  return unpacker(values, keys, { ...records[0] });
}

/** A function of its own, so that what it gives does not hold on to the records. */
function unpacker<T>(values: Float32Array, keys: (keyof T)[], pattern: T): () => T[] {
  return () =>
    Array.from({ length: values.length / keys.length }, (_, i) => {
      const record = { ...pattern };
      for (let k = 0; k < keys.length; k++) record[keys[k]] = values[i * keys.length + k] as T[keyof T];
      return record;
    });
}
