/** More than any allowed resolution and coupling give, by many standard deviations. */
const CAPACITY = 4096;

/** One ladder: where it starts, and its branchings from the lowest scale up. */
export class History {
  startSlot = 0;
  startX = 0.5;
  count = 0;
  /** For each branching: t = ln μ², y = 1 − z, its kind, the active flavours, and the flavour slot after it. */
  readonly time = new Float64Array(CAPACITY);
  readonly y = new Float64Array(CAPACITY);
  readonly branching = new Uint8Array(CAPACITY);
  readonly flavours = new Uint8Array(CAPACITY);
  readonly slot = new Uint8Array(CAPACITY);

  push(time: number, y: number, branching: number, flavours: number, slot: number): void {
    const at = this.count++;
    if (at === CAPACITY) throw new RangeError(`a ladder has more than ${CAPACITY} branchings`);
    this.time[at] = time;
    this.y[at] = y;
    this.branching[at] = branching;
    this.flavours[at] = flavours;
    this.slot[at] = slot;
  }

  /** Puts a ladder that was drawn from the top down into order. */
  reverse(): void {
    const { time, y, branching, flavours, slot } = this;
    for (let i = 0, j = this.count - 1; i < j; i++, j--) {
      swapReals(time, i, j);
      swapReals(y, i, j);
      swapBytes(branching, i, j);
      swapBytes(flavours, i, j);
      swapBytes(slot, i, j);
    }
  }

  /** The flavour slot before branching `index`; with `count`, the last. */
  slotBefore(index: number): number {
    return index === 0 ? this.startSlot : this.slot[index - 1];
  }

  get flavourChanges(): number {
    let changes = 0;
    for (let k = 0; k < this.count; k++) if (this.slot[k] !== this.slotBefore(k)) changes++;
    return changes;
  }
}

// One function for each type of array keeps both monomorphic.
function swapReals(column: Float64Array, i: number, j: number): void {
  const first = column[i];
  column[i] = column[j];
  column[j] = first;
}

function swapBytes(column: Uint8Array, i: number, j: number): void {
  const first = column[i];
  column[i] = column[j];
  column[j] = first;
}
