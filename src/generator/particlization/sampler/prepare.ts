/** One pass over the surface makes all that the sampler needs, in memory that threads share. */

import { aliasColumns } from '../../../core/random/alias.js';
import { PAGE_BYTES } from '../../../core/simd/wasm.js';
import { CELL_SIZE } from '../../../formats/surface/cells.js';
import type { Species } from '../../hadrons/thermal.js';
import { Emitter } from '../emitter.js';
import { EMITTER, EMITTER_SIZE, type EmissionModel } from '../model.js';
import { Survey } from '../survey.js';
import { type SpeciesTable, SpeciesTables } from './species-tables.js';

/** In the sampler's copy of an emitter: twice its table, plus 1 if it is linear; and the volume Ω that bounds its flux. */
export const [TABLE, VOLUME] = [EMITTER.isLinear, EMITTER.norm];

export interface Emitters extends Pick<EmissionModel, 'flux'> {
  readonly species: readonly Species[];
  readonly isGrad: boolean;
  /** Whether the modified cells have T′ and diffusion of their own. */
  readonly isPtm: boolean;
  readonly emitters: Float32Array;
  readonly tables: readonly SpeciesTable[];
  readonly hasDiffusion: boolean;
  /** The mean number of candidates; and the cells' alias table, with each threshold added to its alias. */
  readonly mean: number;
  readonly columns: Float64Array;
}

/** WebAssembly's memory starts on a page, so that an emitter lies in two lines of the cache and not three. */
function aligned(count: number): Float32Array {
  const pages = 1 + Math.floor((4 * count) / PAGE_BYTES);
  return new Float32Array(new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }).buffer, 0, count);
}

/** A modified cell with diffusion is not even in p, so its candidates cannot be drawn in pairs. */
export function isUneven(emitters: Float32Array, at: number): boolean {
  const { diffusion } = EMITTER;
  return (
    (emitters[at + TABLE] & 1) === 0 &&
    (emitters[at + diffusion] !== 0 || emitters[at + diffusion + 1] !== 0 || emitters[at + diffusion + 2] !== 0)
  );
}

/** At least the flux of a candidate; or for a pair, the mean of those of p and −p. */
function volumeOf(flux: EmissionModel['flux'], time: number, space: number, isPaired: boolean): number {
  if (flux === 'signed') return isPaired ? Math.max(Math.abs(time), space) : Math.abs(time) + space;
  if (flux === 'reflect') return Math.max(0, isPaired ? time : Math.min(2 * time, time + space));
  return Math.max(0, isPaired ? Math.max(time, (time + space) / 2) : time + space);
}

/** `norms` has, for each cell, the factor between its table's density and its true one. */
export function prepareEmitters(
  model: EmissionModel,
  species: readonly Species[],
): { emitters: Emitters; survey: Survey; norms: Float32Array } {
  const { surface, df, flux } = model;
  const [emitter, survey, drafts] = [new Emitter(model), new Survey(), new SpeciesTables(species, df === '14')];
  const [emitters, volumes, norms] = [
    aligned(surface.cells * EMITTER_SIZE),
    new Float64Array(surface.cells),
    new Float32Array(surface.cells),
  ];
  const { values } = emitter;
  const { sigma } = EMITTER;
  let count = 0;
  const addBlock = (cells: Float64Array): void => {
    for (let from = 0; from < cells.length; from += CELL_SIZE) {
      const emits = emitter.load(cells, from);
      survey.add(emitter, cells, from);
      if (!emits) continue;
      const at = EMITTER_SIZE * count;
      for (let k = 0; k < TABLE; k++) emitters[at + k] = values[k];
      const isLinear = values[EMITTER.isLinear] > 0;
      const isFixed = flux === 'fixed-yield';
      // The linear form of PTB changes the densities of all species alike.
      norms[count] =
        isLinear && isFixed && df === 'ptb'
          ? Math.max(0, 1 + values[EMITTER.scalars + 3] + 3 * values[EMITTER.state] * values[EMITTER.scalars + 2])
          : values[EMITTER.norm];
      emitters[at + TABLE] =
        Number(isLinear) + 2 * drafts.add(emitters, at, df !== 'ptb' && (isLinear ? isFixed : df === 'ptm'));
      emitters[at + VOLUME] = volumeOf(
        flux,
        values[sigma],
        Math.sqrt(values[sigma + 1] ** 2 + values[sigma + 2] ** 2 + values[sigma + 3] ** 2),
        !isUneven(emitters, at),
      );
      volumes[count] =
        norms[count] * (isFixed ? Math.max(0, values[sigma]) : (isLinear ? 2 : 1) * emitters[at + VOLUME]);
      count++;
    }
  };
  for (const cells of surface.blocks) addBlock(cells);
  const tables = drafts.finish();
  const { mean, columns } = cellTable(volumes.subarray(0, count), emitters, tables);
  return {
    emitters: {
      species,
      flux,
      isGrad: df === '14',
      isPtm: df === 'ptm',
      hasDiffusion: model.diffusion && df !== 'none',
      emitters,
      tables,
      mean,
      columns,
    },
    survey,
    norms,
  };
}

function cellTable(
  volumes: Float64Array,
  emitters: Float32Array,
  tables: readonly SpeciesTable[],
): Pick<Emitters, 'mean' | 'columns'> {
  let mean = 0;
  for (let k = 0; k < volumes.length; k++) {
    volumes[k] *= tables[emitters[EMITTER_SIZE * k + TABLE] >> 1].total;
    mean += volumes[k];
  }
  const columns = new Float64Array(new SharedArrayBuffer(8 * volumes.length));
  aliasColumns(volumes, mean, (column, threshold, alias) => {
    columns[column] = threshold < 1 - 1e-8 ? alias + Math.max(0, threshold) : column;
  });
  return { mean, columns };
}
