import { cheapest, firstIndex, largest, smallest } from '../statistics.js';
import { cents, significant } from '../units.js';
import { CURVE_KINDS, type CurveKind, type Sample } from './curves.js';

interface Piece {
  start: number;
  ticks: number;
  kind: CurveKind;
  constants: number[];
  errorCents: number;
}

/** A note's pitch as the firmware will compute it. */
export interface FittedFormula {
  text: string;
  description: string;
  at(x: number): number;
}

/** A shorter piece would follow the tracker's window and not the bird. */
const FEWEST_SAMPLES = 5;
/** Keeps a formula readable, and far inside the limit on its length. */
const MOST_PIECES = 24;
/** Rounding may add this share of the tolerance, and a fifth of the error that is there already. */
const ROUNDING_SHARE = 0.1;
/** Single precision holds no more. */
const MOST_DIGITS = 7;
/** Where a note is faint, a curve is free to leave the samples, but not to run away from them. */
const OVERSHOOT = 1.5;

export function worstError(samples: Sample[], at: (x: number) => number): number {
  return largest(samples.map(({ x, hz }) => Math.abs(cents(Math.max(1, at(x)), hz))));
}

function errorOf(kind: CurveKind, constants: number[], samples: Sample[], ticks: number): number {
  const pitches = samples.map((sample) => sample.hz);
  const [low, high] = [smallest(pitches) / OVERSHOOT, largest(pitches) * OVERSHOOT];
  const staysNear = [0, ticks].every(
    (x) => kind.at(constants, x, ticks) >= low && kind.at(constants, x, ticks) <= high,
  );
  return staysNear ? worstError(samples, (x) => kind.at(constants, x, ticks)) : Infinity;
}

/** The simplest curve within the tolerance, or else the closest. */
function bestPiece(samples: Sample[], start: number, end: number, toleranceCents: number): Piece {
  const [local, ticks] = [samples.map((sample) => ({ ...sample, x: sample.x - start })), end - start];
  const pieces: Piece[] = [];
  for (const kind of CURVE_KINDS) {
    const isSettled = pieces.some(
      (piece) => piece.errorCents <= toleranceCents && piece.kind.constants < kind.constants,
    );
    if (isSettled || (pieces.length > 0 && kind.constants >= samples.length)) break;
    const constants = kind.fit(local, ticks);
    pieces.push({ start, ticks, kind, constants, errorCents: errorOf(kind, constants, local, ticks) });
  }
  return cheapest(pieces, (piece) => piece.errorCents);
}

function rounded(piece: Piece, samples: Sample[], toleranceCents: number): Piece {
  const { kind, start, ticks, errorCents } = piece;
  const local = samples.map((sample) => ({ ...sample, x: sample.x - start }));
  const allowed = Math.min(
    Math.max(toleranceCents, 1.02 * errorCents),
    1.2 * errorCents + ROUNDING_SHARE * toleranceCents,
  );
  const constants = [...piece.constants];
  for (const [k, exact] of piece.constants.entries()) {
    for (let digits = 1; digits <= MOST_DIGITS; digits++) {
      constants[k] = significant(exact, digits);
      if (errorOf(kind, constants, local, ticks) <= allowed) break;
    }
  }
  return { ...piece, constants };
}

/** Each piece reaches as far as one curve can follow. */
function fitPieces(samples: Sample[], ticks: number, toleranceCents: number): Piece[] {
  const boundaryAt = (i: number): number =>
    i === 0 ? 0 : i === samples.length ? ticks : 10 * Math.round((samples[i - 1].x + samples[i].x) / 20);
  const pieceOver = (from: number, to: number): Piece =>
    bestPiece(samples.slice(from, to), boundaryAt(from), boundaryAt(to), toleranceCents);
  const pieces: Piece[] = [];
  for (let from = 0, to = 0; from < samples.length; from = to) {
    const left = samples.length - from;
    const shortest = Math.min(left, Math.max(FEWEST_SAMPLES, Math.ceil(left / (MOST_PIECES - pieces.length) / 2)));
    const takesRest = pieces.length === MOST_PIECES - 1 || pieceOver(from, samples.length).errorCents <= toleranceCents;
    const longer = takesRest
      ? left
      : firstIndex(left - shortest, (i) => pieceOver(from, from + shortest + i + 1).errorCents > toleranceCents);
    to = Math.min(samples.length, from + shortest + longer);
    pieces.push(rounded(pieceOver(from, to), samples.slice(from, to), toleranceCents));
  }
  return pieces;
}

export function fitFormula(samples: Sample[], ticks: number, toleranceCents: number): FittedFormula {
  const pieces = fitPieces(samples, ticks, toleranceCents);
  const branches = pieces.map(({ kind, constants, start, ticks: length }, i) => {
    const curve = kind.write(constants, start, length);
    return i === pieces.length - 1 ? curve : `x < ${start + length} ? ${curve} :`;
  });
  return {
    text: branches.join('\n'),
    description: pieces.length === 1 ? pieces[0].kind.name : `${pieces.length} pieces`,
    at(x): number {
      const piece = pieces.findLast(({ start }) => start <= x) ?? pieces[0];
      return piece.kind.at(piece.constants, x - piece.start, piece.ticks);
    },
  };
}
