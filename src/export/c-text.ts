const LINE_WIDTH = 100;

/** Users' text, unable to close the comment, open another or form a trigraph. */
export function inert(text: string): string {
  return text
    .replace(/[\p{C}\s]+/gu, ' ')
    .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ')
    .trim();
}

export function comment(text: string): string {
  return `/* ${inert(text)} */`;
}

export function cArray(type: string, name: string, values: (string | number)[]): string {
  const perLine = Math.floor(
    (LINE_WIDTH - 4) / (values.reduce<number>((widest, value) => Math.max(widest, String(value).length), 0) + 2),
  );
  const lines: string[] = [];
  for (let i = 0; i < values.length; i += perLine) lines.push(`    ${values.slice(i, i + perLine).join(', ')},`);
  return `static const ${type} ${name}[${values.length}] = {\n${lines.join('\n')}\n};`;
}
