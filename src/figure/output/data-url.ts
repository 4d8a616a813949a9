/** A multiple of 3, so that the pieces join with no padding between them. */
const PIECE_BYTES = 3 * 4096;

export function dataUrl(type: string, bytes: Uint8Array): string {
  let url = `data:${type};base64,`;
  for (let at = 0; at < bytes.length; at += PIECE_BYTES)
    url += btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + PIECE_BYTES)));
  return url;
}
