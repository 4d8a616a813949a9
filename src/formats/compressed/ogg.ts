// An Ogg file in; its whole pages out. A decoder would make sound of the missing part of one.

import { sum } from '../../statistics.js';
import { asciiAt, type Bytes, ForeignFormat, viewOf } from '../recording.js';

export interface Page {
  /** Valid until the next page. */
  data: Uint8Array;
  /** The lengths of its segments. One under 255 ends a packet. */
  segments: Uint8Array;
  /** The samples that are complete by its end. */
  granule: number;
  isLast: boolean;
}

export function* pagesOf(bytes: Bytes): Generator<Page> {
  for (let offset = 0, hasEnded = false; asciiAt(bytes.read(offset, 4), 0, 4) === 'OggS'; ) {
    const head = bytes.read(offset, 27 + 255);
    const size = 27 + head[26] + sum(head.subarray(27, 27 + head[26]));
    if (!(offset + size <= bytes.length)) return;
    if (hasEnded) throw new ForeignFormat('it is several Ogg streams joined together');
    const data = bytes.read(offset, size);
    hasEnded = (data[5] & 4) !== 0;
    yield {
      data,
      segments: data.subarray(27, 27 + data[26]),
      granule: Number(viewOf(data).getBigInt64(6, true)),
      isLast: hasEnded,
    };
    offset += size;
  }
}
