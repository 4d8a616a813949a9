type Typed = Float64Array | Float32Array;

/** A list of numbers that lies outside the heap. Room that is never filled costs no memory. */
export class Growing<A extends Typed = Float64Array> {
  length = 0;

  constructor(private room: A = new Float64Array(1024) as A) {}

  push(value: number): void {
    if (this.length === this.room.length) {
      const larger = new (this.room.constructor as new (length: number) => A)(2 * this.length + 1);
      larger.set(this.room);
      this.room = larger;
    }
    this.room[this.length++] = value;
  }

  get values(): A {
    return this.room.subarray(0, this.length) as A;
  }
}
