import { grown } from '../../core/particle-list.js';

/**
 * Picks among members whose weights keep changing, in constant time. It picks in proportion to `covers`, which are at least the
 * weights: once a guide table is built, a weight that falls keeps its cover, and one that rises gets a further ticket.
 */
export class Lottery {
  covers = new Float64Array(0);
  total = 0.5;
  /** The running sum of the tickets, and whose they are. The first `built` are the members in order. */
  private ends = new Float64Array(0);
  private owners = new Int32Array(0);
  private guide = new Int32Array(0);
  private members = 0;
  private tickets = 0;
  private built = 0;
  private builtTotal = 0.5;

  /** Returns `covers`, for the caller to write the weights that add up to `total`. */
  start(members: number, total: number): Float64Array {
    this.reserve(members);
    this.members = members;
    this.total = total;
    this.built = 0;
    return this.covers;
  }

  /** `member` may be the first new one. */
  set(member: number, weight: number): void {
    this.reserve(Math.max(this.members, this.tickets) + 1);
    if (member === this.members) this.covers[this.members++] = 0;
    const rise = weight - this.covers[member];
    if (this.built > 0 && rise <= 0) return;
    this.covers[member] = weight;
    this.total += rise;
    if (this.built === 0) return;
    this.ends[this.tickets] = this.total;
    this.owners[this.tickets++] = member;
  }

  /** The member at this share of the total. */
  pick(share: number): number {
    if (this.built === 0) this.build();
    const { ends, built } = this;
    const place = share * this.total;
    if (place < this.builtTotal) {
      let member = this.guide[((place * built) / this.builtTotal) | 0];
      while (ends[member] <= place) member++;
      return member;
    }
    let low = built - 1;
    for (let high = this.tickets - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (ends[middle] > place) high = middle;
      else low = middle + 1;
    }
    return this.owners[low];
  }

  private build(): void {
    const { covers, ends, guide, members } = this;
    let total = 0;
    for (let k = 0; k < members; k++) {
      total += covers[k];
      ends[k] = total;
    }
    const step = total / members;
    for (let k = 0, member = 0; k <= members; k++) {
      while (member < members - 1 && ends[member] < k * step) member++;
      guide[k] = member;
    }
    this.owners[members - 1] = members - 1;
    this.builtTotal = total;
    this.built = this.tickets = members;
  }

  private reserve(size: number): void {
    if (size < this.covers.length) return;
    [this.covers, this.ends] = [grown(this.covers, 2 * size + 8), grown(this.ends, 2 * size + 8)];
    [this.owners, this.guide] = [grown(this.owners, 2 * size + 8), grown(this.guide, 2 * size + 8)];
  }
}
