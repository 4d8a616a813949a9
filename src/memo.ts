/** Remembers a pure function's result for each object that it is given, for as long as that object lives. */
export function memoized<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const results = new WeakMap<K, V>();
  return (key): V => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as V;
  };
}
