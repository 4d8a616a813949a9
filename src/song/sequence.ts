import { quote, suggest, TextError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { seededRandom } from './random.js';

export type Sequence =
  | { kind: 'note'; name: string }
  | { kind: 'group' | 'pick' | 'shuffle'; items: Sequence[] }
  | { kind: 'repeat'; item: Sequence; times: number };

/** What a sequence may name: notes, and whole songs by their own sequences. */
export interface Vocabulary {
  notes: ReadonlyMap<string, unknown>;
  songs: ReadonlyMap<string, string>;
}

export const KEYPAD_NOTES: Readonly<Record<string, string>> = { 1: 'swoop', 2: 'chirp', 3: 'silence' };
export const NOTE_NAME = /[\p{L}_][\p{L}\p{M}\p{N}_#-]*/u;
const TOKEN = new RegExp(`(?:pick|shuffle)\\s*\\(|${NOTE_NAME.source}|\\*\\s*[-\\d.]*|\\d+|[^\\s,]`, 'gu');

export function parseSequence(text: string, vocabulary: Vocabulary): Sequence {
  const tokens = text.matchAll(TOKEN);
  let next: RegExpExecArray | undefined = tokens.next().value;
  const take = (): RegExpExecArray | undefined => {
    const token = next;
    next = tokens.next().value;
    return token;
  };

  function parseItems(depth: number, offset: number): Sequence[] {
    if (depth > LIMITS.nesting) throw new TextError(`brackets nest more than ${LIMITS.nesting} deep.`, offset);
    const items: Sequence[] = [];
    for (let token = take(); token?.[0] !== ')' || depth === 0; token = take()) {
      if (!token && depth > 0) throw new TextError('this "(" is never closed. Add a ")".', offset);
      if (!token) break;
      items.push(parseRepeats(parseItem(token, depth)));
    }
    if (items.length === 0) throw new TextError('there is nothing to play here. Name at least one note.', offset);
    return items;
  }

  function parseItem({ 0: word, index }: RegExpExecArray, depth: number): Sequence {
    if (word.endsWith('(')) {
      const kind = word === '(' ? 'group' : word.startsWith('pick') ? 'pick' : 'shuffle';
      return { kind, items: parseItems(depth + 1, index) };
    }
    if (word[0] >= '0' && word[0] <= '9') return parseKeys(word, index);
    if (NOTE_NAME.test(word)) return parseName(word, index);
    throw new TextError(`unexpected ${quote(word)}. Write notes like "(swoop chirp silence)*6".`, index);
  }

  function parseKeys(digits: string, offset: number): Sequence {
    if (digits.length === 1) return parseKey(digits, offset);
    const items = new Array<Sequence>(digits.length);
    for (let i = 0; i < digits.length; i++) items[i] = parseKey(digits[i], offset + i);
    return { kind: 'group', items };
  }

  function parseKey(digit: string, offset: number): Sequence {
    if (KEYPAD_NOTES[digit]) return parseName(KEYPAD_NOTES[digit], offset);
    throw new TextError(`key ${digit} has no note. Keys 1, 2 and 3 are swoop, chirp and silence.`, offset);
  }

  const parsedNames = new Map<string, Sequence>();
  function parseName(name: string, offset: number): Sequence {
    let parsed = parsedNames.get(name);
    if (!parsed) {
      parsed = lookUp(name, offset);
      parsedNames.set(name, parsed);
    }
    return parsed;
  }

  function lookUp(name: string, offset: number): Sequence {
    if (vocabulary.notes.has(name)) return { kind: 'note', name };
    const song = vocabulary.songs.get(name);
    if (song) return parseSequence(song, vocabulary);
    const known = [...vocabulary.notes.keys(), ...vocabulary.songs.keys()];
    throw new TextError(`unknown note ${quote(name)}. ${suggest(name, known)}`, offset);
  }

  function parseRepeats(item: Sequence): Sequence {
    let times = 1;
    while (next?.[0].startsWith('*')) {
      const count = next[0].slice(1).trim();
      if (!/^0*[1-9]\d*$/.test(count))
        throw new TextError('"*" needs a whole number from 1 after it, as in "swoop*6".', next.index);
      times *= Number(count);
      take();
    }
    return times === 1 ? item : { kind: 'repeat', item, times };
  }

  return { kind: 'group', items: parseItems(0, 0) };
}

/** The least that the notes can add up to, whatever is picked, without playing them. */
export function leastTotal(sequence: Sequence, weigh: (name: string) => number): number {
  if (sequence.kind === 'note') return weigh(sequence.name);
  if (sequence.kind === 'repeat') return sequence.times * leastTotal(sequence.item, weigh);
  if (sequence.kind === 'pick')
    return sequence.items.reduce((least, item) => Math.min(least, leastTotal(item, weigh)), Infinity);
  return sequence.items.reduce((sum, item) => sum + leastTotal(item, weigh), 0);
}

/** Calls `play` with each note's name in order. */
export function playSequence(sequence: Sequence, seed: number, play: (name: string) => void): void {
  const random = seededRandom(seed);
  const draw = (count: number): number => Math.floor(random() * count);
  const visit = (node: Sequence): void => {
    if (node.kind === 'note') play(node.name);
    else if (node.kind === 'repeat') for (let i = 0; i < node.times; i++) visit(node.item);
    else if (node.kind === 'pick') visit(node.items[draw(node.items.length)]);
    else if (node.kind === 'group') for (const item of node.items) visit(item);
    else for (const left = [...node.items]; left.length > 0; ) visit(left.splice(draw(left.length), 1)[0]);
  };
  visit(sequence);
}
