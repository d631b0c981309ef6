/** The first word of a lent buffer is 1 until it is given back. */
const HEADER_BYTES = 8;

/**
 * Lends shared memory for results that cross threads. A new buffer for each would cost a page fault every 4 kB, which
 * takes longer than filling it.
 */
export class BufferLender {
  private readonly flags: Int32Array[] = [];

  /** The bytes are not zeroed. */
  lend(size: number): Uint8Array {
    const free = this.flags.findIndex((flag) => Atomics.load(flag, 0) === 0);
    const index = free < 0 ? this.flags.length : free;
    if (free < 0 || this.flags[index].buffer.byteLength < HEADER_BYTES + size) {
      // Some room to spare lets a batch of slightly varying size keep its buffer.
      this.flags[index] = new Int32Array(new SharedArrayBuffer(HEADER_BYTES + Math.ceil(1.1 * size)), 0, 1);
    }
    Atomics.store(this.flags[index], 0, 1);
    return new Uint8Array(this.flags[index].buffer, HEADER_BYTES, size);
  }
}

/** May be called from any thread. */
export function giveBack(lent: Uint8Array): void {
  Atomics.store(new Int32Array(lent.buffer, 0, 1), 0, 0);
}
