import { remembered } from '../collections.js';

/** A run of slots: fixed by the caller, or placed by `TableBuilder` for as long as it is needed. */
export interface Storage {
  slot: number;
  /** Zero for fixed storage. */
  readonly size: number;
  /** The last row that uses it. */
  lastUse: number;
}

export function fixedStorage(slot: number): Storage {
  return { slot, size: 0, lastUse: 0 };
}

export function temporaryStorage(size: number): Storage {
  return { slot: -1, size, lastUse: 0 };
}

/** Collects the rows of a table, then gives slots to their values, reusing those of values that are dead. */
export class TableBuilder {
  private readonly kernels: number[] = [];
  private readonly operands: (readonly Storage[])[] = [];

  /** The first row that names a temporary must be the one that writes it. */
  add(kernel: number, operands: readonly Storage[]): void {
    for (const operand of operands) operand.lastUse = this.kernels.length;
    this.kernels.push(kernel);
    this.operands.push(operands);
  }

  /** Temporaries go to slots from `firstFree` on. */
  finish(firstFree: number): { table: Int32Array; slots: number } {
    const table = new Int32Array(this.operands.reduce((total, row) => total + 1 + row.length, 0));
    const freeBySize = new Map<number, number[]>();
    let [slots, at] = [firstFree, 0];
    for (const [row, operands] of this.operands.entries()) {
      table[at++] = this.kernels[row];
      for (const operand of operands) {
        if (operand.slot < 0) {
          operand.slot = freeBySize.get(operand.size)?.pop() ?? slots;
          slots = Math.max(slots, operand.slot + operand.size);
        }
        table[at++] = operand.slot;
      }
      for (const operand of operands) {
        if (operand.size === 0 || operand.lastUse !== row) continue;
        remembered(freeBySize, operand.size, () => []).push(operand.slot);
        operand.lastUse = -1;
      }
    }
    return { table, slots };
  }
}
