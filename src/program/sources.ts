// A program's files and its folder in; every source and header that it needs, and stand-ins for the rest, out.

import { InputError } from '../errors.js';

export type Chip = 'pico' | 'pic32';

/** The C sources and headers in a program's folder and below. Paths have forward slashes. */
export interface Folder {
  paths: string[];
  read(path: string): string;
}

export interface Sources {
  /** By their paths in the folder. */
  files: Map<string, string>;
  /** The files to compile, the user's first one first. */
  units: string[];
  /** The headers that the folder lacks, each with the text that stands in for it. */
  standIns: Map<string, string>;
  /** What the includes point to, if they tell. */
  chip?: Chip;
  /** The text of the display library's headers, whose functions do nothing. */
  displayHeaders: string;
}

const INCLUDE = /^[ \t]*#[ \t]*include[ \t]*(["<])([^">\n]+)[">]/gm;
const DISPLAY = /(^|\/)(vga\w*|tft_\w+|glcdfont|font_\w+)\.[ch]$/i;
const DEFINITION = /\b(\w+)\s*\([^;{}()]*(?:\([^;{}()]*\)[^;{}()]*)*\)\s*\{/g;
const KEYWORDS = new Set(['if', 'for', 'while', 'switch', 'PT_THREAD']);

/** Headers that we stand in for. The SDK's are ours even where the folder has a copy. */
const STAND_INS: { name: RegExp; text: string; chip?: Chip; always?: boolean }[] = [
  { name: /^(pico|hardware|boards)\/|^pico\.h$/, text: '', chip: 'pico', always: true },
  { name: /^(plib|xc|p32xxxx|sys\/attribs)\.h$|^peripheral\//, text: '', chip: 'pic32', always: true },
  { name: /^stdfix\.h$/, text: '#define accum _Accum\n#define fract _Fract\n#define sat _Sat\n', always: true },
  { name: /pt_cornell_rp\w+\.h$/, text: '#include <birdsong/protothreads.h>', chip: 'pico' },
  { name: /pt_cornell\w+\.h$/, text: '#include <birdsong/protothreads.h>', chip: 'pic32' },
  { name: /^config(_\d\w*)?\.h$/, text: '#include <birdsong/pic32-config.h>' },
  { name: DISPLAY, text: '#include <birdsong/display.h>' },
];

function withoutComments(text: string): string {
  return text.replace(/\/\*[\s\S]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"/g, (found) => (found[0] === '"' ? found : ' '));
}

function definedIn(text: string): string[] {
  return [...withoutComments(text).matchAll(DEFINITION)].map(([, name]) => name).filter((name) => !KEYWORDS.has(name));
}

function beside(path: string, name: string): string {
  const parts = path.split('/').slice(0, -1);
  for (const part of name.split(/[/\\]/)) {
    if (part === '..' && parts.length > 0) parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts.join('/');
}

/**
 * Clang refuses `goto *` in a function that takes no label's address, as in a protothread that never yields.
 * The mend stays on its line, so that messages keep their places.
 */
function withLabelTaken(text: string): string {
  return text.replace(/\bgoto[ \t]*\*[ \t]*(\w+)[ \t]*;/g, '{ __label__ any_; any_: goto *($1 ?: &&any_); }');
}

export function gatherSources(entries: string[], folder: Folder): Sources {
  const found: Sources = { files: new Map(), units: [], standIns: new Map(), displayHeaders: '' };
  // Windows and macOS ignore case, and a build file may put any subfolder on the search path.
  const locate = (wanted: string, name: string): string | undefined =>
    folder.paths.find((path) => path === wanted) ??
    folder.paths.find((path) => path.toLowerCase() === wanted.toLowerCase()) ??
    folder.paths.find((path) => `/${path}`.toLowerCase().endsWith(`/${beside('', name).toLowerCase()}`));
  const add = (path: string): void => {
    if (found.files.has(path)) return;
    const text = folder.read(path);
    found.files.set(path, withLabelTaken(text));
    if (DISPLAY.test(path)) found.displayHeaders += withoutComments(text);
    for (const [, bracket, name] of withoutComments(text).matchAll(INCLUDE)) {
      const standIn = STAND_INS.find((each) => each.name.test(beside('', name)));
      found.chip ??= standIn?.chip;
      const wanted = beside(path, name);
      const own =
        standIn?.always || (bracket === '<' && !folder.paths.includes(wanted)) ? undefined : locate(wanted, name);
      if (own) add(own);
      if (own && (own !== wanted || bracket === '<' || name.includes('\\')))
        found.standIns.set(name, `#include "/program/${own}"\n`);
      else if (!own && standIn) found.standIns.set(name, standIn.text);
      else if (!own && name.endsWith('.pio.h'))
        throw new InputError(`${path} uses PIO (${name}), which is not modelled.`);
    }
  };
  const compile = (path: string): void => {
    add(path);
    found.units.push(path);
  };
  entries.forEach(compile);

  const others = folder.paths.filter((path) => /\.c$/i.test(path) && !DISPLAY.test(path) && !found.files.has(path));
  const definitions = new Map(others.map((path) => [path, definedIn(folder.read(path))]));
  for (let isGrowing = true; isGrowing; ) {
    const texts = [...found.files.values()].map(withoutComments);
    const [defined, words] = [
      new Set(texts.flatMap(definedIn)),
      new Set(texts.flatMap((text) => text.match(/\w+/g) ?? [])),
    ];
    const needed = others.find((path) => {
      const names = definitions.get(path) ?? [];
      const hasHeader = found.files.has(path.replace(/c$/i, 'h'));
      return (
        !found.files.has(path) &&
        !names.includes('main') &&
        (hasHeader || names.some((name) => words.has(name) && !defined.has(name)))
      );
    });
    if (needed) compile(needed);
    isGrowing = needed !== undefined;
  }
  return found;
}
