/** A freeze-out surface, whatever it came from. Units are GeV and fm, and vectors are in the orthonormal frame (τ, x, y, z = τη) of their cell. */

/**
 * Where the numbers of a cell are. `u` is the spatial flow. The covariant element `sigma` (four numbers, with p·dσ = Eσ₀ + p·σ), the shear stress
 * (xx, xy, xz, yy, yz) and the diffusion current are in the fluid's rest frame. `mu` is μ_B, μ_S and μ_Q. The last three are NaN if unknown.
 */
export const CELL = {
  tau: 0,
  x: 1,
  y: 2,
  eta: 3,
  u: 4,
  sigma: 7,
  temperature: 11,
  mu: 12,
  shear: 15,
  bulk: 20,
  diffusion: 21,
  energy: 24,
  pressure: 25,
  baryons: 26,
} as const;
export const CELL_SIZE = 27;

/** In 2+1 dimensions `sigma` is for one unit of η. */
export interface Surface {
  /** Whole cells, end to end. */
  readonly blocks: readonly Float64Array[];
  readonly cells: number;
  readonly isBoostInvariant: boolean;
}

export const MAX_CELLS = 20_000_000;
const BLOCK_CELLS = 4096;

/** Collects cells in memory that threads can share. */
export class SurfaceBuilder {
  /** To be filled before `add`, with its element and the spatial parts of π and V still in the frame of the cell. */
  readonly cell = new Float64Array(CELL_SIZE);
  cells = 0;
  /** The cells of a boost-invariant surface that had a part along z, which is dropped. */
  tilted = 0;
  private readonly blocks: Float64Array[] = [];

  constructor(private readonly isBoostInvariant: boolean) {}

  add(): void {
    const { cell, blocks } = this;
    if (this.isBoostInvariant) this.flatten();
    toRestFrame(cell);
    const at = (this.cells++ % BLOCK_CELLS) * CELL_SIZE;
    if (at === 0) blocks.push(new Float64Array(new SharedArrayBuffer(8 * CELL_SIZE * BLOCK_CELLS)));
    blocks[blocks.length - 1].set(cell, at);
  }

  finish(): Surface {
    const { cells, isBoostInvariant } = this;
    return {
      blocks: this.blocks.map((block, k) =>
        block.subarray(0, CELL_SIZE * Math.min(BLOCK_CELLS, cells - k * BLOCK_CELLS)),
      ),
      cells,
      isBoostInvariant,
    };
  }

  private flatten(): void {
    const { cell } = this;
    if (Math.abs(cell[CELL.u + 2]) > 1e-6) this.tilted++;
    cell[CELL.eta] =
      cell[CELL.u + 2] =
      cell[CELL.sigma + 3] =
      cell[CELL.shear + 2] =
      cell[CELL.shear + 4] =
      cell[CELL.diffusion + 2] =
        0;
  }
}

/** Files keep π traceless and across u only roughly, so π^zz is rebuilt. Then π → BπB and V → BV, with B = 1 − uuᵀ/[u⁰(1 + u⁰)]. */
function toRestFrame(cell: Float64Array): void {
  const { u, sigma, shear, diffusion } = CELL;
  const x = cell[u];
  const y = cell[u + 1];
  const z = cell[u + 2];
  const square = 1 + x * x + y * y + z * z;
  const gamma = Math.sqrt(square);
  const along = x * cell[sigma + 1] + y * cell[sigma + 2] + z * cell[sigma + 3];
  const push = cell[sigma] + along / (1 + gamma);
  cell[sigma] = gamma * cell[sigma] + along;
  const bend = 1 / (square + gamma);
  const current = bend * (x * cell[diffusion] + y * cell[diffusion + 1] + z * cell[diffusion + 2]);
  for (let k = 0; k < 3; k++) {
    cell[sigma + 1 + k] += push * cell[u + k];
    cell[diffusion + k] -= current * cell[u + k];
  }
  const xx = cell[shear];
  const xy = cell[shear + 1];
  const xz = cell[shear + 2];
  const yy = cell[shear + 3];
  const yz = cell[shear + 4];
  const zz =
    (xx * (x * x - square) + yy * (y * y - square) + 2 * (xy * x * y + xz * x * z + yz * y * z)) / (square - z * z);
  // BπB = π − u aᵀ − a uᵀ, with a = bend × (πu − ½ bend × u (uπu)); and uπu is u⁰² times the trace.
  const half = 0.5 * bend * square * (xx + yy + zz);
  const a = bend * (xx * x + xy * y + xz * z - half * x);
  const b = bend * (xy * x + yy * y + yz * z - half * y);
  const c = bend * (xz * x + yz * y + zz * z - half * z);
  cell[shear] -= 2 * a * x;
  cell[shear + 1] -= a * y + b * x;
  cell[shear + 2] -= a * z + c * x;
  cell[shear + 3] -= 2 * b * y;
  cell[shear + 4] -= b * z + c * y;
}
