import { range } from '../../core/collections.js';
import { type KernelPath, Machine } from '../../core/simd/machine.js';
import type { Kernel } from '../../core/simd/trace.js';
import { NODE_SIZE, NODES_PER_ROOT } from './eos.js';
import { FIELD, type Grid, packed } from './grid.js';
import { completionKernel, recoveryKernel, regulationKernel, VACUUM } from './recovery-kernels.js';
import { SCHEMES } from './schemes.js';
import { CLOCK, CLOCK_ROWS, type FluidModel, isViscous, Stencil } from './stencil.js';
import { conservationKernel, stressKernel } from './update-kernels.js';

/** `stresses` are π^xx, π^xy, π^xη, π^yy, π^yη and Π. */
export interface FluidState {
  readonly energy: number;
  readonly density?: number;
  readonly u?: readonly number[];
  readonly stresses?: readonly number[];
}

export type FluidStart = (x: number, y: number, eta: number) => FluidState;

/** Rows are recovered so many at a time, which keeps their passes in the cache. */
const BAND_ROWS = 4;

export class Fluid {
  readonly data: Float64Array;
  readonly rows: readonly number[];
  /** Summed over the steps: the cells above `hot` in temperature, and those of them whose stresses were regulated. */
  hotCells = 0;
  regulated = 0;
  /** Those of x, y and η along which it can flow. */
  readonly components: readonly number[];
  private readonly machine: Machine;
  private readonly start: number;
  private readonly stages: readonly (readonly (readonly [table: number, cells: number])[])[];
  private readonly bands: readonly {
    readonly rows: readonly number[];
    readonly first: number;
    readonly again: number;
    readonly last: number;
  }[];
  private readonly shared: readonly number[];

  constructor(
    readonly grid: Grid,
    readonly model: FluidModel,
    public time: number,
    readonly hot: number,
    path: KernelPath,
  ) {
    const [kernels, tables]: [Kernel[], Int32Array[]] = [[], []];
    const kernel = (write: (stencil: Stencil) => Kernel): number => kernels.push(write(new Stencil(grid, model))) - 1;
    const table = (steps: readonly (readonly [kernel: number, row: number])[]): number =>
      tables.push(Int32Array.from(steps.flatMap(([own, row]) => [own, grid.size, row - grid.reach]))) - 1;
    const sweep = (own: readonly number[], rows: readonly number[]): number =>
      table(rows.flatMap((row) => own.map((index) => [index, row] as const)));
    this.rows = grid.rows();
    const viscous = isViscous(model);
    const { flux, stages, reads = [] } = SCHEMES[model.scheme];
    const fluxes = grid.axes.map((axis) => kernel((s) => flux(s, axis)));
    // The faces along x, and those before the first rows, come first. All else is one sweep.
    const inner = new Set(this.rows);
    const edges = grid.axes.map(
      (axis, k) =>
        [
          sweep(
            [fluxes[k]],
            grid.rows(axis).filter((row) => !inner.has(row)),
          ),
          grid.counts[0] + Number(axis === 0),
        ] as const,
    );
    this.stages = stages.map(({ kept }, stage) => {
      const updates = [
        kernel((s) => conservationKernel(s, kept)),
        ...(viscous ? [kernel((s) => stressKernel(s, kept, stage === 1))] : []),
      ];
      return [
        ...edges,
        [sweep([...fluxes.filter((_, k) => grid.axes[k] > 0), ...updates], this.rows), grid.counts[0]] as const,
      ];
    });
    const [regulation, recovery, completion] = [
      viscous ? [kernel(regulationKernel)] : [],
      kernel(recoveryKernel),
      kernel((s) => completionKernel(s, false)),
    ];
    this.bands = range(Math.ceil(this.rows.length / BAND_ROWS)).map((band) => {
      const rows = this.rows.slice(BAND_ROWS * band, BAND_ROWS * (band + 1));
      return {
        rows,
        first: sweep([...regulation, recovery], rows),
        again: sweep([recovery], rows),
        last: sweep([completion], rows),
      };
    });
    this.start = sweep([kernel((s) => completionKernel(s, true))], this.rows);
    // With one lane, a slot is one number, and a kernel's events are the cells of a row.
    this.machine = new Machine({ kernels, tables, slots: grid.size + CLOCK_ROWS * grid.width, lanes: 1 }, path);
    this.data = this.machine.data;
    this.components = range(3).filter((k) => new Stencil(grid, model).has(k + 1));
    const parts = grid.axes.flatMap((axis) =>
      [0, ...this.components.map((own) => own + 1)].map((mu) => FIELD.viscous + packed(axis + 1, mu)),
    );
    this.shared = [
      FIELD.root,
      FIELD.kappa,
      ...reads,
      ...(model.hasCharge ? [FIELD.density] : []),
      ...this.components.map((k) => FIELD.u + k),
      ...(viscous ? [...range(6).map((k) => FIELD.stress + k), ...new Set(parts)] : []),
    ];
  }

  fill(start: FluidStart): void {
    const { grid, data } = this;
    const [columns, lines] = grid.counts;
    for (const [row, first] of this.rows.entries())
      for (let i = 0; i < columns; i++) {
        const {
          energy,
          density = 0,
          u = [0, 0, 0],
          stresses = [],
        } = start(grid.placeOf(0, i), grid.placeOf(1, row % lines), grid.placeOf(2, Math.floor(row / lines)));
        const put = (field: number, value: number): void => {
          data[first + i + field * grid.width] = value;
        };
        put(FIELD.energy, Math.max(VACUUM, energy));
        put(FIELD.root, Math.max(VACUUM, energy) ** 0.25);
        put(FIELD.density, density);
        for (const axis of this.components) put(FIELD.v + axis, u[axis] / Math.hypot(1, ...u));
        for (const [k, value] of stresses.entries()) put(FIELD.stress + k, value);
      }
    for (const row of this.rows) this.lookUp(row, true);
    this.setClock(1);
    this.machine.run(this.start, columns);
    grid.fillGhosts(data, this.shared, this.rows);
  }

  advance(step: number): void {
    const { machine, grid, model } = this;
    const passes = model.eos.isConformal && !isViscous(model) ? 1 : 3;
    const [start, { stages }] = [this.time, SCHEMES[model.scheme]];
    this.setClock(step);
    for (const [stage, sweeps] of this.stages.entries()) {
      for (const [table, cells] of sweeps) machine.run(table, cells);
      this.time = start + stages[stage].reaches * step;
      this.setClock(step);
      for (const { rows, first, again, last } of this.bands) {
        for (let pass = 1; pass <= passes; pass++) {
          machine.run(pass === 1 ? first : again, grid.counts[0]);
          if (pass === passes || !model.eos.isConformal) for (const row of rows) this.lookUp(row, pass === passes);
        }
        machine.run(last, grid.counts[0]);
        if (stage === stages.length - 1 && isViscous(model)) for (const row of rows) this.countRegulated(row);
      }
      grid.fillGhosts(this.data, this.shared, this.rows);
    }
  }

  private setClock(step: number): void {
    const { size, width } = this.grid;
    for (const [row, value] of [
      [CLOCK.tau, this.time],
      [CLOCK.inverse, 1 / this.time],
      [CLOCK.step, step],
      [CLOCK.perStep, 1 / step],
    ])
      this.data.fill(value, size + row * width, size + (row + 1) * width);
  }

  /** P/e of a row; and if `isWhole`, T and c_s². */
  private lookUp(row: number, isWhole: boolean): void {
    const { data } = this;
    const { width, counts } = this.grid;
    const { table } = this.model.eos;
    const last = (table.length / NODE_SIZE - 2) | 0;
    const [kappa, temperature, sound] = [FIELD.kappa * width, FIELD.temperature * width, FIELD.sound * width];
    for (let at = row + FIELD.root * width, end = at + counts[0]; at < end; at++) {
      const place = NODES_PER_ROOT * data[at];
      const node = Math.min(last, place | 0);
      const share = place - node;
      const k = NODE_SIZE * node;
      data[at + kappa] = table[k] + share * (table[k + NODE_SIZE] - table[k]);
      if (!isWhole) continue;
      data[at + temperature] = table[k + 1] + share * (table[k + NODE_SIZE + 1] - table[k + 1]);
      data[at + sound] = table[k + 2] + share * (table[k + NODE_SIZE + 2] - table[k + 2]);
    }
  }

  private countRegulated(row: number): void {
    const { data, hot } = this;
    const { width, counts } = this.grid;
    const [temperature, regulated] = [row + FIELD.temperature * width, row + FIELD.regulated * width];
    for (let i = 0; i < counts[0]; i++) {
      if (!(data[temperature + i] > hot)) continue;
      this.hotCells++;
      if (data[regulated + i] < 1) this.regulated++;
    }
  }
}
