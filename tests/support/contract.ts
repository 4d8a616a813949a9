import { createHash } from 'node:crypto';

/** What a program can rely on: the flags, the JSON's fields and their types, and the samples. */

export const digestOf = (bytes) => createHash('sha256').update(bytes).digest('hex');

export const flagsIn = (help) =>
  [...help.matchAll(/^ {2}(?:(-\w), | {4})(--[\w-]+) /gm)].flatMap((match) => match.slice(1).filter(Boolean));

/** Every field as `path: type`, with `[]` for any item of a list. */
export function fieldsOf(value, path = '') {
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => fieldsOf(item, `${path}[]`)))];
  if (value === null || typeof value !== 'object' || ArrayBuffer.isView(value))
    return [`${path}: ${value === null ? 'null' : (value?.constructor.name ?? 'undefined')}`];
  return Object.entries(value).flatMap(([key, field]) => fieldsOf(field, `${path}.${key}`));
}
