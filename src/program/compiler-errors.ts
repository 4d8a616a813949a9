// Puts the compiler's complaints in the user's terms.

import { InputError } from '../errors.js';
import { missingHeaderHint, notModelled, peripheralOf } from './unmodelled.js';

const UNKNOWN_NAME = /undeclared identifier|unknown type name|incomplete type/;

function explained(place: string, text: string, missingHeaders: string[]): string {
  if (place.startsWith('set:')) return `"set" names no variable that can be set: ${text}`;
  const line = `${place.replace(/^\/program\//, '').replace(/^wasm-ld$/, 'linking')}: ${text.replace(/^\S+\.o: /, '')}`;
  if (text.endsWith('file not found')) return `${line}. That header is missing: copy it into the program's folder.`;
  if (/undeclared identifier 'M_[A-Z]/.test(text)) return `${line}. Add #include <math.h>.`;
  const hint = UNKNOWN_NAME.test(text) && missingHeaderHint(missingHeaders);
  return hint ? `${line}. ${hint}` : line;
}

/** The compiler's first errors, each as "main.c:12:5: …". `missingHeaders` are the course's that we stood in for. */
export function compilerError(output: string, missingHeaders: string[]): InputError {
  const errors = [...output.matchAll(/^(.*?): (?:fatal )?error: (.*)$/gm)].filter(
    ([, , text]) => !/too many errors|command failed/.test(text),
  );
  const unmodelled = errors.map(([, , text]) => /'(\w+)'/.exec(text)?.[1] ?? '').find((name) => peripheralOf(name));
  if (unmodelled) return new InputError(notModelled(unmodelled));
  if (/initial memory too small/.test(output))
    return new InputError("the program's variables are past the limit of 16 MB. Make its arrays smaller.");
  const lines = errors.map(([, place, text], i) => explained(place, text, i === 0 ? missingHeaders : []));
  return new InputError([...new Set(lines)].slice(0, 2).join('\n') || 'the compiler failed without saying why.');
}
