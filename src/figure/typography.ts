/** Arimo has Arial's and Liberation Sans's widths, so an SVG keeps its layout on a machine without it. */
export const FONT_FAMILY = "Arimo, Arial, 'Liberation Sans', Helvetica, sans-serif";

/** The advance of each character from space to tilde, in thousandths of the size. */
const ADVANCES =
  `278 278 355 556 556 889 667 191 333 333 389 584 278 333 278 278 556 556 556 556 556 556 556 556 556 556
  278 278 584 584 584 556 1015 667 667 722 722 667 611 778 722 278 500 667 556 833 722 778 667 778 722 667 611 722 667
  944 667 667 611 278 278 278 469 556 333 556 556 500 556 556 278 556 556 222 222 500 222 833 556 556 556 556 333 500
  278 556 500 722 500 500 500 334 260 334 584`
    .split(/\s+/)
    .map(Number);
/** Bold adds about this much to a narrow letter, and less to a wide one. */
const BOLD_EXTRA = 56;

function otherAdvance(character: string): number {
  return /[·−–µ×]/.test(character) ? 584 : /\p{Ll}/u.test(character) ? 780 : 1000;
}

/** Never much less than the true width. Characters outside the table count as wide ones. */
export function textWidth(text: string, size: number, bold = false): number {
  let total = 0;
  for (const character of text.normalize('NFD').replace(/\p{M}/gu, ''))
    total += (ADVANCES[character.charCodeAt(0) - 32] ?? otherAdvance(character)) + (bold ? BOLD_EXTRA : 0);
  return (total * size) / 1000;
}

/** Shortens text in the middle, since file names differ at both ends. */
export function shorten(text: string, width: number, size: number, bold = false): string {
  const characters = [...text.replace(/\s+/g, ' ')];
  let shown = characters.join('');
  for (let keep = Math.min(characters.length - 1, 400); keep > 0 && textWidth(shown, size, bold) > width; keep--) {
    shown = `${characters.slice(0, Math.ceil(keep / 2)).join('')}…${characters.slice(characters.length - (keep >> 1)).join('')}`;
  }
  return shown;
}

export function wrap(text: string, width: number, size: number, bold = false): string[] {
  const lines: string[] = [];
  for (const word of text.split(/\s+/)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, size, bold) <= width) lines[lines.length - 1] = longer;
    else lines.push(shorten(word, width, size, bold));
  }
  return lines;
}
